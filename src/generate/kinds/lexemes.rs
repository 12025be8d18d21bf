//! Names, numbers and strings in their less usual forms, valid or not as the grammar has it.

use crate::case::Category::{Lexical, MisspelledKeyword};
use crate::generate::Feature;
use crate::generate::label::{Label, Rank};
use crate::generate::lexicon::Kind;
use crate::generate::program::Word;
use crate::generate::suite::Suite;
use crate::generate::twins::{Twin, Twins};
use crate::grammar::TerminalId;

/// A form's name, how a sentence says it, and the text.
type Form = (&'static str, &'static str, String);

pub fn each_kind(suite: &mut Suite, twins: &Twins) {
    let facts = suite.facts;
    for terminal in (0..facts.grammar.terminals.len())
        .filter(|&id| facts.lexicon.kind(id).is_value())
        .take(20)
    {
        let Some(host) = Host::new(twins, terminal) else {
            continue;
        };
        let usual = &host.twin.program.words[host.at].text;
        let pattern = facts.grammar.terminals[terminal].name();
        let forms = match facts.lexicon.kind(terminal) {
            _ if suite.options.guessed.contains(&pattern) => Vec::new(),
            Kind::Name => names(suite, usual),
            Kind::Integer if facts.lexicon.first(Kind::Real).is_some() => integers(usual),
            Kind::Integer => [integers(usual), fractions(usual)].concat(),
            Kind::Real => fractions(usual),
            Kind::Text => strings(suite, usual),
            _ => Vec::new(),
        };
        for (name, how, text) in forms {
            let label = Label::new(
                Lexical,
                format!("{pattern} {name}"),
                format!("`{pattern}` {how}"),
            );
            host.try_text(suite, label, &text);
        }
        if facts.lexicon.first(Kind::Name) == Some(terminal) {
            keywords_as_names(suite, &host);
        }
    }
    if facts.grammar.ignore_case && suite.grades(Feature::KeywordCase) {
        let mut words = twins.ordinary().program.words.clone();
        for Word { text, .. } in words
            .iter_mut()
            .filter(|word| word.kind(facts) == Some(Kind::Keyword))
        {
            *text = if text.starts_with(char::is_uppercase) {
                text.to_lowercase()
            } else {
                text.to_uppercase()
            };
        }
        suite.accept(
            Label::new(
                Lexical,
                "keywords in the other case",
                "keywords may be in either case",
            ),
            suite.text(&words),
        );
    }
}

/// A twin, and the place in it of a token to rewrite.
struct Host<'a> {
    twin: &'a Twin,
    at: usize,
}

impl<'a> Host<'a> {
    /// A token that starts a line is preferred, since there a name is most easily taken for a
    /// keyword.
    fn new(twins: &'a Twins, terminal: TerminalId) -> Option<Self> {
        twins.all().iter().find_map(|twin| {
            let words = &twin.program.words;
            let uses = (0..words.len())
                .filter(|&at| words[at].terminal == Some(terminal) && !words[at].is_added);
            Some(Self {
                twin,
                at: uses.max_by_key(|&at| words[at].indent.is_some())?,
            })
        })
    }

    /// Offers the twin with the token rewritten: as valid if that is one token, or else as invalid.
    fn try_text(&self, suite: &mut Suite, label: Label, text: &str) {
        let mut words = self.twin.program.words.clone();
        let (old, new) = (words[self.at].text.clone(), Word::typed(suite.facts, text));
        if !new.kind(suite.facts).is_some_and(Kind::is_value) {
            suite.reject_words(
                label,
                self.twin.case,
                &self.twin.program.edited(self.at..self.at + 1, [new]),
            );
        } else if words.iter().all(|word| word.text != text) {
            // A name is changed wherever it stands, so that it is still declared.
            words
                .iter_mut()
                .filter(|word| word.text == old)
                .for_each(|word| text.clone_into(&mut word.text));
            suite.accept(label, suite.text(&words));
        }
    }
}

fn names(suite: &Suite, usual: &str) -> Vec<Form> {
    let is_upper = !usual.contains(char::is_lowercase);
    let cased = |text: &str| {
        if is_upper {
            text.to_uppercase()
        } else {
            text.to_owned()
        }
    };
    let mut forms = vec![
        (
            "with digits",
            "with digits in it",
            cased(&format!("{usual}2b4")),
        ),
        ("long", "of 15 letters", cased("averylongnameok")),
        (
            "mixed case",
            "with capital and small letters",
            "myValue".to_owned(),
        ),
        (
            "digit first",
            "that starts with a digit",
            format!("2{usual}"),
        ),
    ];
    if suite.grades(Feature::Underscore) {
        forms.push(("with underscore", "with `_` in it", cased("my_value")));
    }
    forms
}

