//! Each alternative in each place where it can stand, and constructs deep inside themselves.

use std::collections::BTreeSet;

use crate::case::Category::{Nesting, Valid};
use crate::generate::derive::{Goal, Piece};
use crate::generate::facts::GrammarFacts;
use crate::generate::label::{Label, Rank};
use crate::generate::lexicon::Kind;
use crate::generate::plain::TOKEN;
use crate::generate::program::{Manner, Program};
use crate::generate::sites::SiteId;
use crate::generate::suite::Suite;
use crate::generate::twins::Twins;

const MOST_FORMS: usize = 40;
const MOST_CONSTRUCTS: usize = 40;

pub fn in_each_place(suite: &mut Suite, _: &Twins) {
    let facts = suite.facts;
    for place in suite.sites().filter(|&site| is_place(facts, site)) {
        let Some(outer) = facts.path(place) else {
            continue;
        };
        let forms = forms(facts, place);
        let ends: Vec<SiteId> = forms
            .iter()
            .filter_map(|path| path.last().copied())
            .collect();
        let is_held = facts
            .sites
            .outwards(place)
            .any(|site| has_own_word(facts, site));
        let is_nest = is_held && facts.sites.outwards(place).any(|site| ends.contains(&site));
        for (inner, &form) in forms.iter().zip(&ends).filter(|_| ends.len() > 1) {
            let is_token = facts.sites[form].terminal().is_some();
            let is_sign = is_token
                && facts
                    .sites
                    .outwards(form)
                    .any(|site| facts.sites[site].may_be_skipped());
            let (category, rank) = match has_own_word(facts, form) {
                true if is_nest => (Nesting, Rank::Core),
                false if is_sign && (is_held || facts.literal_at(form) == "-") => {
                    (Valid, Rank::Core)
                }
                is_construct if is_held && (is_construct || is_token) => (Valid, Rank::Usual),
                _ => (Valid, Rank::Spare),
            };
            let (name, shown) = match facts.sites[form].parent {
                None => (facts.rule_at(form), format!("`{}`", facts.rule_at(form))),
                Some(_) => (facts.headword(form), facts.excerpt(form)),
            };
            let lead = facts
                .sites
                .before(place)
                .last()
                .map_or("", |&before| facts.literal_at(before));
            let about = format!(
                "{shown} in the `{}` {}",
                facts.headword(place),
                facts.whereabouts(place)
            );
            let label = Label::new(
                category,
                format!("{name} in {} {lead}", facts.rule_at(place)),
                about,
            );
            let ways = [outer.clone()].into_iter().chain(
                facts
                    .detours(&outer)
                    .into_iter()
                    .filter(|it| it.last() == Some(&place)),
            );
            let written = suite.first_sensible(ways, |suite, way| {
                let pieces = suite.derive(Goal::new(&[&way[..], inner].concat()))?;
                sensible(suite, place, &pieces)
            });
            if let Some(program) = written {
                suite.offer(label.rank(rank), &program);
            }
        }
    }
}

/// The program, with a condition made part of a comparison if it would otherwise be of the wrong
/// type or keep a loop going for ever.
fn sensible(suite: &mut Suite, place: SiteId, pieces: &[Piece]) -> Option<Program> {
    let facts = suite.facts;
    let program = suite.write(pieces, Manner::Plain)?;
    if !facts.comparisons.contains_key(&place)
        || program.is_sensible && (facts.declares() || !facts.is_loop_condition(place))
    {
        return Some(program);
    }
    let last = pieces.iter().rposition(|piece| piece.part > 0)?;
    let ends = |piece: &Piece| {
        matches!(
            facts.lexicon.kind(piece.terminal),
            Kind::Keyword | Kind::LineEnd
        ) || matches!(facts.lexicon.literal(piece.terminal), ")" | ";")
    };
    let end = last + 1 + pieces[last + 1..].iter().position(ends).unwrap_or(0);
    let mark = facts.comparisons[&place]
        .first()
        .and_then(|path| facts.sites[*path.last()?].terminal());
    // Two strings differ and two of one keyword do not, so either comparison is false.
    let operand = pieces[last].terminal;
    let falsehood = facts
        .lexicon
        .find(if facts.lexicon.kind(operand).is_value() {
            "="
        } else {
            "<>"
        });
    let tails = [
        (mark, facts.lexicon.first(Kind::Integer)),
        (falsehood, Some(operand)),
    ];
    let mut compared = tails.into_iter().filter_map(|(mark, operand)| {
        let tail = [mark?, operand?].map(|terminal| Piece { terminal, part: 0 });
        suite.write(
            &[&pieces[..end], &tail, &pieces[end..]].concat(),
            Manner::Plain,
        )
    });
    compared
        .find(|program| program.is_sensible)
        .or(Some(program))
}

