//! White space of every kind, and characters that belong to no token.

use crate::case::Category::Lexical;
use crate::generate::label::{Label, Rank};
use crate::generate::lexicon::Kind;
use crate::generate::program::{Spacing, Word, render};
use crate::generate::suite::Suite;
use crate::generate::twins::{Twin, Twins};

pub fn layouts(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    let Twin { case, program, .. } = twins.ordinary();
    let words = &program.words;
    let text = suite.text(words);
    let lined = |indent: &dyn Fn(&Word) -> Option<usize>| {
        suite.text(
            &words
                .iter()
                .map(|word| Word {
                    indent: indent(word),
                    ..word.clone()
                })
                .collect::<Vec<_>>(),
        )
    };
    let layouts = [
        (
            "tabs",
            "tabs in place of spaces",
            text.replace("  ", "\t").replace(' ', "\t"),
        ),
        ("crlf", "lines end with CR LF", text.replace('\n', "\r\n")),
        (
            "no final line end",
            "the last line has no line end",
            text.trim_end().to_owned(),
        ),
        (
            "blank lines",
            "a blank line after each line",
            text.replace('\n', "\n\n"),
        ),
        (
            "blank lines first",
            "blank lines before the first token",
            format!("\n\n{text}"),
        ),
        (
            "trailing spaces",
            "spaces at the end of each line",
            text.replace('\n', "  \n"),
        ),
        (
            "wide",
            "several spaces between all tokens",
            render(facts, words, Spacing::Wide),
        ),
        (
            "tight",
            "no space where none is needed",
            render(facts, words, Spacing::Tight),
        ),
        (
            "no indent",
            "every line starts in column 1",
            lined(&|word| word.indent.map(|_| 0)),
        ),
        (
            "token a line",
            "each token in column 1 of a line of its own",
            lined(&|word| {
                if facts.has_line_ends() {
                    word.indent
                } else {
                    Some(0)
                }
            }),
        ),
        (
            "one line",
            "the whole program on one line",
            lined(&|word| word.indent.filter(|_| facts.has_line_ends())),
        ),
        (
            "only white space",
            "a file of nothing but white space",
            " \n\n".to_owned(),
        ),
    ];
    for (name, about, source) in layouts.into_iter().filter(|(_, _, source)| *source != text) {
        let label = Label::new(Lexical, name, about);
        suite
            .accept(label.clone(), source.clone())
            .or_else(|| suite.reject(label, *case, source));
    }
    last_words(suite, twins);
    touching(suite, twins);
    illegal_characters(suite, twins.ordinary());
}

/// A scanner may hand on a word only when it meets the character after it, and so drop the last.
fn last_words(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    for (kind, name) in [
        (Kind::Name, "name"),
        (Kind::Integer, "number"),
        (Kind::Keyword, "keyword"),
    ] {
        let ends_so =
            |twin: &&Twin| twin.program.words.last().and_then(|it| it.kind(facts)) == Some(kind);
        if let Some(twin) = twins.all().iter().find(ends_so) {
            let label = Label::new(
                Lexical,
                format!("{name} last"),
                format!("the file ends in a {name}, with no line end"),
            );
            suite.accept(label, suite.text(&twin.program.words).trim_end().to_owned());
        } else if let Some(stray) = facts.lexicon.first(kind).filter(|_| kind != Kind::Keyword) {
            let Twin { case, program, .. } = twins.plainest();
            let label = Label::new(
                Lexical,
                format!("stray {name} last"),
                format!("a {name} follows the program, with no line end"),
            );
            suite.reject(
                label,
                *case,
                suite.text(&program.words) + facts.lexicon.text(stray),
            );
        }
    }
}

/// Each operator with no space around it, and each keyword run into the name after it.
fn touching(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    let mut seen = std::collections::BTreeSet::new();
    for spot in twins
        .spots()
        .filter(|spot| facts.kind_at(spot.site) == Some(Kind::Mark))
    {
        let mark = facts.literal_at(spot.site);
        if seen.insert(mark) && !"( ) [ ] , ; .".contains(mark) {
            let label = Label::new(
                Lexical,
                format!("tight {mark}"),
                format!(
                    "no space around the `{mark}` of `{}`",
                    facts.rule_at(spot.site)
                ),
            );
            let rank = if mark.len() > 1 || mark == "-" {
                Rank::Usual
            } else {
                Rank::Spare
            };
            let mut words = spot.twin.program.words.clone();
            let word = &mut words[spot.words.start];
            (word.hugs_previous, word.hugs_next) = (true, true);
            suite.accept(label.rank(rank), suite.text(&words));
        }
    }
    for spot in twins
        .spots()
        .filter(|spot| facts.kind_at(spot.site) == Some(Kind::Keyword))
    {
        let (program, at) = (&spot.twin.program, spot.words.start);
        let Some(next) = program
            .words
            .get(at + 1)
            .filter(|next| next.kind(facts) == Some(Kind::Name) && next.indent.is_none())
        else {
            continue;
        };
        let joined = Word::typed(facts, &format!("{}{}", program.words[at].text, next.text));
        let about = format!(
            "no space between `{}` and the name after it in `{}`",
            program.words[at].text,
            facts.rule_at(spot.site)
        );
        let label = Label::new(Lexical, format!("{} joined", facts.tag(spot.site)), about)
            .rank(Rank::Spare);
        if joined.kind(facts) == Some(Kind::Name) && joined.text.len() < 16 {
            suite.reject_words(label, spot.twin.case, &program.edited(at..at + 2, [joined]));
        }
    }
}

/// Each is put where the program would be valid without it, so that skipping it shows.
fn illegal_characters(suite: &mut Suite, twin: &Twin) {
    let facts = suite.facts;
    let count = twin.program.words.len();
    let is_illegal = |text: &&str| {
        let begins_token =
            (0..facts.grammar.terminals.len()).any(|id| facts.lexicon.text(id).starts_with(*text));
        !begins_token
            && facts
                .parser
                .scan(text)
                .first()
                .is_some_and(|token| token.terminal.is_none())
    };
    let illegal = ["?", "@", "$", "`", "!", "#", "%", "~", "\\", "|", "&"]
        .into_iter()
        .filter(is_illegal);
    let places = [
        ("in the middle", count / 2),
        ("near the end", count.saturating_sub(2)),
        ("at the end", count),
        ("at the start", 0),
        ("near the start", count / 4),
    ];
    for (turn, (text, (place, at))) in illegal.zip(places.into_iter().cycle()).enumerate() {
        let label = Label::new(
            Lexical,
            format!("illegal {text}"),
            format!("a character that is in no token, {place}"),
        );
        let rank = if turn < places.len() {
            Rank::Core
        } else {
            Rank::Spare
        };
        let mut words = twin.program.edited(at..at, [Word::typed(facts, text)]);
        words.extend(
            facts
                .lexicon
                .first(Kind::LineEnd)
                .filter(|_| at == count)
                .map(|id| Word::of(facts, id)),
        );
        suite.reject_words(label.rank(rank), twin.case, &words);
    }
}
