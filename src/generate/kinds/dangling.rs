//! `if a then if b then S else S`, made by putting the head of a statement before the whole of it.

use crate::case::Category::Associativity;
use crate::generate::derive::{Goal, Piece};
use crate::generate::facts::GrammarFacts;
use crate::generate::label::Label;
use crate::generate::lexicon::Kind;
use crate::generate::program::Manner;
use crate::generate::sites::SiteId;
use crate::generate::suite::{CaseId, Suite};
use crate::generate::twins::Twins;
use crate::grammar::{Group, GroupKind};

pub fn each_else(suite: &mut Suite, twins: &Twins) {
    for spot in twins.spots() {
        let is_else =
            |group: &Group| (group.kind, group.operator) == (GroupKind::Else, spot.words.start);
        if suite.facts.sites[spot.site].terminal().is_some()
            && spot.twin.program.groups.iter().any(is_else)
        {
            dangle(suite, spot.site);
        }
    }
}

fn dangle(suite: &mut Suite, site: SiteId) -> Option<CaseId> {
    let facts = suite.facts;
    let pieces = with_names(
        facts,
        suite.derive(Goal {
            compares: false,
            ..Goal::new(&facts.path(site)?)
        })?,
    );
    let parsed = facts.parse(pieces.iter().map(|piece| piece.terminal))?;
    let group = parsed
        .groups
        .iter()
        .find(|group| pieces[group.operator].part > 0)?;
    let (start, end) = (group.tokens.start, group.tokens.end);
    let is_optional = facts.accepts(&[&pieces[..group.operator], &pieces[end..]].concat());
    let mut doubled =
        (start + 2..group.operator).map(|head| [&pieces[..head], &pieces[start..]].concat());
    let pieces = doubled.find(|pieces| is_optional && facts.accepts(pieces))?;
    let program = suite
        .write(&pieces, Manner::Distinct)
        .filter(|program| !program.is_ambiguous)?;
    let keyword = facts.headword(site);
    let about = format!(
        "a dangling `{keyword}` in `{}` goes with the nearest statement that can take it",
        facts.rule_at(site)
    );
    suite.accept(
        Label::new(Associativity, format!("dangling {keyword}"), about),
        suite.text(&program.words),
    )
}

/// Names in place of numbers wherever they may be, since a name can be a condition in any language.
fn with_names(facts: &GrammarFacts, mut pieces: Vec<Piece>) -> Vec<Piece> {
    let Some(name) = facts.lexicon.first(Kind::Name) else {
        return pieces;
    };
    for at in 0..pieces.len() {
        let old = pieces[at].terminal;
        if facts.lexicon.kind(old) == Kind::Integer {
            pieces[at].terminal = name;
            pieces[at].terminal = if facts.accepts(&pieces) { name } else { old };
        }
    }
    pieces
}
