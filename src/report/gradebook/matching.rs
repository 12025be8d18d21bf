//! Finds each submission's row in a gradebook. Where two people would fit, it finds none.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::book::{Book, Person};
use crate::report::class::Row;
use crate::result::{Platform, Student};

/// Fewer letters than this occur in an unrelated name by chance.
const TELLING_LETTERS: usize = 4;

/// The people whom one student's part in a submission may belong to, and how sure that is.
pub struct Match<'a> {
    pub row: &'a Row,
    pub student: &'a Student,
    /// Indices of people: none if the student is absent, and several for a team.
    pub people: Vec<usize>,
    pub certainty: Certainty,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Certainty {
    Sure,
    /// A user name on GitHub is someone's login in the book.
    ByIdAlone,
    ByNameAlone,
    /// Canvas gives a group's work the id of one member.
    Group,
    SeveralPeople,
    /// The id fits, but the two names have nothing in common.
    OtherName,
    /// The id is that of the first person, but the name is found with the others.
    Contradiction,
    /// Another submission belongs to the same person.
    SeveralSubmissions,
}

/// A match for each row, or for each of its members, in order.
pub fn matches<'a>(rows: &'a [Row], book: &Book) -> Vec<Match<'a>> {
    let index = Index::of(book);
    let mut found = Vec::new();
    for row in rows {
        let students = match &row.student.members[..] {
            [] => std::slice::from_ref(&row.student),
            members => members,
        };
        for student in students {
            let (people, certainty) = index.find(student, &row.id);
            found.push(Match {
                row,
                student,
                people,
                certainty,
            });
        }
    }
    let is_claim = |one: &Match| {
        use Certainty::{ByIdAlone, ByNameAlone, Group, Sure};
        matches!(one.certainty, Sure | ByIdAlone | ByNameAlone | Group)
    };
    let mut claims = vec![0; book.people.len()];
    found
        .iter()
        .filter(|one| is_claim(one))
        .flat_map(|one| &one.people)
        .for_each(|&at| claims[at] += 1);
    for one in &mut found {
        if is_claim(one) && one.people.iter().any(|&at| claims[at] > 1) {
            one.certainty = Certainty::SeveralSubmissions;
        }
    }
    found
}

/// The kinds of thing by which a person is known. Only like is compared with like.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// The book's platform's own id.
    Id,
    /// What the institution gave: an e-mail address, a login or a student number.
    Alias,
    Name,
    Team,
    MaybeTeam,
}

struct Index<'a> {
    platform: Platform,
    people: &'a [Person<'a>],
    keys: HashMap<(Key, String), Vec<usize>>,
}

impl<'a> Index<'a> {
    fn of(book: &'a Book<'a>) -> Self {
        let mut keys: HashMap<_, Vec<usize>> = HashMap::new();
        for (at, person) in book.people.iter().enumerate() {
            let own = [(Key::Id, person.id.to_lowercase())]
                .into_iter()
                .chain(name_forms(&person.name).map(|name| (Key::Name, name)))
                .chain(person.team.map(|team| (Key::Team, letters(team))))
                .chain(
                    person
                        .maybe_teams
                        .iter()
                        .map(|cell| (Key::MaybeTeam, letters(cell))),
                )
                .chain(
                    person
                        .aliases
                        .iter()
                        .map(|alias| (Key::Alias, alias.to_lowercase())),
                );
            own.filter(|key| !key.1.is_empty())
                .for_each(|key| keys.entry(key).or_default().push(at));
        }
        Self {
            platform: book.platform,
            people: &book.people,
            keys,
        }
    }

