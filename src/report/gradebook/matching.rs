//! Finds each submission's row in a gradebook. Where two people would fit, it finds none.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::book::Person;
use crate::report::class::Row;

/// The people whom a submission may belong to, and how sure that is.
pub struct Match {
    /// Indices of people: none if the student is absent, and several for a team.
    pub people: Vec<usize>,
    pub certainty: Certainty,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Certainty {
    Sure,
    /// The id fits, although the two names have nothing in common.
    ByIdAlone,
    ByNameAlone,
    SeveralPeople,
    /// The id is that of the first person, but the name is found with the others.
    Contradiction,
    /// Another submission belongs to the same person.
    SeveralSubmissions,
}

/// A match for each row, in order.
pub fn matches(rows: &[Row], people: &[Person]) -> Vec<Match> {
    let index = Index::of(people);
    let mut found: Vec<Match> = rows.iter().map(|row| index.find(row)).collect();
    let is_claim = |one: &Match| {
        matches!(
            one.certainty,
            Certainty::Sure | Certainty::ByIdAlone | Certainty::ByNameAlone
        )
    };
    let mut claims = vec![0; people.len()];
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

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Id(String),
    Team(String),
    Alias(String),
    Name(String),
    /// Any cell at all, such as a group's name under a header that we do not know.
    Cell(String),
}

struct Index<'a> {
    people: &'a [Person<'a>],
    keys: HashMap<Key, Vec<usize>>,
}

impl<'a> Index<'a> {
    fn of(people: &'a [Person<'a>]) -> Self {
        let mut keys: HashMap<Key, Vec<usize>> = HashMap::new();
        for (at, person) in people.iter().enumerate() {
            let own = [Key::Id(person.id.to_owned())]
                .into_iter()
                .chain(name_forms(&person.name).map(Key::Name))
                .chain(person.team.map(|team| Key::Team(letters(team))))
                .chain(
                    person
                        .aliases
                        .iter()
                        .map(|alias| Key::Alias(alias.to_lowercase())),
                )
                .chain(person.record.cells().map(|cell| Key::Cell(letters(cell))));
            own.for_each(|key| keys.entry(key).or_default().push(at));
        }
        Self { people, keys }
    }

    fn find(&self, row: &Row) -> Match {
        // A team's download carries the group's id, which may happen to be some participant's too.
        let team = self.get(Key::Team(letters(row.name())));
        if !team.is_empty() {
            return self.unless_several(team, Certainty::Sure, |person| person.team);
        }
        let id = row.student.platform_id.as_deref();
        let with_id = self.get(Key::Id(id.unwrap_or(&row.id).to_owned()));
        if id.is_some() && !with_id.is_empty() {
            return self.confirm(with_id, row.student.name.as_deref().unwrap_or_default());
        }
        let aliases = [id.or(Some(&row.id)), row.student.email.as_deref()]
            .into_iter()
            .flatten();
        let mut fitting: Vec<usize> = aliases
            .flat_map(|it| self.get(Key::Alias(it.to_lowercase())))
            .chain(with_id)
            .collect();
        let mut certainty = Certainty::Sure;
        // One whose number is not in the book has left the course, and a namesake is someone else.
        if fitting.is_empty() && id.is_none_or(|id| id.parse::<u64>().is_err()) {
            (fitting, certainty) = (
                self.get(Key::Name(letters(row.name()))),
                Certainty::ByNameAlone,
            );
        }
        self.unless_several(fitting, certainty, |person| Some(person.id))
    }

    /// Holds a match by id against the submission's name.
    fn confirm(&self, with_id: Vec<usize>, name: &str) -> Match {
        let named = [
            self.get(Key::Name(letters(name))),
            self.get(Key::Cell(letters(name))),
        ]
        .concat();
        if !named.is_empty() && !named.contains(&with_id[0]) {
            return Match {
                people: [with_id, named].concat(),
                certainty: Certainty::Contradiction,
            };
        }
        let listed = &self.people[with_id[0]].name;
        let agree = share_a_word(name, listed) || share_a_word(listed, name);
        let certainty = if agree {
            Certainty::Sure
        } else {
            Certainty::ByIdAlone
        };
        self.unless_several(with_id, certainty, |person| Some(&person.name))
    }

    /// Several rows are one match only if `identity` is the same in all of them.
    fn unless_several(
        &self,
        mut people: Vec<usize>,
        certainty: Certainty,
        identity: impl Fn(&'a Person) -> Option<&'a str>,
    ) -> Match {
        people.sort_unstable();
        people.dedup();
        let is_one = people
            .iter()
            .all(|&at| identity(&self.people[at]) == identity(&self.people[people[0]]));
        Match {
            people,
            certainty: if is_one {
                certainty
            } else {
                Certainty::SeveralPeople
            },
        }
    }

    fn get(&self, key: Key) -> Vec<usize> {
        let (Key::Id(text)
        | Key::Team(text)
        | Key::Alias(text)
        | Key::Name(text)
        | Key::Cell(text)) = &key;
        self.keys
            .get(&key)
            .filter(|_| !text.is_empty())
            .cloned()
            .unwrap_or_default()
    }
}

/// A name as it stands, and with its two halves swapped: "Last, First" is also "First Last".
fn name_forms(name: &str) -> impl Iterator<Item = String> {
    let halves = name.split_once(',').or_else(|| name.rsplit_once(' '));
    let swapped = halves.map(|(first, second)| letters(second) + &letters(first));
    [letters(name)].into_iter().chain(swapped)
}

/// Whether a word of `name` occurs in `other`, or there is no name to compare.
fn share_a_word(name: &str, other: &str) -> bool {
    let other = letters(other);
    let mut words = name
        .split([' ', ',', '_', '-'])
        .map(letters)
        .filter(|word| word.len() > 1);
    name.is_empty() || words.any(|word| other.contains(&word))
}

/// What is left of a name in a file name: Canvas drops spaces and punctuation, and macOS
/// stores accents apart from their letters.
fn letters(text: &str) -> String {
    text.nfc()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
