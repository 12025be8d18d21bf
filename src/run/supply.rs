//! Lays the course's own files over a submission, and finds a starter file that clashes with its
//! work.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

use super::detect::{self, Survey};
use super::scratch::Usage;
use super::{Recipe, Unready, copy, program};

/// A source file as a linker or `javac` names it.
static SOURCE: LazyLock<Regex> =
    LazyLock::new(|| crate::text::pattern(r"([^\s/:;`'()]+)\.(?:c|cc|cpp|cxx|java|o):"));
static DUPLICATE_CLASS: LazyLock<Regex> =
    LazyLock::new(|| crate::text::pattern(r"duplicate class: (?:\w+\.)*(\w+)"));

/// Gives the paths, within the submission, that now hold supplied files.
pub fn copy_over(
    work: &Path,
    recipe: &Recipe,
    private: &[PathBuf],
) -> Result<Vec<String>, Unready> {
    let mut supplied: BTreeMap<String, PathBuf> = BTreeMap::new();
    for root in &recipe.provide {
        let root = super::os::canonical(root)?;
        let base = if root.is_dir() {
            &root
        } else {
            root.parent().unwrap_or(&root)
        };
        for path in copy::list(&root, private, &mut Usage::default(), copy::SUBMISSION)? {
            if let Some(name) = path.strip_prefix(base).ok().filter(|_| path.is_file()) {
                supplied.insert(name.to_string_lossy().replace('\\', "/"), path.clone());
            }
        }
    }
    if supplied.is_empty() {
        return Ok(Vec::new());
    }
    let survey = Survey::of(work);
    let base = home(&survey, &supplied, recipe);
    let mut written = Vec::new();
    for (name, source) in &supplied {
        let path = format!("{base}{name}");
        // A copy that differs in case alone would be built as well.
        for own in survey
            .files
            .iter()
            .filter(|it| it.path.eq_ignore_ascii_case(&path))
        {
            program::make_way(work, Path::new(&own.path))?;
        }
        program::make_way(work, Path::new(&path))?;
        copy::file(source, &work.join(&path), copy::epoch())?;
        written.push(path);
    }
    Ok(written)
}

/// The folder, with its last `/`, in which the student keeps most of the supplied files, or else
/// their own code.
fn home(survey: &Survey, supplied: &BTreeMap<String, PathBuf>, recipe: &Recipe) -> String {
    let mut votes: BTreeMap<&str, usize> = BTreeMap::new();
    for (file, name) in survey
        .files
        .iter()
        .flat_map(|it| supplied.keys().map(move |name| (it, name)))
    {
        let folder = file.path.strip_suffix(name.as_str());
        if let Some(folder) = folder.filter(|it| it.is_empty() || it.ends_with('/')) {
            *votes.entry(folder).or_default() += 1;
        }
    }
    let best = votes
        .into_iter()
        .max_by_key(|&(folder, votes)| (votes, std::cmp::Reverse(folder.len())));
    match (best, detect::top_folder(survey)) {
        // A build that the lab gives runs at the top.
        _ if recipe.build.is_some() => String::new(),
        (Some((folder, _)), _) => folder.to_owned(),
        (None, "") => String::new(),
        (None, top) => format!("{top}/"),
    }
}

/// Of two sources that a failed build found to define the same thing, the one to do without: its
/// path within the submission, and in full. A stub is shorter than the work that replaces it, and
/// the course's `main` outranks the student's.
pub fn superseded(
    failure: &Unready,
    survey: &Survey,
    supplied: &[String],
) -> Option<(String, PathBuf)> {
    let (Unready::BuildFailed { log, .. } | Unready::GuessFailed { log, .. }) = failure else {
        return None;
    };
    let line = log
        .lines()
        .find(|it| it.contains("multiple definition of") || it.contains("duplicate class"))?;
    let names = SOURCE
        .captures_iter(line)
        .chain(DUPLICATE_CLASS.captures_iter(line));
    let stems: BTreeSet<&str> = names
        .filter_map(|found| Some(found.get(1)?.as_str()))
        .collect();
    let sources = survey.with(&["c", "cc", "cpp", "cxx", "java"]);
    let rivals: Vec<_> = sources.filter(|file| stems.contains(file.stem())).collect();
    let is_main = line.contains("`main'");
    let is_supplied = |path: &String| supplied.contains(path);
    if rivals.len() < 2 || is_main && !rivals.iter().any(|it| is_supplied(&it.path)) {
        return None;
    }
    let spare = rivals
        .into_iter()
        .min_by_key(|it| (is_main && is_supplied(&it.path), it.size))?;
    Some((spare.path.clone(), spare.full.clone()))
}
