//! Valid programs: longer lists, the oddities that other cases avoid, and some made at random.

use super::is_closer;
use crate::case::Category::Valid;
use crate::generate::derive::{self, Ending, Goal};
use crate::generate::label::{Label, Rank};
use crate::generate::program::{Manner, Program, Word};
use crate::generate::sites::ROOT;
use crate::generate::suite::Suite;
use crate::generate::twins::{Spot, Twins};

const RANDOM_PROGRAMS: usize = 8;

/// Each repetition several times round.
pub fn lists(suite: &mut Suite, _: &Twins) {
    let facts = suite.facts;
    for site in suite.sites().filter(|&site| facts.sites[site].is_repeat()) {
        let Some(path) = facts.path(site) else {
            continue;
        };
        let long = if facts.lists.has_lines(site) {
            Rank::Usual
        } else {
            Rank::Spare
        };
        for (rounds, rank) in [(3, Rank::Core), (25, long)] {
            let about = format!(
                "{} {rounds} times round in `{}`",
                facts.excerpt(site),
                facts.rule_at(site)
            );
            let label =
                Label::new(Valid, format!("{} {rounds} times", facts.tag(site)), about).rank(rank);
            suite.offer_goal(
                label,
                Goal {
                    ending: Ending::Times(rounds),
                    ..Goal::new(&path)
                },
            );
        }
    }
}

/// Each thing that may be left out though a reader would expect it, left out.
pub fn oddities(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    let start = facts.rule_at(ROOT);
    suite.accept(
        Label::new(
            Valid,
            "empty file",
            format!("an empty file is a whole `{start}`"),
        ),
        String::new(),
    );
    for site in suite.sites().filter(|&site| facts.plain.is_wanted(site)) {
        let Some(mut pieces) = facts
            .path(site)
            .and_then(|path| suite.derive_sensible(Goal::new(&path)))
        else {
            continue;
        };
        pieces.retain(|piece| piece.part == 0);
        let about = format!(
            "nothing for {} {}",
            facts.excerpt(site),
            facts.whereabouts(site)
        );
        if let Some(program) = suite.write(&pieces, Manner::Plain) {
            suite.offer(
                Label::new(Valid, format!("{} empty", facts.tag(site)), about),
                &program,
            );
        }
    }
    for Spot { site, twin, words } in twins
        .spots()
        .filter(|spot| facts.sites[spot.site].terminal().is_some())
    {
        let (program, at) = (&twin.program, words.start);
        let word = &program.words[at];
        if word.text == ";" {
            let label = Label::new(
                Valid,
                format!("{} twice", facts.tag(site)),
                format!("a second `;` {}", facts.whereabouts(site)),
            );
            suite.accept(label, suite.text(&program.edited(at..at, [word.inline()])));
        } else if let Some(previous) = program.words[..at].last() {
            let (how, edited) = match &*previous.text {
                ";" if previous.is_added => ("no", program.edited(at - 1..at, [])),
                _ if word.indent.is_some() && is_closer(word.literal(facts)) => {
                    ("a", program.edited(at..at, [Word::typed(facts, ";")]))
                }
                _ => continue,
            };
            let about = format!(
                "{how} `;` before the `{}` of `{}`",
                word.text,
                facts.rule_at(site)
            );
            suite.accept(
                Label::new(Valid, format!("{how} ; before {}", facts.tag(site)), about),
                suite.text(&edited),
            );
            // The first item of a list is often read by code of its own.
            let opener = facts
                .sites
                .before(site)
                .first()
                .and_then(|&it| program.find(it));
            if let Some(first) =
                opener.and_then(|it| (it.end..at).find(|&it| program.words[it].text == ";"))
            {
                let about = format!(
                    "one item, and no `;`, before the `{}` of `{}`",
                    word.text,
                    facts.rule_at(site)
                );
                let label = Label::new(Valid, format!("one before {}", facts.tag(site)), about);
                suite.accept(label, suite.text(&program.edited(first..at, [])));
            }
        }
    }
}

pub fn random(suite: &mut Suite, _: &Twins) {
    for number in 1..=RANDOM_PROGRAMS {
        let Some(program) = random_program(suite, 20 + 10 * number) else {
            continue;
        };
        let about = format!("a random `{}`", suite.facts.rule_at(ROOT));
        let rank = if number % 2 == 0 {
            Rank::Core
        } else {
            Rank::Usual
        };
        suite.offer(
            Label::new(Valid, format!("random {number}"), about).rank(rank),
            &program,
        );
    }
}

/// A program of about `size` tokens, with types that fit if it has any.
pub fn random_program(suite: &mut Suite, size: usize) -> Option<Program> {
    let mut best: Option<Program> = None;
    for _ in 0..60 {
        suite.spend(size / 4)?;
        let Some(pieces) = derive::random(suite.facts, &mut suite.dice, size) else {
            continue;
        };
        if pieces.len() > 3 * size
            || best
                .as_ref()
                .is_some_and(|best| best.words.len() >= pieces.len())
        {
            continue;
        }
        let program = suite
            .write(&pieces, Manner::Plain)
            .filter(|program| program.is_sensible && !program.is_ambiguous);
        best = program.or(best);
        if best.as_ref().is_some_and(|best| best.words.len() >= size) {
            break;
        }
    }
    best
}
