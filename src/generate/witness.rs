//! Adds a case for each faulty parser that the suite would let through.

use super::derive::Piece;
use super::dice::Dice;
use super::facts::GrammarFacts;
use super::label::{Label, Rank};
use super::program::{self, Manner, Program, Spacing, Word};
use super::suite::{CaseId, MOST_SITES, Suite};
use super::twins::{Spot, Twins};
use crate::case::{Category, Draft};
use crate::grammar::faults::{
    Change, Edit, Fault, Faults, Precision, Regrouping, ScannedCase, Witness,
};
use crate::grammar::{Expr, Parser, TerminalId};

/// One part in this many of the budget is held back for these cases.
const RESERVE: usize = 20;

/// Ways to write a row of terminals, valid or not, the most natural first. Declaring its names may
/// change what a row shows, so the last way adds nothing.
pub fn spellings(
    parser: &Parser,
    separators: super::Separators,
    terminals: &[TerminalId],
) -> Vec<String> {
    let style = super::Style {
        separators,
        ..Default::default()
    };
    let (facts, mut dice) = (
        GrammarFacts::new(parser, &style, &[]),
        Dice::new(super::DEFAULT_SEED),
    );
    let valid = nearest_valid(&facts, terminals);
    let written = [Manner::AsDerived, Manner::Bare]
        .into_iter()
        .filter_map(|manner| {
            let program = Program::new(&facts, &mut dice, valid.as_ref()?, manner)?;
            Some(turned_into(&facts, &program, terminals))
        });
    let bare = terminals
        .iter()
        .map(|&terminal| Word::of(&facts, terminal))
        .collect();
    written
        .chain([bare])
        .map(|words| program::render(&facts, &words, Spacing::Usual))
        .collect()
}

pub fn top_up(suite: &mut Suite, twins: &Twins) {
    suite.keep_best(suite.options.style.budget / RESERVE);
    let parser = suite.facts.parser;
    let scanned = |draft: &Draft| {
        let counts = draft.category != Category::Recovery;
        counts.then(|| {
            ScannedCase::new(
                parser,
                &draft.source,
                Precision::Line,
                draft.category.is_about_trees(),
            )
        })
    };
    let faults = Faults::new(parser);
    // A grammar that is only sampled has more faults than any suite within the budget could catch.
    let basic = if suite.facts.sites.ids().len() <= MOST_SITES {
        faults.basic()
    } else {
        Vec::new()
    };
    let kept = suite
        .options
        .existing
        .iter()
        .chain(suite.drafts(true).map(|(_, draft)| draft));
    let scanned_cases: Vec<ScannedCase> = kept
        .filter(|_| !basic.is_empty())
        .filter_map(scanned)
        .collect();
    let survivors = faults.survivors(&basic, &scanned_cases);

    let spares = suite.drafts(false).filter(|_| !survivors.is_empty());
    let spares: Vec<(CaseId, ScannedCase)> = spares
        .filter_map(|(case, draft)| Some((case, scanned(draft)?)))
        .collect();
    let mut added: Vec<ScannedCase> = Vec::new();
    for survivor in survivors
        .iter()
        .filter(|survivor| !survivor.witnesses.is_empty())
    {
        let variant = faults.variant(&survivor.fault);
        let catches = |scanned: &ScannedCase| scanned.catches(&variant.react(scanned));
        if suite.room() < 2 || added.iter().any(catches) {
            continue;
        }
        // A case that was on offer anyway is plainer than one found by search.
        let spare = spares
            .iter()
            .filter(|(_, scanned)| catches(scanned))
            .min_by_key(|(case, scanned)| (suite.is_senseless(*case), scanned.tokens.len()));
        let found = spare.map(|&(case, _)| case).or_else(|| {
            let case = edit_of_twin(suite, twins, &survivor.fault)?;
            scanned(suite.draft(case))
                .is_some_and(|scanned| catches(&scanned))
                .then_some(case)
        });
        let found = found.or_else(|| {
            survivor.witnesses.iter().find_map(|witness| {
                let label = label(suite.facts, &faults, &survivor.fault, witness);
                [Manner::Plain, Manner::AsDerived, Manner::Bare]
                    .into_iter()
                    .find_map(|manner| {
                        let case = offer(suite, twins, label.clone(), witness, manner)?;
                        scanned(suite.draft(case))
                            .is_some_and(|scanned| catches(&scanned))
                            .then_some(case)
                    })
            })
        });
        if let Some(case) = found {
            suite.keep(case);
            added.extend(scanned(suite.draft(case)));
        }
    }
    suite.keep_best(0);
}

/// The twin for the faulty place, with what the fault would take there in place of what is right.
fn edit_of_twin(suite: &mut Suite, twins: &Twins, fault: &Fault) -> Option<CaseId> {
    let facts = suite.facts;
    let Fault::Edit(Edit {
        rule, path, change, ..
    }) = fault
    else {
        return None;
    };
    let body = facts.sites.outwards(facts.sites.symbol(*rule, 0)?).last()?;
    let site = path.iter().try_fold(body, |site, &child| {
        facts.sites[site].inner.get(child).copied()
    })?;
    let Spot { twin, words, .. } = twins.spot(site)?;
    let (old, tag, place) = (
        facts.headword(site),
        facts.tag(site),
        facts.whereabouts(site),
    );
    let (label, new) = match change {
        Change::Replaced(Expr::Terminal(new)) | Change::AlsoTakes(Expr::Terminal(new)) => {
            let name = format!("{tag} as {}", facts.grammar.terminals[*new].name());
            let about = format!("{} for `{old}` {place}", facts.mention(*new));
            (
                Label::new(Category::WrongOperator, name, about),
                Some(Word::of(facts, *new)),
            )
        }
        Change::Dropped | Change::MadeOptional => (
            Label::new(
                Category::MissingTerminal,
                format!("no {tag}"),
                format!("`{old}` is missing {place}"),
            ),
            None,
        ),
        _ => return None,
    };
    suite.reject_words(
        label.rank(Rank::Reserve),
        twin.case,
        &twin.program.edited(words, new),
    )
}

