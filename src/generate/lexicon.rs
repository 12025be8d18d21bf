//! What kind of thing each terminal is, and ordinary ways to write it.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::dice::Dice;
use crate::grammar::{DEDENT, INDENT, Parser, Terminal, TerminalId};

/// None is predeclared in a language that a course is likely to borrow from.
const NAMES: &str = "a b c d g h i j k m n p q r s t u v w x y z sum count width speed price level \
    score rate age mass gap bonus limit";
const TEXTS: &str = "hello ready yes no ok done again north blue tea one two";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Keyword,
    /// An operator or punctuation.
    Mark,
    LineEnd,
    Name,
    Integer,
    Real,
    Text,
    /// A pattern of no kind that we know.
    Other,
}

pub struct Lexicon<'a> {
    parser: &'a Parser,
    kinds: Vec<Kind>,
    /// By terminal. Empty for one that the scanner never gives, since others hide it.
    lexemes: Vec<Vec<String>>,
    /// By terminal: a literal in lower case, or nothing.
    folded: Vec<String>,
}

impl Kind {
    /// Whether a program's author chooses the spelling.
    pub fn is_value(self) -> bool {
        !matches!(self, Self::Keyword | Self::Mark | Self::LineEnd)
    }
}

impl<'a> Lexicon<'a> {
    pub fn new(parser: &'a Parser) -> Self {
        let terminals = &parser.grammar().terminals;
        let fold = |terminal: &Terminal| match terminal {
            Terminal::Literal(text) => text.to_lowercase(),
            Terminal::Pattern { .. } => String::new(),
        };
        let folded = terminals.iter().map(fold).collect();
        let mut lexicon = Self {
            parser,
            kinds: Vec::new(),
            lexemes: Vec::new(),
            folded,
        };
        let spellings = terminals
            .iter()
            .enumerate()
            .map(|(id, terminal)| match terminal {
                Terminal::Literal(text) if terminal.is_keyword() => {
                    (Kind::Keyword, vec![text.clone()])
                }
                Terminal::Literal(text) => (Kind::Mark, vec![text.clone()]),
                Terminal::Pattern { regex, .. } if regex == INDENT || regex == DEDENT => {
                    (Kind::Mark, vec![regex.clone()])
                }
                Terminal::Pattern { regex, .. } => lexicon.spellings(id, regex),
            });
        (lexicon.kinds, lexicon.lexemes) = spellings.unzip();
        lexicon
    }

    pub fn kind(&self, terminal: TerminalId) -> Kind {
        self.kinds[terminal]
    }

    pub fn lexemes(&self, terminal: TerminalId) -> &[String] {
        &self.lexemes[terminal]
    }

    /// The first of the terminal's lexemes.
    pub fn text(&self, terminal: TerminalId) -> &str {
        self.lexemes[terminal].first().map_or("", String::as_str)
    }

    /// A literal in lower case; nothing for a pattern.
    pub fn literal(&self, terminal: TerminalId) -> &str {
        &self.folded[terminal]
    }

    /// The literal with this spelling in either case.
    pub fn find(&self, lower_case: &str) -> Option<TerminalId> {
        self.folded.iter().position(|text| text == lower_case)
    }

    pub fn first(&self, kind: Kind) -> Option<TerminalId> {
        self.kinds.iter().position(|&other| other == kind)
    }

    /// The terminal that the whole of this text is.
    pub fn scans_as(&self, text: &str) -> Option<TerminalId> {
        scans_as(self.parser, text)
    }

    /// Whether the text is such a name, and not one that a careless scanner would cut at a keyword.
    pub fn is_plain_name(&self, text: &str, terminal: TerminalId) -> bool {
        let folded = text.to_lowercase();
        self.scans_as(text) == Some(terminal)
            && !self
                .folded
                .iter()
                .any(|keyword| keyword.len() > 1 && folded.starts_with(keyword))
    }

