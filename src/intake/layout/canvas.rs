//! Canvas: flat files named `<lastfirst>[_LATE]_<user id>_<attachment id>_<file name>`, or from a
//! quiz `<last_first><user id>_question_<question id>_<attachment id>_<file name>`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex::Regex;

use super::{pattern, take_if};
use crate::intake::node::Node;
use crate::intake::{Doubt, Entry, Part, ids, names};
use crate::result::{Platform, Student};

/// A number in a group's name has fewer digits than this, and a live service's ids have no fewer.
const ID_DIGITS: usize = 4;

/// A typed text or a URL comes as a page, with no attachment id.
const FILE: &str = r"(?:(?<attachment>[0-9]+)_(?<file>.+)|(?<page>(?:text|link)\.html))$";

static NAMED: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(
        r"^(?<name>[^.]*?)(?<late>_LATE|_late)?_(?<user>[0-9]+)_{FILE}"
    ))
});
static ANONYMOUS: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(
        r"^(?<late>LATE_)?anon_(?<user>[0-9A-Za-z]+)_{FILE}"
    ))
});
static QUIZ: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(
        r"^(?<name>[^.]*?)_?(?<user>[0-9]+)_question_[0-9]+_{FILE}"
    ))
});
/// A group's name may end in a number.
static NUMBERED: LazyLock<Regex> =
    LazyLock::new(|| pattern(&format!(r"^(?<name>[^.]*?_[0-9]+)_(?<user>[0-9]+)_{FILE}")));
/// What makes a name unique among a student's uploads stands before its last extension.
static SUFFIX: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^(.+?)(?:-[0-9]{1,2}|-[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(\.[^.]*)?$")
});

struct Upload {
    /// Absent under anonymous grading.
    name: Option<String>,
    user: String,
    late: bool,
    attachment: u64,
    file: String,
}

pub fn take(nodes: &mut Vec<Node>) -> Vec<Entry> {
    let digits = id_digits(nodes);
    let mut users = BTreeMap::<_, Vec<(Upload, Node)>>::new();
    for (upload, node) in take_if(nodes, |node| read(node, digits)) {
        let user = (upload.user.clone(), upload.name.clone());
        users.entry(user).or_default().push((upload, node));
    }
    users
        .into_iter()
        .map(|((user, name), uploads)| entry(user, name, uploads))
        .collect()
}

/// Whether the numbers behave as Canvas's do: a user has one name, and an attachment one file.
/// Names such as `a_21_3_lab.py` and `lab_3_1_first.py` fit the pattern by chance.
pub fn is_consistent(nodes: &[Node]) -> bool {
    let digits = id_digits(nodes);
    let uploads: Vec<Upload> = nodes.iter().filter_map(|node| read(node, digits)).collect();
    let (mut names, mut attachments) = (BTreeMap::new(), BTreeSet::new());
    let are_ids = uploads.iter().all(|it| {
        *names.entry(&it.user).or_insert(&it.name) == &it.name
            && (it.attachment == 0 || attachments.insert(it.attachment))
    });
    // One word before every name is more likely the assignment's than a student's.
    let has_one_name = uploads
        .iter()
        .all(|it| it.name.is_some() && it.name == uploads[0].name);
    let original = |upload: &Upload| SUFFIX.replace(&upload.file, "$1$2").into_owned();
    let is_one_file = uploads
        .iter()
        .all(|it| original(it) == original(&uploads[0]));
    let is_renamed = uploads.len() == 1 || uploads.iter().any(|it| original(it) != it.file);
    let is_long = |it: &Upload| it.user.len().min(it.attachment.to_string().len()) >= ID_DIGITS;
    are_ids && (!has_one_name || is_one_file && is_renamed || uploads.iter().all(is_long))
}

/// The fewest digits of a user's id, going by the names that can be read in one way only.
fn id_digits(nodes: &[Node]) -> usize {
    let plain = nodes.iter().filter(|node| !NUMBERED.is_match(&node.name));
    plain
        .filter_map(|node| read(node, 0))
        .map(|it| it.user.len())
        .fold(ID_DIGITS, usize::min)
}

/// Of three numbers in a row, the first is part of the name if it is too short for an id, and the
/// others are not.
fn read(node: &Node, id_digits: usize) -> Option<Upload> {
    let name = &node.name;
    let plain = NAMED.captures(name);
    let numbered = NUMBERED.captures(name).filter(|found| {
        let is_id = |field| found.name(field).is_none_or(|it| it.len() >= id_digits);
        let is_same_run =
            |it: &regex::Captures| found["name"] == format!("{}_{}", &it["name"], &it["user"]);
        plain
            .as_ref()
            .is_some_and(|it| is_same_run(it) && it["user"].len() < id_digits)
            && is_id("user")
            && is_id("attachment")
    });
    let quiz = QUIZ
        .captures(name)
        .filter(|found| !NAMED.is_match(&format!("{}_{}_x", &found["name"], &found["user"])));
    let found = ANONYMOUS.captures(name).or(quiz).or(numbered).or(plain)?;
    let field = |name| found.name(name).map(|field| field.as_str().to_owned());
    (!node.is_folder()).then_some(Upload {
        name: field("name").filter(|name| !name.is_empty()),
        user: field("user")?,
        late: field("late").is_some(),
        attachment: field("attachment")
            .and_then(|id| id.parse().ok())
            .unwrap_or(0),
        file: field("file").or_else(|| field("page"))?,
    })
}

fn entry(user: String, name: Option<String>, mut uploads: Vec<(Upload, Node)>) -> Entry {
    uploads.sort_by_key(|(upload, _)| upload.attachment);
    let mut entry = Entry {
        id: ids::of(name.as_deref().unwrap_or("anon"), &user),
        student: Student {
            name,
            platform_id: Some(user),
            late: uploads.iter().any(|(upload, _)| upload.late),
            ..Student::on(Platform::Canvas)
        },
        ..Entry::default()
    };
    let mut versions = BTreeMap::<String, Vec<(String, Node)>>::new();
    for (upload, node) in uploads {
        versions
            .entry(SUFFIX.replace(&upload.file, "$1$2").into())
            .or_default()
            .push((upload.file, node));
    }
    for (original, mut files) in versions {
        let is_program = [names::is_source, names::is_archive, names::is_build_file];
        if files.len() > 1 && !is_program.iter().any(|test| test(&original)) {
            // `test-1.txt` and `test-2.txt` are two files, not two versions of one.
            entry
                .parts
                .extend(files.into_iter().map(|(file, node)| Part::at(node, file)));
        } else if let Some((taken, node)) = files.pop() {
            let uploaded_as = (taken != original).then(|| taken.clone());
            entry.parts.push(Part {
                node,
                path: original,
                uploaded_as,
            });
            let left: Vec<String> = files.into_iter().map(|(file, _)| file).collect();
            entry
                .doubts
                .extend((!left.is_empty()).then_some(Doubt::SeveralUploads { taken, left }));
        }
    }
    entry
}
