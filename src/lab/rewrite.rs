//! Rewrites valid cases that a solution refuses for a rule beyond the grammar.
//!
//! A name that it complains of is declared, or exchanged for another. What declares a name is found
//! by trial: a few tokens from another case are put in before it, and the solution is asked again.
//! No line is added, so every error stays on its line.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::{Entry, Lab};
use crate::case::{Category, Intent};
use crate::grammar::{Terminal, Token};
use crate::oracle::Oracle;

const ROUNDS: usize = 8;
/// In tokens.
const LONGEST_PHRASE: usize = 5;
/// On how many cases every phrase is tried, and how many phrases that is at most.
const EXPLORED: usize = 4;
const MOST_PHRASES: usize = 60;
/// How many other names are tried for one, and how many places for a declaration.
const MOST_NAMES: usize = 3;
const MOST_PLACES: usize = 40;
/// A longer source takes too long to parse so many times.
const LONGEST_SOURCE: usize = 4000;

/// What the solution says of a source that it refuses.
#[derive(Clone, Default)]
pub struct Complaint {
    pub line: Option<usize>,
    pub text: String,
}

pub enum Heard {
    Accepts,
    Refuses(Complaint),
    Fails,
}

type Edit = (Range<usize>, String);
/// Tokens around a name, which is `None`.
type Phrase = Vec<Option<String>>;

/// A case on its way to being accepted.
struct Work {
    entry: usize,
    source: String,
    edits: Vec<Edit>,
    complaint: Complaint,
}

/// Rewrites those of the `refused` entries that it can, and the rejections that lean on them, and
/// gives their ids.
pub fn rewrite<E>(
    lab: &Lab,
    entries: &mut [Entry],
    refused: &BTreeMap<&str, Complaint>,
    ask: impl Fn(Vec<String>) -> Result<Vec<Heard>, E>,
) -> Result<BTreeSet<String>, E> {
    let oracle = &*lab.oracle;
    let start = |(entry, it): (usize, &Entry)| {
        let is_ours =
            it.draft.category != Category::Samples && it.draft.source.len() < LONGEST_SOURCE;
        let complaint = refused.get(&*it.draft.id).filter(|_| is_ours)?.clone();
        Some(Work {
            entry,
            source: it.draft.source.clone(),
            edits: Vec::new(),
            complaint,
        })
    };
    let mut open: Vec<Work> = entries.iter().enumerate().filter_map(start).collect();
    open.sort_by_key(|work| work.source.len());
    let phrases = if open.is_empty() {
        Vec::new()
    } else {
        phrases(oracle, entries)
    };
    let (mut known, mut done) = (Vec::<&Phrase>::new(), BTreeSet::new());
    for round in 0..ROUNDS {
        let mut trials: Vec<(usize, Option<&Phrase>, Edit)> = Vec::new();
        for (index, work) in open.iter().enumerate() {
            let untried = phrases.iter().filter(|_| index == 0 && round < EXPLORED);
            let declared = |phrase| Some((index, Some(phrase), work.declaring(oracle, phrase)?));
            trials.extend(
                known
                    .iter()
                    .copied()
                    .chain(untried)
                    .filter_map(declared)
                    .take(MOST_PHRASES),
            );
            // The names in these cases are what they are about.
            let category = entries[work.entry].draft.category;
            if category != Category::Lexical && !category.is_about_trees() {
                trials.extend(
                    work.renamings(oracle)
                        .into_iter()
                        .map(|edit| (index, None, edit)),
                );
            }
        }
        let heard = ask(trials
            .iter()
            .map(|(index, _, edit)| applied(&open[*index].source, edit))
            .collect())?;
        let mut best: BTreeMap<usize, (Option<&Phrase>, Edit, Heard)> = BTreeMap::new();
        for ((index, phrase, edit), heard) in trials.into_iter().zip(heard) {
            let is_better = match (&heard, best.get(&index)) {
                (Heard::Accepts, so_far) => !matches!(so_far, Some((.., Heard::Accepts))),
                (Heard::Refuses(now), None) => open[index].is_past(oracle, now),
                _ => false,
            };
            if is_better {
                best.insert(index, (phrase, edit, heard));
            }
        }
        let (before, mut waiting) = (known.len(), Vec::new());
        let mut going = Vec::new();
        for (index, mut work) in open.into_iter().enumerate() {
            let Some((phrase, edit, heard)) = best.remove(&index) else {
                waiting.extend((index > 0).then_some(work));
                continue;
            };
            known.extend(phrase.filter(|it| !known.contains(it)));
            work.source = applied(&work.source, &edit);
            work.edits.push(edit);
            match heard {
                Heard::Refuses(complaint) => going.push(Work { complaint, ..work }),
                _ => done.extend(work.finish(oracle, entries)),
            }
        }
        // Those that nothing has helped wait only while there may be a phrase yet to learn.
        waiting.retain(|_| known.len() > before || round + 1 < EXPLORED);
        open = waiting.into_iter().chain(going).collect();
    }
    Ok(done)
}