pub fn depths(suite: &mut Suite, _: &Twins) {
    let facts = suite.facts;
    let (mut cycles, mut rules) = (BTreeSet::new(), BTreeSet::new());
    let nests = |&site: &SiteId| {
        let ends_in_itself = facts.sites[site]
            .inner
            .last()
            .is_some_and(|&last| facts.sites[last].called() == Some(facts.sites[site].rule));
        facts.sites[site].is_sequence() && (ends_in_itself || has_own_word(facts, site))
    };
    for construct in suite.sites().filter(nests).take(5 * MOST_CONSTRUCTS) {
        let Some(outer) = facts.path(construct) else {
            continue;
        };
        let Some(cycle) = facts.plain.routes(&facts.sites, construct).path(construct) else {
            continue;
        };
        if cycles.len() == MOST_CONSTRUCTS
            || !cycles.insert(cycle.iter().copied().collect::<BTreeSet<_>>())
        {
            continue;
        }
        let rule = facts.rule_at(construct);
        let (name, shown) = match facts.sites[construct].parent {
            None => (rule.to_owned(), format!("`{rule}`")),
            Some(_) => (
                facts.tag(construct),
                format!("{} of `{rule}`", facts.excerpt(construct)),
            ),
        };
        let deep = if rules.insert(rule) {
            Rank::Core
        } else {
            Rank::Spare
        };
        for (depth, rank) in [(3, Rank::Core), (20, deep), (100, deep)] {
            let label = Label::new(
                Nesting,
                format!("{name} {depth}"),
                format!("{shown} inside itself, {depth} deep"),
            );
            suite.offer_goal(
                label.rank(rank),
                Goal::new(&[outer.clone(), cycle.repeat(depth - 1)].concat()),
            );
        }
        unbalanced(suite, construct, &[outer, cycle].concat(), &name, &shown);
    }
}

/// One construct inside another, with one closer too few and one too many.
fn unbalanced(
    suite: &mut Suite,
    construct: SiteId,
    path: &[SiteId],
    name: &str,
    shown: &str,
) -> Option<()> {
    let facts = suite.facts;
    let closer = *facts.sites[construct].inner.last()?;
    let closers = facts.sites[construct]
        .inner
        .iter()
        .rev()
        .take_while(|&&item| !facts.literal_at(item).is_empty())
        .count();
    let pieces = suite
        .derive_sensible(Goal::new(path))
        .filter(|_| closers > 0 && facts.sites[closer].is_solid)?;
    let program = suite.write(&pieces, Manner::Plain)?;
    let label = Label::new(
        Valid,
        format!("{name} in itself"),
        format!("{shown} inside another"),
    );
    let twin = suite.accept(label.rank(Rank::Reserve), suite.text(&program.words))?;
    let end = program.find(closer)?.end;
    let closing = end.checked_sub(closers)?..end;
    let label = |what| {
        Label::new(
            Nesting,
            format!("{name} closed {what}"),
            format!("{shown} inside another, and closed {what}"),
        )
    };
    suite.reject_words(label("once"), twin, &program.edited(closing.clone(), []));
    suite.reject_words(
        label("three times").rank(Rank::Usual),
        twin,
        &program.edited(end..end, program.words[closing].to_vec()),
    );
    Some(())
}

/// Whether this use of a rule has tokens of its own rule around it, and so is a place of its own.
fn is_place(facts: &GrammarFacts, site: SiteId) -> bool {
    let has_neighbour = |site: SiteId| {
        let sequence = facts.sites[site]
            .parent
            .filter(|&parent| facts.sites[parent].is_sequence());
        sequence.is_some_and(|sequence| {
            facts.sites[sequence]
                .inner
                .iter()
                .any(|&other| other != site && !facts.sites[other].nullable)
        })
    };
    facts.sites[site].called().is_some() && facts.sites.outwards(site).any(has_neighbour)
}

/// Whether this is a sequence with a keyword, a bracket or an assignment sign of its own.
fn has_own_word(facts: &GrammarFacts, site: SiteId) -> bool {
    let is_word = |&item: &SiteId| {
        facts.kind_at(item) == Some(Kind::Keyword)
            || matches!(facts.literal_at(item), "(" | "[" | "{" | ":=" | "=")
    };
    let is_operator = |&item: &SiteId| {
        facts.levels.iter().any(|level| {
            level.operands.len() == 2
                && level.rule == facts.sites[item].rule
                && facts.sites[item]
                    .terminal()
                    .is_some_and(|id| level.terminals.contains(&id))
        })
    };
    facts.sites[site].is_sequence()
        && facts.sites[site]
            .inner
            .iter()
            .any(|item| is_word(item) && !is_operator(item))
}

/// The paths from a use of a rule to each different thing that can stand there.
fn forms(facts: &GrammarFacts, place: SiteId) -> Vec<Vec<SiteId>> {
    let sites = &facts.sites;
    let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
    let mut pending = vec![vec![sites[place].inner[0]]];
    while let Some(path) = pending
        .pop()
        .filter(|_| found.len() < MOST_FORMS && seen.len() < 20 * MOST_FORMS)
    {
        let Some(&at) = path.last().filter(|&&at| seen.insert(at)) else {
            continue;
        };
        let site = &sites[at];
        let takes_tokens = |&&item: &&SiteId| {
            sites[item].is_solid && facts.plain.cost(item, facts.plain.is_wanted(item)) >= TOKEN
        };
        // Within a sequence of two or more things lie places of their own.
        if site.terminal().is_some()
            || site.is_sequence() && site.inner.iter().filter(takes_tokens).count() > 1
        {
            found.extend(site.is_solid.then_some(path));
            continue;
        }
        let is_rest_of_list = |&part: &SiteId| {
            sites[part].is_repeat()
                && sites
                    .items(sites[part].inner[0])
                    .first()
                    .is_some_and(|&first| !sites[first].is_solid)
        };
        let onward = site
            .inner
            .iter()
            .rev()
            .filter(|part| !is_rest_of_list(part));
        pending.extend(onward.map(|&part| [&path[..], &[part]].concat()));
    }
    found
}