    fn spellings(&self, id: TerminalId, regex: &str) -> (Kind, Vec<String>) {
        if self.scans_as("\n") == Some(id) {
            return (Kind::LineEnd, vec!["\n".to_owned()]);
        }
        let words = |list: &str, form: fn(&str) -> String| list.split(' ').map(form).collect();
        let families: [(Kind, &dyn Fn() -> Vec<String>); 7] = [
            (Kind::Name, &|| words(NAMES, str::to_owned)),
            (Kind::Name, &|| words(NAMES, str::to_uppercase)),
            (Kind::Integer, &|| (1..=60).map(|n| n.to_string()).collect()),
            (Kind::Real, &|| {
                (1..=20)
                    .map(|n| format!("{n}.{}", [5, 25, 75][n % 3]))
                    .collect()
            }),
            (Kind::Text, &|| words(TEXTS, |text| format!("\"{text}\""))),
            (Kind::Text, &|| words(TEXTS, |text| format!("'{text}'"))),
            (Kind::Text, &|| {
                words("a b k x y", |text| format!("'{text}'"))
            }),
        ];
        for (kind, family) in families {
            let mut lexemes = family();
            lexemes.retain(|text| self.is_plain_name(text, id));
            if lexemes.len() > 2 {
                return (kind, lexemes);
            }
        }
        let (mut dice, mut lexemes) = (Dice::new(0), Vec::new());
        for hir in std::iter::repeat_n(&regex_syntax::parse(regex).ok(), 40).flatten() {
            let mut text = String::new();
            sample(hir, &mut dice, &mut text);
            if self.scans_as(&text) == Some(id) && !lexemes.contains(&text) {
                lexemes.push(text);
            }
        }
        let all =
            |test: fn(char) -> bool| lexemes.iter().all(|text: &String| text.chars().all(test));
        let kind = match lexemes.len() {
            _ if all(|c| c.is_ascii_punctuation()) => Kind::Mark,
            10.. if all(char::is_alphanumeric) && !all(char::is_numeric) => Kind::Name,
            _ => Kind::Other,
        };
        (kind, lexemes)
    }
}

/// The `n`-th of up to 200 lexemes of a pattern, all of one length, that no output holds by chance.
pub fn distinctive(parser: &Parser, terminal: TerminalId, n: usize) -> Option<String> {
    const COUNT: usize = 200;
    fn name(n: usize) -> String {
        format!(
            "q{}{}",
            char::from(b"xzjkvwyh"[n / 26]),
            char::from(b'a' + (n % 26) as u8)
        )
    }
    let families: [fn(usize) -> String; 8] = [
        name,
        |n| name(n).to_uppercase(),
        |n| name(n).replacen('q', "Q", 1),
        |n| format!("${}", name(n)),
        |n| format!("{}", 7301 + n),
        |n| format!("{}.5", 7301 + n),
        |n| format!("\"{}\"", name(n)),
        |n| format!("'{}'", name(n)),
    ];
    let fits = |text: &str| scans_as(parser, text) == Some(terminal);
    let family = families
        .into_iter()
        .find(|family| fits(&family(0)) && fits(&family(COUNT - 1)))?;
    (n < COUNT).then(|| family(n)).filter(|text| fits(text))
}

fn scans_as(parser: &Parser, text: &str) -> Option<TerminalId> {
    match &parser.scan_piece(text)[..] {
        [only] if only.span == (0..text.len()) => only.terminal,
        _ => None,
    }
}

/// Adds a short match of the pattern, of the most ordinary characters that it allows.
fn sample(hir: &Hir, dice: &mut Dice, text: &mut String) {
    match hir.kind() {
        HirKind::Literal(literal) => text.push_str(&String::from_utf8_lossy(&literal.0)),
        HirKind::Class(Class::Unicode(class)) => {
            let members: Vec<char> = class
                .iter()
                .flat_map(|r| r.start()..=r.end())
                .take(200)
                .collect();
            let tests = [
                char::is_ascii_lowercase,
                char::is_ascii_alphanumeric,
                char::is_ascii_graphic,
            ];
            let subsets =
                tests.map(|test| members.iter().copied().filter(test).collect::<Vec<_>>());
            text.extend(
                dice.pick(
                    subsets
                        .iter()
                        .find(|set| !set.is_empty())
                        .unwrap_or(&members),
                ),
            );
        }
        HirKind::Repetition(repetition) => {
            let wanted = repetition.min + dice.below(if text.len() < 4 { 3 } else { 1 }) as u32;
            for _ in 0..wanted.min(repetition.max.unwrap_or(wanted)) {
                sample(&repetition.sub, dice, text);
            }
        }
        HirKind::Capture(capture) => sample(&capture.sub, dice, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| sample(part, dice, text)),
        HirKind::Alternation(parts) => sample(&parts[dice.below(parts.len())], dice, text),
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => {}
    }
}
