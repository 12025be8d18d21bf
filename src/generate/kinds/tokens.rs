//! Rejections that differ from their twins in one token: missing, extra, misspelled or mistaken.

use super::{is_closer, leads_its_choice, terminal_spots};
use crate::case::Category::{
    ExtraTerminal, Lexical, MissingTerminal, MisspelledKeyword, WrongOperator,
};
use crate::generate::label::{Label, Rank};
use crate::generate::lexicon::Kind;
use crate::generate::program::Word;
use crate::generate::sites::ROOT;
use crate::generate::suite::Suite;
use crate::generate::twins::{Spot, Twins};

/// Each mark or keyword, then what people write for it by mistake, the likeliest first. Three
/// spaces part one entry from the next.
const LOOK_ALIKES: &str = "\
    := = : == =:   = := == =>   == = === :=   <> != >< #   != <> =! #   # <> != ~=   \
    <= =< <<   >= => >>   < <<   > >>   += =+   -= =-   *= =*   /= =/   * **   / div %   ^ **   \
    \\ %   && & and   & && and   and && &   or || |   || | or   not ! ~   ! not ~   ~ ! not   \
    div %   mod %   % mod   , ; .   ; , :   : ; =   . ; ,   ( [ {   ) ] }   [ ( {   ] ) }   \
    { ( begin   } ) end   then do   do then   of do   to until   until while   else then   \
    endif end   begin {   end }   elsif elseif   elseif elsif";

pub fn missing(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    for Spot { site, twin, words } in terminal_spots(facts, twins) {
        let Some(terminal) = facts.sites[site].terminal() else {
            continue;
        };
        let about = format!(
            "{} is missing {}",
            facts.mention(terminal),
            facts.whereabouts(site)
        );
        suite.reject_words(
            Label::new(MissingTerminal, facts.tag(site), about),
            twin.case,
            &twin.program.edited(words, []),
        );
    }
}

pub fn extra(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    let separators: Vec<Word> = [";", ","]
        .into_iter()
        .filter_map(|mark| facts.lexicon.find(mark))
        .map(|id| Word::of(facts, id))
        .collect();
    let line_end = facts
        .lexicon
        .first(Kind::LineEnd)
        .map(|id| Word::of(facts, id));
    for Spot { site, twin, words } in terminal_spots(facts, twins) {
        let (word, rule, tag) = (
            &twin.program.words[words.start],
            facts.rule_at(site),
            facts.tag(site),
        );
        let Some(terminal) = word.terminal else {
            continue;
        };
        let shown = facts.mention(terminal);
        let mut insert = |label: Label, at: usize, new: &Word| {
            suite.reject_words(
                label,
                twin.case,
                &twin.program.edited(at..at, [new.inline()]),
            );
        };
        let rank = if facts.lexicon.kind(terminal) == Kind::Mark {
            Rank::Core
        } else {
            Rank::Usual
        };
        insert(
            Label::new(
                ExtraTerminal,
                format!("{tag} twice"),
                format!("{shown} twice in `{rule}`"),
            )
            .rank(rank),
            words.end,
            word,
        );

        let text = word.literal(facts);
        // A parser may read the head of a loop with its routine for statements, which takes a `;`.
        let follows_a_value = words
            .start
            .checked_sub(1)
            .and_then(|at| twin.program.words[at].kind(facts))
            .is_some_and(Kind::is_value);
        let is_inner = facts
            .sites
            .outwards(site)
            .any(|it| !facts.sites.before(it).is_empty());
        let closes = is_closer(text)
            || word.kind(facts) == Some(Kind::Keyword)
                && word.indent.is_none()
                && is_inner
                && follows_a_value;
        let opens = matches!(text, "(" | "[" | "{" | "begin");
        for separator in separators.iter().filter(|_| closes || opens) {
            let (side, at) = if closes {
                ("before", words.start)
            } else {
                ("after", words.end)
            };
            let about = format!(
                "a stray `{}` {side} the {shown} of `{rule}`",
                separator.text
            );
            let is_likely = (separator.text == ",") == matches!(text, "(" | ")" | "[" | "]")
                || separators.len() == 1 && text == "}";
            let rank = if !is_likely {
                Rank::Spare
            } else if closes {
                Rank::Core
            } else {
                Rank::Usual
            };
            insert(
                Label::new(
                    ExtraTerminal,
                    format!("{} {side} {tag}", separator.text),
                    about,
                )
                .rank(rank),
                at,
                separator,
            );
        }
        if let Some(line_end) = line_end
            .as_ref()
            .filter(|_| !facts.lexicon.kind(terminal).is_value())
        {
            let label = Label::new(
                ExtraTerminal,
                format!("line end after {tag}"),
                format!("a line end after the {shown} of `{rule}`"),
            );
            insert(
                label.rank(if text == "=" || text == "+" {
                    Rank::Usual
                } else {
                    Rank::Spare
                }),
                words.end,
                line_end,
            );
        }
    }
    around_the_program(suite, twins);
}

