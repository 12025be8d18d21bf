//! Rejections of larger shape: a part missing, one too many, parts in the wrong order, input cut
//! short.

use super::terminal_spots;
use crate::case::Category::{MissingTerminal, Structure, Valid};
use crate::generate::derive::{Ending, Goal};
use crate::generate::facts::GrammarFacts;
use crate::generate::label::{Label, Rank};
use crate::generate::lexicon::Kind;
use crate::generate::program::{Manner, Program, Word};
use crate::generate::sites::{ROOT, SiteId};
use crate::generate::suite::Suite;
use crate::generate::twins::{Spot, Twins};

type Words = std::ops::Range<usize>;

pub fn phrases(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    let about = format!("an empty file is not a `{}`", facts.rule_at(ROOT));
    suite.reject(
        Label::new(Structure, "empty file", about),
        twins.plainest().case,
        String::new(),
    );

    for Spot { site, twin, words } in terminal_spots(facts, twins) {
        let Some(terminal) = facts.sites[site].terminal() else {
            continue;
        };
        let about = format!(
            "the input ends after {} in `{}`",
            facts.mention(terminal),
            facts.rule_at(site)
        );
        let rank = match facts.lexicon.kind(terminal) {
            _ if matches!(
                facts.lexicon.literal(terminal),
                "(" | "[" | "{" | ":=" | "=" | "+" | "then" | "begin"
            ) =>
            {
                Rank::Core
            }
            Kind::Keyword | Kind::Mark => Rank::Usual,
            _ => Rank::Spare,
        };
        let label =
            Label::new(Structure, format!("ends after {}", facts.tag(site)), about).rank(rank);
        suite.reject_words(label, twin.case, &twin.program.words[..words.end]);
    }

    let is_item = |spot: &Spot| {
        facts.sites[spot.site]
            .parent
            .is_some_and(|parent| facts.sites[parent].is_sequence())
    };
    for Spot { site, twin, words } in twins.spots().filter(is_item) {
        let program = &twin.program;
        let (name, tag, rule, place) = (
            facts.headword(site),
            facts.tag(site),
            facts.rule_at(site),
            facts.whereabouts(site),
        );
        let before = facts
            .sites
            .before(site)
            .last()
            .and_then(|&before| beside(program, before, words.start));
        if let Some(called) = facts.sites[site].called() {
            let is_token = words.len() == 1 && facts.lists.joint(called).is_none();
            let label = Label::new(
                if is_token { MissingTerminal } else { Structure },
                format!("no {tag}"),
                format!("`{name}` is missing {place}"),
            );
            suite.reject_words(label, twin.case, &program.edited(words.clone(), []));

            let label = Label::new(
                Structure,
                format!("{tag} twice"),
                format!("a second `{name}` {place}"),
            );
            let rank = if is_token { Rank::Spare } else { Rank::Usual };
            suite.reject_words(
                label.rank(rank),
                twin.case,
                &twice(facts, program, words.clone()),
            );

            if let Some(lead) = before.clone().filter(|lead| {
                program.words[lead.start].kind(facts) == Some(Kind::Keyword) && lead.len() == 1
            }) {
                let keyword = &program.words[lead.start].text;
                let label = Label::new(
                    Structure,
                    format!("no {rule} {keyword} part"),
                    format!("`{rule}` lacks both `{keyword}` and its `{name}`"),
                );
                suite.reject_words(
                    label.rank(Rank::Usual),
                    twin.case,
                    &program.edited(lead.start..words.end, []),
                );
            }
        }
        if let Some(first) = before.filter(|_| facts.sites[site].is_solid) {
            let label = Label::new(
                Structure,
                format!("{tag} too early"),
                format!("`{name}` comes one place too early; it belongs {place}"),
            );
            let rank =
                if facts.sites.before(site).len() == 1 && facts.sites[site].terminal().is_some() {
                    Rank::Usual
                } else {
                    Rank::Spare
                };
            suite.reject_words(label.rank(rank), twin.case, &swapped(program, first, words));
        }
    }
}

