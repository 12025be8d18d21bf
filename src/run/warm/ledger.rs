//! Remembers what warm runs did, so that some of them can be compared with cold ones.

use std::collections::{BTreeMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;

use crate::run::pool::lock;
use crate::run::{Cutoff, Ending, Execution, Trial};

#[derive(Default)]
pub struct Ledger(Mutex<State>);

#[derive(Default)]
struct State {
    /// By the hash of what was asked, which is an order that mixes the categories.
    unchecked: BTreeMap<u64, Entry>,
    /// One source gave two results.
    has_wavered: bool,
}

pub struct Entry {
    source: String,
    is_hidden: bool,
    pub cutoff: Option<Cutoff>,
    /// Runs of one kind probably took the same way out of the program.
    kind: u64,
    result: u64,
}

impl Ledger {
    pub fn record(&self, trial: &Trial, cutoff: Option<&Cutoff>, run: &Execution) {
        let pattern = cutoff.map(|it| &it.pattern);
        let is_silent = [&run.stdout, &run.stderr].map(Vec::is_empty);
        let entry = Entry {
            source: trial.source.to_owned(),
            is_hidden: trial.is_hidden,
            cutoff: cutoff.cloned(),
            kind: hash((run.ending, trial.expects_valid, trial.is_hidden, is_silent)),
            result: fingerprint(run, cutoff),
        };
        let (key, result) = (hash((trial.source, trial.is_hidden, pattern)), entry.result);
        let mut state = lock(&self.0);
        let earlier = state.unchecked.insert(key, entry);
        state.has_wavered |= earlier.is_some_and(|it| it.result != result);
    }

    pub fn has_wavered(&self) -> bool {
        lock(&self.0).has_wavered
    }

    /// Takes out the longest source, one run of each kind, and more up to `size`.
    pub fn sample(&self, size: usize) -> Vec<Entry> {
        let unchecked = &mut lock(&self.0).unchecked;
        let longest = unchecked.iter().max_by_key(|(_, it)| it.source.len());
        let longest = longest.map(|(&key, _)| key);
        let mut chosen = Vec::from_iter(longest.and_then(|key| unchecked.remove(&key)));
        let mut kinds: HashSet<u64> = chosen.iter().map(|it| it.kind).collect();
        let of_new_kind = unchecked.extract_if(.., |_, it| kinds.insert(it.kind));
        // A program may have an exit code for each of its errors.
        chosen.extend(of_new_kind.take(2 * size).map(|(_, it)| it));
        while chosen.len() < size
            && let Some((_, entry)) = unchecked.pop_first()
        {
            chosen.push(entry);
        }
        chosen
    }

    /// Takes out the runs on these sources.
    pub fn runs_on(&self, sources: &[&str]) -> Vec<Entry> {
        (lock(&self.0).unchecked)
            .extract_if(.., |_, it| sources.contains(&it.source.as_str()))
            .map(|(_, it)| it)
            .collect()
    }
}

impl Entry {
    pub fn trial(&self) -> Trial<'_> {
        Trial {
            source: &self.source,
            group: 0,
            expects_valid: false,
            is_hidden: self.is_hidden,
        }
    }

    pub fn matches(&self, run: &Execution) -> bool {
        self.result == fingerprint(run, self.cutoff.as_ref())
    }
}

fn fingerprint(run: &Execution, cutoff: Option<&Cutoff>) -> u64 {
    match cutoff.filter(|_| run.ending == Ending::Done) {
        // How far a program gets after that line is a matter of chance.
        Some(cutoff) => hash([&run.stdout, &run.stderr].map(|it| cutoff.up_to_line(it))),
        None => hash((run.ending, &run.stdout, &run.stderr, &run.files)),
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
