//! Each kind of comment, in each kind of place.

use crate::case::Category::Lexical;
use crate::generate::Feature;
use crate::generate::label::{Label, Rank};
use crate::generate::lexicon::Kind;
use crate::generate::program::Word;
use crate::generate::suite::Suite;
use crate::generate::twins::Twins;
use crate::grammar::Comment;

pub fn each_kind(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    let twin = twins.ordinary();
    let text = suite.text(&twin.program.words);
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let (head, tail) = lines.split_at(lines.len().div_ceil(2));
    let (head, tail) = (head.concat(), tail.concat());
    let keyword = facts
        .lexicon
        .first(Kind::Keyword)
        .map_or("this", |id| facts.lexicon.text(id));
    let graded = suite.grades(Feature::Comments);
    for Comment {
        open,
        close,
        nested,
    } in facts.grammar.comments.iter().filter(|_| graded).take(4)
    {
        let end = close
            .as_ref()
            .map_or(String::new(), |close| format!(" {close}"));
        let comment = |inside: &str| format!("{open} {inside}{end}");
        let own_line = |line: String| format!("{head}  {line}\n{tail}");
        let mut valid = vec![
            (
                "own line",
                "on a line of its own",
                own_line(comment("a note")),
            ),
            (
                "after code",
                "after the code of a line",
                format!("{} {}\n{tail}", head.trim_end(), comment("a note")),
            ),
            (
                "first",
                "before the first token",
                format!("{}\n{text}", comment("a note")),
            ),
            (
                "last",
                "after the last token",
                format!("{text}{}\n", comment("a note")),
            ),
            (
                "at the very end",
                "at the very end, with no line end after it",
                format!("{text}{}", comment("a note")),
            ),
            (
                "holding anything",
                "that holds a keyword and characters that are in no token",
                own_line(comment(&format!("{keyword} costs $5?"))),
            ),
            (
                "empty",
                "that is empty",
                own_line(format!("{open}{}", close.as_deref().unwrap_or_default())),
            ),
            (
                "two",
                "straight after another",
                own_line(format!("{}\n  {}", comment("one"), comment("two"))),
            ),
        ];
        let mut invalid = Vec::new();
        if let Some(close) = close {
            let middle = twin.program.words.len() / 2;
            let between = twin
                .program
                .edited(middle..middle, [Word::typed(facts, &comment("a note"))]);
            let halves: String = close.chars().flat_map(|half| [half, ' ']).collect();
            valid.push((
                "two lines",
                "that runs over two lines",
                own_line(comment("a note\n    and more")),
            ));
            valid.push(("between tokens", "between two tokens", suite.text(&between)));
            valid.push((
                "holding half its end",
                "that holds the characters of its end, apart",
                own_line(comment(halves.trim_end())),
            ));
            invalid.push((
                "unclosed",
                "that is never closed",
                own_line(format!("{open} a note")),
            ));
            invalid.push((
                "unclosed at the end",
                "that is opened after the last token and never closed",
                format!("{text}{open} a note\n"),
            ));
            let (inner, opened) = (
                own_line(comment(&format!("one {} three", comment("two")))),
                own_line(comment(&format!("one {open} two"))),
            );
            let (good, bad) = if *nested {
                (&mut valid, &mut invalid)
            } else {
                (&mut invalid, &mut valid)
            };
            good.push(("nested", "with another inside it", inner));
            bad.push((
                "opened twice",
                "that is opened twice and closed once",
                opened,
            ));
        }
        let label = |name, how| {
            Label::new(
                Lexical,
                format!("comment {open} {name}"),
                format!("a `{open}` comment {how}"),
            )
        };
        for (turn, (name, how, source)) in valid.into_iter().enumerate() {
            suite.accept(
                label(name, how).rank(if turn % 2 == 0 || name == "nested" {
                    Rank::Core
                } else {
                    Rank::Usual
                }),
                source,
            );
        }
        for (name, how, source) in invalid {
            suite.reject(label(name, how), twin.case, source);
        }
    }
}
