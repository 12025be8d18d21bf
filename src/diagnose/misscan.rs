//! Theories that the program's scanner hands the right parser the wrong tokens.

use super::evidence::{Agreement, Evidence};
use super::theory::Theory;
use super::{Cause, PreparedLab, Symptom};
use crate::grammar::faults::ScannedCase;
use crate::grammar::{Parser, Terminal, TerminalId, Token};

/// How many failures suggest tokens that may have been confused.
const SAMPLE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misscan {
    /// The token is cut after its first character.
    Split(TerminalId),
    Confused {
        written: TerminalId,
        read: TerminalId,
    },
    /// The token is skipped like white space.
    Skipped(TerminalId),
    /// A name that begins with a keyword is cut after it.
    KeywordPrefix,
    IgnoresCase,
    SkipsIllegal,
    /// An illegal character passes for the end of the input.
    StopsAtIllegal,
    /// An unclosed comment takes the rest of the input with it.
    EndlessComment,
}

pub fn theories(prepared: &PreparedLab, evidence: &Evidence) -> Vec<Theory> {
    let grammar = prepared.lab.oracle.grammar();
    let with = |symptom| evidence.cases_with(symptom);
    let mut misscans = Vec::new();
    if with(Symptom::Rejected)
        .chain(with(Symptom::Accepted))
        .chain(with(Symptom::Misplaced))
        .next()
        .is_some()
    {
        misscans.extend([
            Misscan::SkipsIllegal,
            Misscan::EndlessComment,
            Misscan::StopsAtIllegal,
        ]);
        misscans.extend([Misscan::KeywordPrefix, Misscan::IgnoresCase]);
    }
    if with(Symptom::Rejected).next().is_some() {
        let is_long_sign = |&id: &TerminalId| {
            let terminal = &grammar.terminals[id];
            matches!(terminal, Terminal::Literal(text) if text.chars().count() > 1)
                && !terminal.is_keyword()
        };
        misscans.extend(
            (0..grammar.terminals.len())
                .filter(is_long_sign)
                .map(Misscan::Split),
        );
    }
    for case in with(Symptom::Accepted).take(SAMPLE) {
        let scanned = &prepared.scanned_cases()[case];
        let Some(written) = scanned
            .error
            .and_then(|at| scanned.tokens.get(at)?.terminal)
        else {
            continue;
        };
        let expected = prepared.lab.cases[case]
            .errors()
            .iter()
            .take(1)
            .flat_map(|error| &error.expected);
        let expected =
            expected.filter_map(|it| grammar.terminals.iter().position(|other| other == it));
        for misscan in expected
            .map(|read| Misscan::Confused { written, read })
            .chain([Misscan::Skipped(written)])
        {
            misscans.extend((!misscans.contains(&misscan)).then_some(misscan));
        }
    }
    misscans
        .into_iter()
        .filter_map(|misscan| test(misscan, prepared, evidence))
        .collect()
}

fn test(misscan: Misscan, prepared: &PreparedLab, evidence: &Evidence) -> Option<Theory> {
    let parser = prepared.lab.oracle.parser();
    let (rule, prior) = match misscan {
        Misscan::Split(id) => (super::traits::home_of(parser.grammar(), id), 1.0),
        Misscan::Confused { .. } | Misscan::Skipped(_) => (None, 0.93),
        _ => (None, 1.03),
    };
    let mut theory = Theory::new(Cause::Scanner(misscan), rule, prior);
    for (case, scanned) in prepared
        .scanned_cases()
        .iter()
        .enumerate()
        .filter(|&(case, _)| evidence.has_verdict(case))
    {
        let Some(tokens) = misscan.tokens(parser, &prepared.lab.cases[case].source, scanned) else {
            continue;
        };
        let legal: Vec<_> = tokens.iter().map_while(|token| token.terminal).collect();
        let error = parser
            .check_terminals(&legal)
            .err()
            .or((legal.len() < tokens.len()).then_some(legal.len()));
        let start = |tokens: &[Token], at: usize| tokens.get(at).map(|token| token.span.start);
        let agreement = match error {
            _ if error.map(|at| start(&tokens, at))
                == scanned.error.map(|at| start(&scanned.tokens, at)) =>
            {
                Agreement::Silent
            }
            Some(at) => evidence.rejects(case, &tokens, at),
            None => evidence.accepts(case),
        };
        theory.weigh(case, agreement);
        if theory.against > 12.0 {
            return None;
        }
    }
    Some(theory)
}