impl Work {
    /// The first use of each name that the complaint quotes, or else of each that is new on its
    /// line.
    fn suspects(&self, oracle: &Oracle, complaint: &Complaint) -> Vec<Range<usize>> {
        let mut seen = BTreeSet::new();
        let mut names = names(oracle, &self.source);
        names.retain(|name| seen.insert(&self.source[name.clone()]));
        // A parser may echo what it has read, and with that a name that has been dealt with.
        let is_edited = |name: &str| {
            self.edits
                .iter()
                .any(|(_, text)| text.split(' ').any(|it| it == name))
        };
        names.retain(|name| !is_edited(&self.source[name.clone()]));
        let is_quoted = |name: &Range<usize>| {
            let mut words = complaint
                .text
                .split(|c: char| !c.is_alphanumeric() && c != '_');
            words.any(|word| word == &self.source[name.clone()])
        };
        let is_there =
            |name: &Range<usize>| complaint.line.is_none_or(|line| self.line(name) == line);
        let has_quoted = names.iter().any(is_quoted);
        names.retain(|name| {
            if has_quoted {
                is_quoted(name)
            } else {
                is_there(name)
            }
        });
        names
    }

    fn line(&self, span: &Range<usize>) -> usize {
        1 + self.source[..span.start].matches('\n').count()
    }

    /// Whether a complaint is of something further on than the present one.
    fn is_past(&self, oracle: &Oracle, now: &Complaint) -> bool {
        let last = |complaint| self.suspects(oracle, complaint).last().map(|it| it.start);
        now.line > self.complaint.line
            || now.line == self.complaint.line && last(now) > last(&self.complaint)
    }

    /// The phrase once for each suspect, at the first place where the grammar allows that.
    fn declaring(&self, oracle: &Oracle, phrase: &Phrase) -> Option<Edit> {
        let suspects = self.suspects(oracle, &self.complaint);
        let word = |name: &Range<usize>, word: &Option<String>| {
            format!("{} ", word.as_deref().unwrap_or(&self.source[name.clone()]))
        };
        let text: String = suspects
            .iter()
            .flat_map(|name| phrase.iter().map(|it| word(name, it)))
            .collect();
        let first_use = suspects.first()?.start;
        let tokens = oracle.parser().scan(&self.source);
        let places = tokens
            .iter()
            .map(|it| it.span.start)
            .take_while(|&at| at <= first_use);
        let mut edits = places
            .take(MOST_PLACES)
            .map(|at| (at..at, format!(" {text}")));
        edits.find(|edit| {
            oracle
                .errors(&applied(&self.source, edit))
                .is_ok_and(|it| it.is_empty())
        })
    }

    /// The last name on the complaint's line that it quotes, exchanged for each of a few earlier
    /// ones.
    fn renamings(&self, oracle: &Oracle) -> Vec<Edit> {
        let text = |span: &Range<usize>| &self.source[span.clone()];
        let (all, suspects) = (
            names(oracle, &self.source),
            self.suspects(oracle, &self.complaint),
        );
        let is_blamed = |name: &&Range<usize>| {
            suspects.iter().any(|it| text(it) == text(name))
                && self.complaint.line.is_none_or(|it| it == self.line(name))
        };
        let Some(blamed) = all.iter().rfind(is_blamed) else {
            return Vec::new();
        };
        let mut seen = BTreeSet::from([text(blamed)]);
        let others = all
            .iter()
            .rev()
            .filter(|it| it.start < blamed.start && seen.insert(text(it)));
        others
            .take(MOST_NAMES)
            .map(|other| (blamed.clone(), text(other).to_owned()))
            .collect()
    }