    fn find(&self, student: &Student, folder: &str) -> (Vec<usize>, Certainty) {
        let id = student.platform_id.as_deref();
        // Results of the first release do not say where an id is from, but only Gradescope gave
        // addresses. For the rest, the name has to bear the id out.
        let platform = student.platform.or(match student.email {
            Some(_) => Some(Platform::Gradescope),
            None => id.map(|_| self.platform),
        });
        let is_native = platform == Some(self.platform);
        let name = student.name.as_deref().unwrap_or_default();
        let goes_by = letters(if platform.is_none() && name.is_empty() {
            folder
        } else {
            name
        });
        let named = self.get(Key::Name, &goes_by);

        // A team's download carries the group's id, which may happen to be some participant's too.
        let mut team = self.get(Key::Team, &goes_by);
        if is_native && named.is_empty() {
            team.extend(self.get(Key::MaybeTeam, &goes_by));
        }
        if !team.is_empty() {
            return self.unless_several(team, Certainty::Sure, |person| person.team);
        }
        let alias = match platform {
            None => Some(folder),
            Some(Platform::Moodle | Platform::Canvas | Platform::Brightspace) => None,
            Some(Platform::Classroom50) => id.filter(|id| !is_number(id)),
            Some(Platform::Gradescope | Platform::Blackboard) => id,
        };
        let aliases = alias.into_iter().chain(student.email.as_deref());
        let mut with_id: Vec<usize> = aliases.flat_map(|it| self.get(Key::Alias, it)).collect();
        with_id.extend(
            id.filter(|_| is_native)
                .into_iter()
                .flat_map(|id| self.get(Key::Id, id)),
        );
        let Some(&first) = with_id.first() else {
            // A namesake under another id of the same kind is someone else.
            let has_number = |at: usize| self.people[at].aliases.iter().any(|it| is_number(it));
            let is_other = |at: usize| {
                id.is_some() && is_native || alias.is_some_and(is_number) && has_number(at)
            };
            let named = named.into_iter().filter(|&at| !is_other(at)).collect();
            return self.unless_several(named, Certainty::ByNameAlone, |person| Some(person.id));
        };
        if !name.is_empty() && !named.is_empty() && !named.contains(&first) {
            return ([with_id, named].concat(), Certainty::Contradiction);
        }
        let certainty = match student.platform {
            Some(Platform::Classroom50) => Certainty::ByIdAlone,
            _ if named.contains(&first) || agree(name, &self.people[first].name) => Certainty::Sure,
            Some(Platform::Canvas) if is_a_groups(name) => Certainty::Group,
            _ => Certainty::OtherName,
        };
        // One person may have a row in each of several sections.
        self.unless_several(with_id, certainty, |person| Some((person.id, &person.name)))
    }

    /// Several rows are one match only if `identity` is the same in all of them.
    fn unless_several<T: PartialEq>(
        &self,
        mut people: Vec<usize>,
        certainty: Certainty,
        identity: impl Fn(&'a Person) -> Option<T>,
    ) -> (Vec<usize>, Certainty) {
        people.sort_unstable();
        people.dedup();
        let is_one = people
            .iter()
            .all(|&at| identity(&self.people[at]) == identity(&self.people[people[0]]));
        (
            people,
            if is_one {
                certainty
            } else {
                Certainty::SeveralPeople
            },
        )
    }

    fn get(&self, key: Key, text: &str) -> Vec<usize> {
        self.keys
            .get(&(key, text.to_lowercase()))
            .cloned()
            .unwrap_or_default()
    }
}

fn is_number(id: &str) -> bool {
    id.parse::<u64>().is_ok()
}

fn is_a_groups(name: &str) -> bool {
    name.contains(|c: char| c.is_ascii_digit())
        || ["team", "group"].iter().any(|word| name.contains(word))
}

/// A name as it stands, and with its two halves swapped: "Last, First" is also "First Last".
fn name_forms(name: &str) -> impl Iterator<Item = String> {
    let halves = name.split_once(',').or_else(|| name.rsplit_once(' '));
    let swapped = halves.map(|(first, second)| letters(second) + &letters(first));
    [letters(name)].into_iter().chain(swapped)
}

/// Whether two names share a whole word, or one of them is absent. Canvas runs the words together,
/// and for a quiz drops all but ASCII, so `name` may also start and end with words of `listed`.
fn agree(name: &str, listed: &str) -> bool {
    let words = |text: &str| -> Vec<String> {
        text.split([' ', ',', '_', '-'])
            .map(letters)
            .filter(|word| !word.is_empty())
            .collect()
    };
    let (own, listed) = (words(name), words(listed));
    let joined = own.concat();
    let at_an_end = listed.iter().map(|word| match joined.is_ascii() {
        true => word.replace(|c: char| !c.is_ascii(), ""),
        false => word.clone(),
    });
    let at_an_end = at_an_end.filter(|word| joined.starts_with(word) || joined.ends_with(word));
    own.is_empty()
        || listed.is_empty()
        || own
            .iter()
            .any(|word| word.len() > 1 && listed.contains(word))
        || !name.contains(' ')
            && at_an_end.map(|word| word.chars().count()).sum::<usize>() >= TELLING_LETTERS
}

/// What is left of a name in a file name: Canvas drops spaces and punctuation, and macOS
/// stores accents apart from their letters.
fn letters(text: &str) -> String {
    text.nfc()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