fn label(facts: &GrammarFacts, faults: &Faults, fault: &Fault, witness: &Witness) -> Label {
    let rule = &facts.grammar.rules[faults.rule(fault)].name;
    let (category, about) = match fault {
        Fault::Regrouped(Regrouping::Flipped(_)) | Fault::FarElse(_) => (
            Category::Associativity,
            format!("which way `{rule}` groups"),
        ),
        Fault::Regrouped(_) => (Category::Precedence, format!("how tightly `{rule}` binds")),
        _ if witness.valid => (Category::Valid, format!("a less usual form of `{rule}`")),
        _ => (
            Category::Structure,
            format!("something that `{rule}` nearly allows"),
        ),
    };
    let part = if let Fault::Edit(edit) = fault {
        facts.grammar.show(&edit.part(facts.grammar))
    } else {
        String::new()
    };
    let about = if part.is_empty() || part.len() > 60 {
        about
    } else {
        format!("{about}, at `{part}`")
    };
    Label::new(category, format!("{rule} corner"), about).rank(Rank::Reserve)
}

fn offer(
    suite: &mut Suite,
    twins: &Twins,
    label: Label,
    witness: &Witness,
    manner: Manner,
) -> Option<CaseId> {
    let facts = suite.facts;
    let is_about_trees = label.category.is_about_trees();
    // Grouping shows in a parser's output only by the names and numbers in it.
    if is_about_trees
        && witness
            .terminals
            .iter()
            .filter(|&&id| facts.lexicon.kind(id).is_value())
            .count()
            < 2
    {
        return None;
    }
    let manner = if is_about_trees {
        Manner::Distinct
    } else {
        manner
    };
    let near =
        nearest_valid(facts, &witness.terminals).and_then(|valid| suite.write(&valid, manner));
    if witness.valid {
        return suite.accept(label, suite.text(&near?.words));
    }
    let twin_label = Label::new(
        Category::Valid,
        format!("{} twin", label.name),
        "the valid program nearest to a corner case",
    );
    let twin = near
        .as_ref()
        .and_then(|near| suite.accept(twin_label.rank(Rank::Reserve), suite.text(&near.words)));
    let words = turned_into(
        facts,
        near.as_ref().unwrap_or(&twins.plainest().program),
        &witness.terminals,
    );
    suite.reject_words(label, twin.unwrap_or(twins.plainest().case), &words)
}

/// The row itself if it is valid, or else a valid one that differs from it in one short stretch.
fn nearest_valid(facts: &GrammarFacts, terminals: &[TerminalId]) -> Option<Vec<Piece>> {
    let pieces = |terminals: &[TerminalId]| {
        terminals
            .iter()
            .map(|&terminal| Piece { terminal, part: 1 })
            .collect()
    };
    let Err(error) = facts.parser.check_terminals(terminals) else {
        return Some(pieces(terminals));
    };
    let insertions =
        || std::iter::once(None).chain((0..facts.grammar.terminals.len().min(200)).map(Some));
    let stretches = (0..12).flat_map(|length| {
        (error.saturating_sub(length + 2)..=error)
            .rev()
            .map(move |start| start..start + length)
    });
    let edits = stretches
        .filter(|old| old.end <= terminals.len())
        .flat_map(|old| {
            let choices = if old.len() < 2 { usize::MAX } else { 1 };
            insertions().take(choices).map(move |new| {
                [
                    &terminals[..old.start],
                    new.as_slice(),
                    &terminals[old.end..],
                ]
                .concat()
            })
        });
    edits
        .into_iter()
        .find(|edited| facts.parser.check_terminals(edited).is_ok())
        .map(|valid| pieces(&valid))
}

/// The program with the stretch in which it differs from a row of terminals replaced by that row's.
fn turned_into(facts: &GrammarFacts, program: &Program, terminals: &[TerminalId]) -> Vec<Word> {
    let derived: Vec<usize> = (0..program.words.len())
        .filter(|&at| !program.words[at].is_added)
        .collect();
    let is_same =
        |&(&at, &terminal): &(&usize, &TerminalId)| program.words[at].terminal == Some(terminal);
    let head = derived.iter().zip(terminals).take_while(is_same).count();
    let tail = derived[head..]
        .iter()
        .rev()
        .zip(terminals[head..].iter().rev())
        .take_while(is_same)
        .count();
    let start = head.checked_sub(1).map_or(0, |last| derived[last] + 1);
    let old = match derived[head..derived.len() - tail] {
        [] => start..start,
        [only] => only..only + 1,
        [first, .., last] => first..last + 1,
    };
    program.edited(
        old,
        terminals[head..terminals.len() - tail]
            .iter()
            .map(|&terminal| Word::of(facts, terminal)),
    )
}