    /// Makes the same edits in each rejection that leans on the case, where that keeps its errors.
    fn finish(self, oracle: &Oracle, entries: &mut [Entry]) -> Option<String> {
        let twin = &mut entries[self.entry].draft;
        let (id, original) = (
            twin.id.clone(),
            std::mem::replace(&mut twin.source, self.source),
        );
        let first_error = |source: &str| {
            let error = oracle.errors(source).ok()?.into_iter().next()?;
            Some((error.at.line, error.found))
        };
        for entry in entries
            .iter_mut()
            .filter(|it| it.draft.twin.as_ref() == Some(&id))
        {
            let (mut good, mut bad) = (original.clone(), entry.draft.source.clone());
            for edit in &self.edits {
                let from_end = good.len() - edit.0.start;
                if bad.starts_with(&good[..edit.0.end]) {
                    bad = applied(&bad, edit);
                } else if bad.ends_with(&good[edit.0.start..]) {
                    let start = bad.len() - from_end;
                    bad.replace_range(start..start + edit.0.len(), &edit.1);
                }
                good = applied(&good, edit);
            }
            if first_error(&bad) == first_error(&entry.draft.source) {
                entry.draft.source = bad;
            }
            // Its faults are found by comparing it with its twin, line by line.
            entry.faults = None;
        }
        Some(id)
    }
}

fn applied(source: &str, (span, text): &Edit) -> String {
    [&source[..span.start], text, &source[span.end..]].concat()
}

fn is_name(oracle: &Oracle, source: &str, token: &Token) -> bool {
    let terminal = token.terminal.map(|id| &oracle.grammar().terminals[id]);
    matches!(terminal, Some(Terminal::Pattern { .. }))
        && source[token.span.clone()].starts_with(char::is_alphabetic)
}

fn names(oracle: &Oracle, source: &str) -> Vec<Range<usize>> {
    let tokens = oracle.parser().scan(source).into_iter();
    tokens
        .filter(|it| is_name(oracle, source, it))
        .map(|it| it.span)
        .collect()
}

/// Each run of a few tokens with one name that the valid cases have: first those that come early in
/// a program, as declarations do.
fn phrases(oracle: &Oracle, entries: &[Entry]) -> Vec<Phrase> {
    let mut found = BTreeMap::new();
    let valid = entries
        .iter()
        .map(|it| &it.draft)
        .filter(|it| it.expect == Some(Intent::Accept));
    for source in valid
        .map(|it| &it.source)
        .filter(|it| it.len() < LONGEST_SOURCE)
    {
        let tokens = oracle.parser().scan(source);
        let word = |token: &Token| {
            (!is_name(oracle, source, token)).then(|| source[token.span.clone()].to_owned())
        };
        for (at, run) in (2..=LONGEST_PHRASE).flat_map(|length| tokens.windows(length).enumerate())
        {
            let phrase: Phrase = run.iter().map(word).collect();
            let has_keyword = phrase
                .iter()
                .flatten()
                .any(|it| it.starts_with(char::is_alphabetic));
            let is_one_line = phrase.iter().flatten().all(|it| !it.contains('\n'));
            if is_one_line && phrase.iter().filter(|it| it.is_none()).count() == 1 {
                let kinds: Vec<_> = run.iter().map(|it| it.terminal).collect();
                let rank = (!has_keyword, at, phrase.len(), phrase);
                found
                    .entry(kinds)
                    .and_modify(|best| *best = rank.clone().min(std::mem::take(best)))
                    .or_insert(rank);
            }
        }
    }
    let mut ranked: Vec<_> = found.into_values().collect();
    ranked.sort();
    ranked.into_iter().map(|(.., phrase)| phrase).collect()
}