fn integers(usual: &str) -> Vec<Form> {
    vec![
        ("zero", "that is 0", "0".to_owned()),
        ("five digits", "of five digits", format!("1{usual:0>2.2}89")),
        ("leading zero", "with a leading zero", "07".to_owned()),
    ]
}

fn fractions(usual: &str) -> Vec<Form> {
    let whole = usual.split('.').next().unwrap_or_default();
    vec![
        (
            "with a fraction",
            "with several digits after a point",
            format!("{whole}.125"),
        ),
        ("below one", "less than 1", format!("0.{whole}")),
        (
            "point last",
            "with no digit after its point",
            format!("{whole}."),
        ),
        (
            "point first",
            "with no digit before its point",
            format!(".{whole}"),
        ),
        ("two points", "with two points", format!("{whole}.2.3")),
    ]
}

fn strings(suite: &Suite, usual: &str) -> Vec<Form> {
    let facts = suite.facts;
    let quote = &usual[..1];
    let quoted = |inside: &str| format!("{quote}{inside}{quote}");
    let keyword = facts
        .lexicon
        .first(Kind::Keyword)
        .map_or("this", |id| facts.lexicon.text(id));
    let mut forms = vec![
        (
            "with spaces",
            "with spaces, a keyword and marks in it",
            quoted(&format!("{keyword} it; $5, (ok?")),
        ),
        ("empty", "that is empty", quoted("")),
        (
            "unclosed",
            "that is never closed",
            usual[..usual.len() - 1].to_owned(),
        ),
    ];
    forms.extend(facts.grammar.comments.first().map(|comment| {
        (
            "holding a comment",
            "that holds the start of a comment",
            quoted(&format!("a {} b", comment.open)),
        )
    }));
    if suite.grades(Feature::TextAcrossLines) {
        forms.push(("across lines", "with a line end in it", quoted("one\ntwo")));
    }
    let escapes = [
        ("doubled quote", "with a doubled quote in it", quote),
        ("escaped quote", "with an escaped quote in it", "\\"),
    ];
    let escaped = escapes
        .into_iter()
        .map(|(name, how, escape)| (name, how, quoted(&format!("a{escape}{quote}b"))));
    forms.extend(escaped.filter(|(_, _, text)| facts.lexicon.scans_as(text).is_some()));
    forms
}

/// A keyword is not a name, but a name may begin or end with one.
fn keywords_as_names(suite: &mut Suite, host: &Host) {
    let facts = suite.facts;
    let keywords =
        (0..facts.grammar.terminals.len()).filter(|&id| facts.lexicon.kind(id) == Kind::Keyword);
    for (turn, keyword) in keywords
        .map(|id| facts.lexicon.text(id))
        .filter(|text| text.chars().count() < 14)
        .take(60)
        .enumerate()
    {
        let letter = if keyword.starts_with(char::is_uppercase) {
            'X'
        } else {
            'x'
        };
        let forms = [
            (
                "starts with",
                "and a letter",
                format!("{keyword}{letter}"),
                if turn % 3 == 0 {
                    Rank::Core
                } else {
                    Rank::Usual
                },
            ),
            (
                "starts with",
                "and a digit",
                format!("{keyword}1"),
                if turn == 1 { Rank::Core } else { Rank::Reserve },
            ),
            (
                "ends with",
                "after a letter",
                format!("{letter}{keyword}"),
                if turn == 2 {
                    Rank::Usual
                } else {
                    Rank::Reserve
                },
            ),
        ];
        for (side, how, text, rank) in forms
            .into_iter()
            .filter(|form| Word::typed(facts, &form.2).kind(facts) == Some(Kind::Name))
        {
            let label = Label::new(
                Lexical,
                format!("name {keyword} {how}"),
                format!("a name that {side} the keyword `{keyword}` {how}"),
            );
            host.try_text(suite, label.rank(rank), &text);
        }
        let label = Label::new(
            MisspelledKeyword,
            format!("{keyword} as a name"),
            format!("the keyword `{keyword}` is used as a name"),
        );
        host.try_text(
            suite,
            label.rank(if turn % 4 == 1 {
                Rank::Usual
            } else {
                Rank::Spare
            }),
            keyword,
        );
    }
}