impl Misscan {
    /// The tokens that this scanner would give, if they may differ from the right ones.
    fn tokens(self, parser: &Parser, source: &str, scanned: &ScannedCase) -> Option<Vec<Token>> {
        let (grammar, right) = (parser.grammar(), &scanned.tokens);
        let has = |id| right.iter().any(|token| token.terminal == Some(id));
        let keywords = || {
            grammar
                .terminals
                .iter()
                .filter(|it| it.is_keyword())
                .map(Terminal::name)
        };
        let illegal = right.last().filter(|token| token.terminal.is_none());
        let opens_comment = |token: &&Token| {
            grammar
                .comments
                .iter()
                .any(|comment| comment.open == source[token.span.clone()])
        };
        match self {
            Self::Split(id) if has(id) => Some(cut(parser, source, right, |token, text| {
                (token.terminal == Some(id)).then(|| text.ceil_char_boundary(1))
            })),
            Self::KeywordPrefix => {
                let tokens = cut(parser, source, right, |token, text| {
                    let starts = keywords().filter(|word| text.starts_with(word) && text != *word);
                    starts.map(str::len).max().filter(|_| {
                        token
                            .terminal
                            .is_some_and(|id| !grammar.terminals[id].is_keyword())
                    })
                });
                (tokens.len() != right.len()).then_some(tokens)
            }
            Self::Confused { written, read } if has(written) => {
                let mut tokens = right.clone();
                let confused = tokens
                    .iter_mut()
                    .filter(|token| token.terminal == Some(written));
                confused.for_each(|token| token.terminal = Some(read));
                Some(tokens)
            }
            Self::Skipped(id) if has(id) => Some(
                right
                    .iter()
                    .filter(|token| token.terminal != Some(id))
                    .cloned()
                    .collect(),
            ),
            Self::IgnoresCase if !grammar.ignore_case => {
                let folded = match keywords().next()?.starts_with(char::is_uppercase) {
                    true => source.to_ascii_uppercase(),
                    false => source.to_ascii_lowercase(),
                };
                Some(parser.scan(&folded)).filter(|tokens| tokens != right)
            }
            Self::SkipsIllegal if illegal.is_some_and(|token| !opens_comment(&token)) => {
                let mut tokens = right.clone();
                while let Some(skipped) = tokens.pop_if(|token| token.terminal.is_none()) {
                    tokens.extend(scan_part(parser, source, skipped.span.end..source.len()));
                }
                Some(tokens)
            }
            Self::StopsAtIllegal | Self::EndlessComment => {
                let ends = opens_comment(&illegal?) == (self == Self::EndlessComment);
                ends.then(|| right[..right.len() - 1].to_vec())
            }
            _ => None,
        }
    }
}

/// Scans the two halves of each token that `at` gives a place to cut.
fn cut(
    parser: &Parser,
    source: &str,
    tokens: &[Token],
    at: impl Fn(&Token, &str) -> Option<usize>,
) -> Vec<Token> {
    let mut halves = Vec::with_capacity(tokens.len());
    for token in tokens {
        let span = token.span.clone();
        match at(token, &source[span.clone()]).map(|length| span.start + length) {
            Some(middle) => {
                halves.extend(scan_part(parser, source, span.start..middle));
                halves.extend(scan_part(parser, source, middle..span.end));
            }
            None => halves.push(token.clone()),
        }
    }
    halves
}

fn scan_part(
    parser: &Parser,
    source: &str,
    part: std::ops::Range<usize>,
) -> impl Iterator<Item = Token> {
    let by = part.start;
    let moved = move |token: Token| Token {
        span: token.span.start + by..token.span.end + by,
        ..token
    };
    parser.scan(&source[part]).into_iter().map(moved)
}
