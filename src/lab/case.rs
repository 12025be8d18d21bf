//! From drafts to cases: the oracle says what is right, and an author who disagrees is told so.

use std::collections::HashMap;

use super::file::{Checks, TreeCheck};
use super::probe::{self, Probe, Unprobed};
use super::suite::Entry;
use super::{Category, Intent, Offender, Oracle, Site, planted};
use crate::files::FileError;
use crate::grammar::Limit;
use crate::text;

#[derive(Clone, Debug)]
pub struct Case {
    pub id: String,
    pub category: Category,
    pub about: String,
    /// Exactly what the program is given.
    pub source: String,
    pub hidden: bool,
    /// False for a case that runs only to support others, as a twin does when it is not selected.
    pub scored: bool,
    /// The index of the valid case that must be accepted for this rejection to count.
    pub twin: Option<usize>,
    pub expected: Expected,
}

#[derive(Clone, Debug)]
pub enum Expected {
    Accept(Tree),
    /// The first error, or in a recovery case every planted fault. Never empty.
    Reject(Vec<Site>),
}

/// What a valid case asks of the program's tree.
#[derive(Clone, Debug)]
pub enum Tree {
    Unchecked,
    /// The grammar allows several groupings, so the case cannot be graded.
    Ambiguous,
    Exact(String),
    Grouping(Box<Probe>),
}

impl Case {
    pub fn is_valid(&self) -> bool {
        matches!(self.expected, Expected::Accept(_))
    }

    pub fn sites(&self) -> &[Site] {
        match &self.expected {
            Expected::Accept(_) => &[],
            Expected::Reject(sites) => sites,
        }
    }

    pub fn probe(&self) -> Option<&Probe> {
        match &self.expected {
            Expected::Accept(Tree::Grouping(probe)) => Some(probe),
            _ => None,
        }
    }
}

pub fn resolve(entries: &[Entry], oracle: &Oracle, checks: Checks) -> Result<Vec<Case>, FileError> {
    let mut by_id = HashMap::with_capacity(entries.len());
    for (index, entry) in entries.iter().enumerate() {
        if let Some(first) = by_id.insert(entry.draft.id.as_str(), index) {
            let first = entries[first].error("id", "").place();
            return Err(entry
                .error("id", format!("duplicate case id `{}`", entry.draft.id))
                .help(format!("it is also at {first}; rename one of the two")));
        }
    }
    let mut cases = Vec::with_capacity(entries.len());
    for entry in entries {
        let twin = entry
            .draft
            .twin
            .as_deref()
            .map(|twin| by_id.get(twin).copied().ok_or_else(|| missing_twin(entry, twin, entries)))
            .transpose()?;
        cases.push(case(entry, twin.map(|index| (index, &entries[index])), oracle, checks)?);
    }
    for (case, entry) in cases.iter().zip(entries) {
        if let Some(twin) = case.twin.map(|index| &cases[index]).filter(|twin| !twin.is_valid()) {
            return Err(entry
                .error("twin", format!("the twin `{}` is not a valid program", twin.id))
                .help("a twin is the valid case that this one differs from"));
        }
    }
    Ok(cases)
}

fn case(
    entry: &Entry,
    twin: Option<(usize, &Entry)>,
    oracle: &Oracle,
    checks: Checks,
) -> Result<Case, FileError> {
    let draft = &entry.draft;
    let mut sites = oracle.errors(&draft.source).map_err(|limit| past_limit(entry, limit))?;
    match (draft.expect, sites.first()) {
        (Some(Intent::Accept), Some(site)) => return Err(disputed(entry, Some(site), oracle)),
        (Some(Intent::Reject), None) => return Err(disputed(entry, None, oracle)),
        _ => {}
    }
    let mut source = draft.source.clone();
    let expected = if sites.is_empty() {
        Expected::Accept(tree(&mut source, draft.category, oracle, checks.tree))
    } else {
        match (draft.category, twin) {
            (Category::Recovery, Some((_, twin))) if checks.recovery => {
                sites = planted::faults(entry, &twin.draft.source, oracle)?
            }
            (Category::Recovery, None) => {}
            _ => sites.truncate(1),
        }
        Expected::Reject(sites)
    };
    let is_valid = matches!(expected, Expected::Accept(_));
    // A plain file outside any category's folder is filed by its verdict.
    let is_unfiled = draft.category == Category::Valid && draft.expect.is_none() && !is_valid;
    Ok(Case {
        id: draft.id.clone(),
        category: if is_unfiled { Category::Structure } else { draft.category },
        about: draft.about.clone(),
        source,
        hidden: entry.hidden,
        scored: true,
        twin: twin.filter(|_| !is_valid).map(|(index, _)| index),
        expected,
    })
}

/// What is asked of a valid source's tree. For a probe, the source's operands are renamed.
pub fn tree(source: &mut String, category: Category, oracle: &Oracle, check: TreeCheck) -> Tree {
    match (check, category.is_about_trees()) {
        (TreeCheck::Exact, is_the_point) => match oracle.tree(source) {
            Some(tree) => Tree::Exact(tree),
            None if is_the_point => Tree::Ambiguous,
            None => Tree::Unchecked,
        },
        (TreeCheck::Grouping, true) => match probe::plant(&oracle.parser, source) {
            Ok((renamed, probe)) => {
                *source = renamed;
                Tree::Grouping(Box::new(probe))
            }
            Err(Unprobed::Ambiguous) => Tree::Ambiguous,
            Err(Unprobed::NothingToGroup) => Tree::Unchecked,
        },
        _ => Tree::Unchecked,
    }
}

fn missing_twin(entry: &Entry, twin: &str, entries: &[Entry]) -> FileError {
    let valid = entries.iter().filter(|other| other.draft.expect != Some(Intent::Reject));
    let help = match text::nearest(twin, valid.map(|other| other.draft.id.as_str())) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "a twin is the id of a valid case in one of this lab's suites".to_owned(),
    };
    entry
        .error("twin", format!("the twin `{twin}` of case `{}` does not exist", entry.draft.id))
        .help(help)
}

fn disputed(entry: &Entry, site: Option<&Site>, oracle: &Oracle) -> FileError {
    let judge = if oracle.language.is_some() { "the reference parser" } else { "the grammar" };
    let id = &entry.draft.id;
    let Some(site) = site else {
        return entry
            .error("expect", format!("case `{id}` is meant to be rejected, but {judge} accepts it"))
            .help(
                "put the fault into its source, or make it a valid case with `expect = \"accept\"`",
            );
    };
    let found = match &site.found {
        Offender::End => "its end".to_owned(),
        Offender::Token(text) | Offender::Illegal(text) | Offender::Unclosed(text) => {
            format!("`{}`", text.escape_default())
        }
    };
    entry
        .error(
            "expect",
            format!(
                "case `{id}` is meant to be accepted, but {judge} rejects {found}, at {} of its \
                 source",
                site.at
            ),
        )
        .help("mend its source, or make it a rejection with `expect = \"reject\"` and a twin")
}

fn past_limit(entry: &Entry, limit: Limit) -> FileError {
    let why = match limit {
        Limit::Size => "is larger than the limit of 16 MiB",
        Limit::Depth => "nests deeper than the limit of 1,000 levels",
        Limit::Ambiguity => "can be read by the grammar in too many ways",
    };
    entry.error("source", format!("case `{}` {why}", entry.draft.id)).help("make the case smaller")
}