fn around_the_program(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    let start = facts.rule_at(ROOT);
    let values = [Kind::Name, Kind::Integer]
        .into_iter()
        .filter_map(|kind| facts.lexicon.first(kind));
    let marks = [";", ")", "}", "]", ".", ",", "end", "else"]
        .into_iter()
        .filter_map(|mark| facts.lexicon.find(mark));
    for (turn, terminal) in values.chain(marks).enumerate() {
        let twin = if turn % 2 == 0 {
            twins.ordinary()
        } else {
            twins.plainest()
        };
        let (words, name) = (
            &twin.program.words,
            facts.grammar.terminals[terminal].name(),
        );
        let stray = Word {
            indent: words.first().and_then(|first| first.indent),
            ..Word::of(facts, terminal)
        };
        let ending = facts
            .lexicon
            .first(Kind::LineEnd)
            .map(|id| Word::of(facts, id));
        let after: Vec<Word> = words
            .iter()
            .cloned()
            .chain([stray.clone()])
            .chain(ending)
            .collect();
        let about = format!("{} after the end of `{start}`", facts.mention(terminal));
        suite.reject_words(
            Label::new(ExtraTerminal, format!("{name} after the end"), about),
            twin.case,
            &after,
        );
        let about = format!("{} before the start of `{start}`", facts.mention(terminal));
        let label = Label::new(ExtraTerminal, format!("{name} before the start"), about);
        suite.reject_words(
            label.rank(if turn < 3 { Rank::Usual } else { Rank::Spare }),
            twin.case,
            &twin.program.edited(0..0, [stray]),
        );
    }
    let twin = twins.plainest();
    let label = Label::new(
        ExtraTerminal,
        "second program",
        format!("a second `{start}` after the end of the first"),
    );
    suite.reject(label, twin.case, suite.text(&twin.program.words).repeat(2));
}

pub fn misspelled(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    let mut seen = std::collections::BTreeSet::new();
    for Spot { site, twin, words } in twins
        .spots()
        .filter(|spot| facts.kind_at(spot.site) == Some(Kind::Keyword))
    {
        let keyword = &twin.program.words[words.start].text;
        let letters: Vec<char> = keyword.chars().collect();
        let (last, middle) = (letters.len() - 1, letters.len() / 2);
        let mut swapped = letters.clone();
        swapped.swap(middle.saturating_sub(1), middle);
        let other_case = if letters[0].is_uppercase() {
            keyword.to_lowercase()
        } else {
            keyword.to_uppercase()
        };
        let slips = [
            (
                "letters swapped",
                "with two letters swapped",
                swapped.into_iter().collect(),
            ),
            (
                "letter added",
                "with a letter added",
                format!("{keyword}{}", letters[last]),
            ),
            (
                "cut short",
                "without its last letter",
                letters[..last].iter().collect(),
            ),
            ("other case", "in the other case", other_case),
        ];
        let is_slip = |text: &str| {
            !text.is_empty() && Word::typed(facts, text).kind(facts) != Some(Kind::Keyword)
        };
        let mut slips: Vec<_> = slips
            .into_iter()
            .filter(|(_, _, text)| is_slip(text))
            .collect();
        let turn = seen.len().checked_rem(slips.len()).unwrap_or(0);
        slips.rotate_left(turn);
        let ranks = [Rank::Core, Rank::Usual, Rank::Spare, Rank::Spare];
        for ((name, how, text), rank) in slips
            .into_iter()
            .zip(ranks)
            .take(if seen.insert(keyword) { 4 } else { 1 })
        {
            let about = format!("`{keyword}` {how}, in `{}`", facts.rule_at(site));
            let label = Label::new(
                MisspelledKeyword,
                format!("{} {name}", facts.tag(site)),
                about,
            )
            .rank(rank);
            suite.reject_words(
                label,
                twin.case,
                &twin
                    .program
                    .edited(words.clone(), [Word::typed(facts, &text)]),
            );
        }
    }
}