/// Optional parts: all at once, in the wrong order, and each twice.
pub fn order(suite: &mut Suite, _: &Twins) {
    let facts = suite.facts;
    for sequence in suite
        .sites()
        .filter(|&site| facts.sites[site].is_sequence())
    {
        let items = &facts.sites[sequence].inner;
        let is_optional = |&index: &usize| {
            facts.sites[items[index]].may_be_skipped() && facts.sites[items[index]].is_solid
        };
        let optional: Vec<usize> = (0..items.len()).filter(is_optional).collect();
        if optional.len() < 2
            && optional
                .iter()
                .all(|&index| facts.sites[items[index]].is_repeat())
        {
            continue;
        }
        let rule = facts.rule_at(sequence);
        let Some(path) = facts.path(sequence) else {
            continue;
        };
        let pieces = suite.derive_sensible(Goal {
            ending: Ending::Every,
            ..Goal::new(&path)
        });
        let Some(program) = pieces.and_then(|pieces| suite.write(&pieces, Manner::Plain)) else {
            continue;
        };
        let label = Label::new(
            Valid,
            format!("{rule} in full"),
            format!("`{rule}` with every optional part"),
        );
        let rank = if optional.len() > 1 {
            Rank::Core
        } else {
            Rank::Reserve
        };
        let Some(twin) = suite.accept(label.rank(rank), suite.text(&program.words)) else {
            continue;
        };
        for &index in &optional {
            let Some(part) = program.part(index + 1) else {
                continue;
            };
            let (tag, shown) = (facts.tag(items[index]), facts.excerpt(items[index]));
            let label = Label::new(
                Structure,
                format!("{tag} part twice"),
                format!("{shown} twice in `{rule}`"),
            );
            suite.reject_words(label, twin, &twice(facts, &program, part.clone()));
            if let Some(earlier) = program
                .part(index)
                .filter(|_| index > 0 && facts.sites[items[index - 1]].nullable)
            {
                let about = format!(
                    "{shown} before {} in `{rule}`",
                    facts.excerpt(items[index - 1])
                );
                suite.reject_words(
                    Label::new(Structure, format!("{tag} part too early"), about),
                    twin,
                    &swapped(&program, earlier, part),
                );
            }
        }
    }
}

/// The words that a site gave, if they end at `end`.
fn beside(program: &Program, site: SiteId, end: usize) -> Option<Words> {
    let word = end
        .checked_sub(1)
        .filter(|&at| program.words[at].site == Some(site))
        .map(|at| at..end);
    word.or_else(|| {
        program
            .phrases
            .iter()
            .find(|phrase| phrase.site == site && phrase.words.end == end)
            .map(|phrase| phrase.words.clone())
    })
}

/// A name that the first copy declares is changed in the second, so that none is declared twice.
fn twice(facts: &GrammarFacts, program: &Program, part: Words) -> Vec<Word> {
    let mut copy = program.words[part.clone()].to_vec();
    let is_unused = |text: &&String| program.words.iter().all(|word| word.text != **text);
    for (index, word) in copy.iter_mut().enumerate() {
        let next = program
            .words
            .get(part.start + index + 1)
            .map_or("", |next| next.text.as_str());
        if let Some(name) = word
            .terminal
            .filter(|&id| facts.lexicon.kind(id) == Kind::Name && matches!(next, ":" | "," | "="))
        {
            let other = facts
                .lexicon
                .lexemes(name)
                .iter()
                .filter(is_unused)
                .nth(index);
            word.text = other.unwrap_or(&word.text).clone();
        }
    }
    program.edited(part.end..part.end, copy)
}

/// Two runs of words in each other's places, with the lines starting where they did.
fn swapped(program: &Program, first: Words, second: Words) -> Vec<Word> {
    let words = &program.words;
    let moved = |part: &Words, to: &Words| {
        let mut moved = words[part.clone()].to_vec();
        moved[0].indent = words[to.start].indent;
        moved
    };
    [
        &words[..first.start],
        &moved(&second, &first),
        &words[first.end..second.start],
        &moved(&first, &second),
        &words[second.end..],
    ]
    .concat()
}
