//! Puts declarations and first values where the grammar allows them and their uses can see them.

use std::ops::Range;

use super::outline::Outline;
use super::{Word, insert_if_valid, spelled};
use crate::generate::facts::GrammarFacts;
use crate::generate::lexicon::Kind;

/// How many places are tried for one declaration.
const MOST_PLACES: usize = 30;

/// A program that is being added to. Its words keep the numbers that they had before.
pub struct Draft<'a> {
    outline: &'a Outline<'a>,
    pub words: Vec<Word>,
    /// By word: the number of the next of the first words, or nothing within an added body.
    origins: Vec<Option<usize>>,
    /// The stretches that hide what is declared in them.
    scopes: Vec<Range<usize>>,
}

impl<'a> Draft<'a> {
    pub fn new(outline: &'a Outline<'a>, words: Vec<Word>) -> Self {
        let blocks = outline.words().filter(|&at| outline.at(at) == "{");
        let blocks = blocks.map(|at| at..outline.inside(at).end + 1);
        Self {
            origins: outline.words().map(Some).collect(),
            scopes: outline.routines.iter().cloned().chain(blocks).collect(),
            outline,
            words,
        }
    }

    /// Adds one of the forms as often as it takes for every use to see it.
    pub fn declare(&mut self, forms: &[String], uses: &[usize]) -> bool {
        let forms = self.spelled(forms);
        let mut rest = uses;
        while let Some(&first) = rest.first() {
            let places = self.places(first).into_iter().take(MOST_PLACES);
            let Some(origin) = self.add(&forms, places) else {
                return false;
            };
            let seen = rest.iter().take_while(|&&at| self.sees(origin, at));
            rest = &rest[seen.count()..];
        }
        true
    }

    /// Adds one of the statements before a name's use, in the same routine.
    pub fn precede(&mut self, forms: &[String], name: &str, at: usize) {
        let routine = self.outline.routine(at);
        let is_near = |&(place, origin): &(usize, usize)| {
            self.outline
                .routines
                .iter()
                .rfind(|it| it.start < origin && origin < it.end)
                == routine
                && self.words[..place].iter().any(|word| word.text == name)
        };
        let places: Vec<_> = self.places(at).into_iter().filter(is_near).collect();
        self.add(&self.spelled(forms), places.into_iter().take(MOST_PLACES));
    }

    fn spelled(&self, forms: &[String]) -> Vec<Vec<Word>> {
        let spelled = forms
            .iter()
            .filter_map(|it| spelled(self.outline.facts, it));
        spelled.filter(|form| !form.is_empty()).collect()
    }

    /// Whether what is declared before the word `origin` is known at the word `at`.
    fn sees(&self, origin: usize, at: usize) -> bool {
        let mut around = self
            .scopes
            .iter()
            .filter(|it| it.start < origin && origin < it.end);
        origin <= at && around.all(|it| it.contains(&at))
    }

    /// Each place where a line could start that `at` sees, and the number of the word there.
    fn places(&self, at: usize) -> Vec<(usize, usize)> {
        let (facts, outline) = (self.outline.facts, self.outline);
        let is_start = |place: usize| {
            let Some(previous) = self.words[..place].last() else {
                return true;
            };
            matches!(
                previous.literal(facts),
                ";" | "{" | "}" | "begin" | "program"
            ) || previous.kind(facts) == Some(Kind::LineEnd)
                || place == 2 && previous.kind(facts) == Some(Kind::Name)
        };
        let is_open =
            |origin: usize| outline.openers[origin].is_none_or(|it| outline.at(it) == "{");
        let all = self
            .origins
            .iter()
            .enumerate()
            .filter_map(|(place, origin)| Some((place, (*origin)?)));
        all.filter(|&(place, origin)| is_start(place) && is_open(origin) && self.sees(origin, at))
            .collect()
    }

    fn add(
        &mut self,
        forms: &[Vec<Word>],
        places: impl Iterator<Item = (usize, usize)>,
    ) -> Option<usize> {
        let facts = self.outline.facts;
        for (place, origin) in places {
            for form in forms {
                // A section that is there already gains an entry.
                let joins = self.words[place].terminal == form[0].terminal && is_entry(facts, form);
                let ways = [
                    joins.then(|| (place + 1, &form[1..])),
                    Some((place, &form[..])),
                ];
                for (place, new) in ways.into_iter().flatten() {
                    if insert_if_valid(facts, &mut self.words, place, new.to_vec()) {
                        let origins = (0..new.len()).map(|at| (at == 0).then_some(origin));
                        self.origins.splice(place..place, origins);
                        return Some(origin);
                    }
                }
            }
        }
        None
    }
}

/// Whether this is a keyword and one of the several entries that may follow it.
fn is_entry(facts: &GrammarFacts, form: &[Word]) -> bool {
    let mark = form.get(2).map_or("", |word| word.literal(facts));
    matches!(mark, ":" | ",") || mark == "=" && facts.dialect.is_strict
}