pub fn mistaken(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    for Spot { site, twin, words } in twins
        .spots()
        .filter(|spot| !facts.literal_at(spot.site).is_empty())
    {
        let (word, rule, tag) = (
            &twin.program.words[words.start],
            facts.rule_at(site),
            facts.tag(site),
        );
        let mut replace = |label: Label, text: &str| {
            let new = Word {
                hugs_next: word.hugs_next,
                ..Word::typed(facts, text)
            };
            suite.reject_words(label, twin.case, &twin.program.edited(words.clone(), [new]))
        };
        let mut ranks = [Rank::Core, Rank::Usual].into_iter();
        let mut rank = ranks.next();
        for text in look_alikes(&word.text) {
            let label = Label::new(
                WrongOperator,
                format!("{tag} as {text}"),
                format!("`{text}` for `{}` in `{rule}`", word.text),
            );
            if replace(label.rank(rank.unwrap_or(Rank::Spare)), &text).is_some() {
                rank = ranks.next();
            }
        }
        if word.kind(facts) != Some(Kind::Mark) {
            continue;
        }
        // A parser that steps over a separator without looking at it takes anything there.
        let name = facts
            .lexicon
            .first(Kind::Name)
            .or_else(|| facts.lexicon.first(Kind::Integer));
        if let Some(name) = name.filter(|_| leads_its_choice(facts, site)) {
            let about = format!(
                "{} in place of `{}` in `{rule}`",
                facts.mention(name),
                word.text
            );
            let rank = if word.text == "," {
                Rank::Core
            } else {
                Rank::Spare
            };
            let label = Label::new(
                WrongOperator,
                format!("{tag} as {}", facts.grammar.terminals[name].name()),
                about,
            );
            replace(label.rank(rank), facts.lexicon.text(name));
        }
        if let Some((cut, _)) = word.text.char_indices().nth(1) {
            let label = Label::new(
                Lexical,
                format!("{tag} split"),
                format!("a space inside the `{}` of `{rule}`", word.text),
            );
            replace(
                label,
                &format!("{} {}", &word.text[..cut], &word.text[cut..]),
            );
        }
    }
}

/// A keyword where an operand belongs after a sign, which a parser may step over unseen.
pub fn keywords_for_operands(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    let Some(keyword) = facts
        .lexicon
        .find("begin")
        .or(facts.lexicon.first(Kind::Keyword))
    else {
        return;
    };
    for Spot { site, twin, words } in terminal_spots(facts, twins) {
        let is_value = |at: usize| {
            twin.program
                .words
                .get(at)
                .and_then(|it| it.kind(facts))
                .is_some_and(Kind::is_value)
        };
        let is_sign = matches!(facts.literal_at(site), "+" | "-" | "!" | "~" | "not")
            && !words.start.checked_sub(1).is_some_and(is_value);
        if is_sign && is_value(words.end) {
            let about = format!(
                "{} in place of the operand after the `{}` of `{}`",
                facts.mention(keyword),
                facts.literal_at(site),
                facts.rule_at(site)
            );
            let label = Label::new(
                WrongOperator,
                format!("keyword after {}", facts.tag(site)),
                about,
            );
            suite.reject_words(
                label,
                twin.case,
                &twin
                    .program
                    .edited(words.end..words.end + 1, [Word::of(facts, keyword)]),
            );
        }
    }
}

/// In the case of the text itself.
pub fn look_alikes(text: &str) -> Vec<String> {
    let key = text.to_lowercase();
    let row = LOOK_ALIKES
        .split("   ")
        .find_map(|row| row.strip_prefix(&key)?.strip_prefix(' '));
    let cased = |other: &str| {
        if text.starts_with(char::is_uppercase) {
            other.to_uppercase()
        } else {
            other.to_owned()
        }
    };
    row.into_iter()
        .flat_map(|row| row.split(' '))
        .map(cased)
        .collect()
}
