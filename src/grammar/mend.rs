//! Says what would make a grammar take a valid program that it rejects. Each mend is tried first.

use super::{Comment, Grammar, Parser, Terminal};
use crate::syntax::Unparsed;

const COMMENTS: [(&str, Option<&str>); 11] = [
    ("//", None),
    ("/*", Some("*/")),
    ("(*", Some("*)")),
    ("{-", Some("-}")),
    ("#", None),
    ("--", None),
    ("{", Some("}")),
    ("%", None),
    (";", None),
    ("!", None),
    ("'", None),
];

/// A token that takes the first text may be meant to take more: what more, and as which pattern.
const WIDER: [(&str, &str, &str); 6] = [
    ("qz", "names with `_`", "[A-Za-z_][A-Za-z0-9_]*"),
    ("\"q\"", "escapes in strings", r#""([^"\\\n]|\\.)*""#),
    ("'q'", "escapes between single quotes", r"'([^'\\\n]|\\.)*'"),
    ("'qz'", "a doubled quote in strings", r"'([^'\n]|'')*'"),
    ("73", "hexadecimal numbers", "0[xX][0-9A-Fa-f]+|[0-9]+"),
    (
        "73",
        "fractions and exponents",
        r"[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?",
    ),
];

/// How many lines one sample may be told to add.
const MOST_LINES: usize = 4;

/// What the grammar lacks, and the line to add.
#[derive(Debug, PartialEq, Eq)]
pub struct Mend {
    pub lack: String,
    pub line: String,
}

/// The lines after which the source is accepted, or at least is read past the line where it fails.
pub fn mend(parser: &Parser, source: &str) -> Vec<Mend> {
    let (mut mends, mut mended) = (Vec::new(), None);
    while mends.len() < MOST_LINES {
        let parser = mended.as_ref().unwrap_or(parser);
        let Some(error) = first_error(parser, source) else {
            break;
        };
        let line_end = source[error..]
            .find('\n')
            .map_or(source.len(), |it| error + it);
        let tried = candidates(parser, source, error)
            .into_iter()
            .map(|(mend, grammar)| {
                let parser = Parser::new(grammar);
                (
                    first_error(&parser, source).unwrap_or(usize::MAX),
                    mend,
                    parser,
                )
            });
        // A comment hides the rest of its line whatever is wrong there, so it must do more.
        let helps = |(reached, mend, _): &(usize, Mend, Parser)| {
            *reached
                > if mend.line.starts_with("%comment") {
                    line_end
                } else {
                    error
                }
        };
        let Some((_, mend, parser)) = tried.filter(helps).rev().max_by_key(|it| it.0) else {
            break;
        };
        mends.push(mend);
        mended = Some(parser);
    }
    mends
}

fn first_error(parser: &Parser, source: &str) -> Option<usize> {
    match parser.check(source) {
        Err(Unparsed::Invalid(error)) => Some(error.span.start),
        _ => None,
    }
}

fn candidates(parser: &Parser, source: &str, error: usize) -> Vec<(Mend, Grammar)> {
    let mut all = Vec::new();
    let mut offer = |lack: &str, line: String, change: &dyn Fn(&mut Grammar)| {
        let mut grammar = parser.grammar().clone();
        change(&mut grammar);
        all.push((
            Mend {
                lack: lack.to_owned(),
                line,
            },
            grammar,
        ));
    };
    for (usual, lack, wider) in WIDER {
        if let [only] = &parser.scan_piece(usual)[..]
            && let Some(id) = only.terminal
            && let Terminal::Pattern { name, .. } = &parser.grammar().terminals[id]
        {
            offer(lack, format!("{name} = /{wider}/ ."), &|grammar| {
                let (name, regex) = (name.clone(), wider.to_owned());
                grammar.terminals[id] = Terminal::Pattern { name, regex };
            });
        }
    }
    offer(
        "keywords in either case",
        "%ignore-case".to_owned(),
        &|it| it.ignore_case = true,
    );
    let line_start = source[..error].rfind('\n').map_or(0, |it| it + 1);
    for (open, close) in COMMENTS {
        let near = &source[line_start..source.ceil_char_boundary(error + open.len())];
        let is_token = parser
            .grammar()
            .terminals
            .iter()
            .any(|it| it.name() == open);
        if is_token || !near.contains(open) {
            continue;
        }
        let marks: String = close.iter().map(|close| format!(" \"{close}\"")).collect();
        for nested in [false, true]
            .into_iter()
            .filter(|&it| !it || close.is_some())
        {
            let line = format!(
                "%comment \"{open}\"{marks}{}",
                if nested { " nested" } else { "" }
            );
            offer(
                &format!("comments that start with `{open}`"),
                line,
                &|grammar| {
                    let (open, close) = (open.to_owned(), close.map(str::to_owned));
                    grammar.comments.push(Comment {
                        open,
                        close,
                        nested,
                    });
                },
            );
        }
    }
    all
}
