//! Theories that the program's scanner hands the right parser the wrong tokens.

use super::candidates::Likelihood;
use crate::case::Case;
use crate::grammar::faults::ScannedCase;
use crate::grammar::{Grammar, Parser, Terminal, TerminalId, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misscan {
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

impl Misscan {
    /// Those that might bear on one case.
    pub fn suggested(grammar: &Grammar, case: &Case, scanned: &ScannedCase) -> Vec<Self> {
        let mut all = vec![
            Self::SkipsIllegal,
            Self::EndlessComment,
            Self::StopsAtIllegal,
            Self::KeywordPrefix,
            Self::IgnoresCase,
        ];
        if let Some(written) = scanned
            .error
            .and_then(|at| scanned.tokens.get(at)?.terminal)
        {
            let expected = case
                .errors()
                .iter()
                .take(1)
                .flat_map(|error| &error.expected);
            let expected =
                expected.filter_map(|it| grammar.terminals.iter().position(|other| other == it));
            all.extend(
                expected
                    .map(|read| Self::Confused { written, read })
                    .chain([Self::Skipped(written)]),
            );
        }
        all
    }

    pub fn likelihood(self) -> Likelihood {
        match self {
            Self::Confused { .. } | Self::Skipped(_) => Likelihood::Odd,
            _ => Likelihood::Everywhere,
        }
    }

    /// This scanner's tokens, and the index of the first bad one, unless the right scanner's would
    /// fare the same.
    pub fn parse(
        self,
        parser: &Parser,
        source: &str,
        scanned: &ScannedCase,
    ) -> Option<(Vec<Token>, Option<usize>)> {
        let tokens = self.tokens(parser, source, scanned)?;
        let legal: Vec<_> = tokens.iter().map_while(|token| token.terminal).collect();
        let error = parser
            .check_terminals(&legal)
            .err()
            .or((legal.len() < tokens.len()).then_some(legal.len()));
        let start = |tokens: &[Token], at: usize| tokens.get(at).map(|token| token.span.start);
        let differs = error.map(|at| start(&tokens, at))
            != scanned.error.map(|at| start(&scanned.tokens, at));
        differs.then_some((tokens, error))
    }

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
