//! Three ways to tell how deep a place in a text is nested: by brackets, by indentation, and by
//! lines that enter and leave a rule.

use std::ops::Range;

const ENTERS: [&str; 14] = [
    "enter", "entering", "entered", "start", "begin", "call", "in", "->", "-->", "=>", ">>", ">",
    "вход", "вхід",
];
const LEAVES: [&str; 15] = [
    "exit",
    "exiting",
    "exited",
    "leave",
    "leaving",
    "end",
    "return",
    "out",
    "<-",
    "<--",
    "<=",
    "<<",
    "<",
    "выход",
    "вихід",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Round, square and curly brackets, and XML tags.
    Brackets,
    /// Indentation and the guide lines of a drawn tree; within one line, brackets.
    Indentation,
    Calls,
}

/// Deeper is greater. Only depths by one measure can be compared.
pub type Depth = (i32, i32);

pub struct Depths {
    brackets: Steps,
    /// Whether every bracket has its partner, so that brackets can be trusted across lines.
    pub is_balanced: bool,
    lines: Steps,
    calls: Steps,
}

/// Offsets at which a level changes, each with the level from there on.
#[derive(Default)]
struct Steps(Vec<(usize, i32)>);

impl Depths {
    /// `text` is in lower case.
    pub fn new(text: &str) -> Self {
        let brackets = brackets(text);
        let is_balanced =
            brackets.0.iter().all(|&(_, depth)| depth >= 0) && brackets.at(text.len()) == 0;
        let (mut lines, mut calls, mut open_calls, mut start) =
            (Steps::default(), Steps::default(), 0, 0);
        for line in text.split_inclusive('\n') {
            if let Some((indent, label)) = indent(line) {
                lines.0.push((start, indent));
                let word = line
                    .split(|c: char| c.is_whitespace() || "[]:".contains(c))
                    .find(|word| !word.is_empty())
                    .unwrap_or(label);
                let word = word.to_lowercase();
                open_calls += i32::from(ENTERS.contains(&word.as_str()) || word == "→")
                    - i32::from(LEAVES.contains(&word.as_str()) || word == "←");
                calls.0.push((start, open_calls));
            }
            start += line.len();
        }
        // Without lines that leave, the count would only grow.
        if open_calls.abs() > 2 {
            calls.0.clear();
        }
        Self {
            brackets,
            is_balanced,
            lines,
            calls,
        }
    }

    /// The depth of the smallest thing that holds both ends of the span.
    pub fn between(&self, measure: Measure, span: Range<usize>) -> Depth {
        match measure {
            Measure::Brackets => (self.brackets.lowest(&span), 0),
            Measure::Calls => (self.calls.lowest(&span), 0),
            Measure::Indentation => self.lines.within(&span).min().map_or_else(
                || {
                    let (start, indent) = self.lines.last_step(span.start);
                    (
                        indent,
                        1 + self.brackets.lowest(&span) - self.brackets.at(start),
                    )
                },
                |indent| (indent, 0),
            ),
        }
    }

    /// As [`between`](Self::between), for a span that opens with a node's label: what is indented
    /// under a label is inside it.
    pub fn under_label(&self, measure: Measure, span: Range<usize>) -> Depth {
        self.between(measure, span.start..span.start)
            .min(self.between(measure, span))
    }
}

impl Steps {
    fn last_step(&self, offset: usize) -> (usize, i32) {
        self.0[..self.0.partition_point(|&(at, _)| at <= offset)]
            .last()
            .copied()
            .unwrap_or((0, 0))
    }

    fn at(&self, offset: usize) -> i32 {
        self.last_step(offset).1
    }

    fn within(&self, span: &Range<usize>) -> impl Iterator<Item = i32> {
        let first = self.0.partition_point(|&(at, _)| at <= span.start);
        self.0[first..]
            .iter()
            .take_while(|&&(at, _)| at <= span.end)
            .map(|&(_, level)| level)
    }

    fn lowest(&self, span: &Range<usize>) -> i32 {
        self.within(span).fold(self.at(span.start), i32::min)
    }
}

fn brackets(text: &str) -> Steps {
    let bytes = text.as_bytes();
    let is_xml = text.contains("</");
    let (mut steps, mut depth, mut in_tag) = (Steps::default(), 0, false);
    for (at, &byte) in bytes.iter().enumerate() {
        let next = bytes.get(at + 1).copied().unwrap_or(0);
        let change = match byte {
            b'(' | b'[' | b'{' if !is_quoted(bytes, at) => 1,
            b')' | b']' | b'}' if !is_quoted(bytes, at) => -1,
            b'<' if is_xml && next == b'/' => -1,
            b'<' if is_xml && next.is_ascii_alphabetic() => {
                in_tag = true;
                1
            }
            b'/' if in_tag && next == b'>' => {
                in_tag = false;
                -1
            }
            _ => continue,
        };
        depth += change;
        steps.0.push((at + 1, depth));
    }
    steps
}

/// Whether a bracket is a token that the program quotes, and no part of the tree's own notation.
fn is_quoted(bytes: &[u8], at: usize) -> bool {
    let byte = |offset: isize| {
        at.checked_add_signed(offset)
            .and_then(|at| bytes.get(at))
            .copied()
            .unwrap_or(b' ')
    };
    let opens_quote = b"\"'`".contains(&byte(-1)) && b" \t\n([{,:=<>".contains(&byte(-2));
    opens_quote && byte(1) == byte(-1)
}

/// The column at which a line's label starts, and the label. A line that only carries guides down
/// the page has neither.
pub fn indent(line: &str) -> Option<(i32, &str)> {
    let line = without_log_tag(line.trim_end());
    if line.chars().all(|c| " \t|│┃║".contains(c)) && !line.ends_with("||") {
        return None;
    }
    let (mut column, mut previous) = (0, ' ');
    let mut chars = line.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        let next = chars.peek().map_or(' ', |&(_, next)| next);
        let is_guide = match c {
            ' ' | '\t' | '\u{a0}' | '.' | '·' | '\u{2500}'..='\u{257f}' => true,
            '|' => next != '|' && previous != '|',
            '+' | '`' | '\\' | '\'' => next == '-' && !line[at..].starts_with("'-'"),
            '>' if next == '=' => false,
            '-' | '_' | '>' => next == c || "|+`\\'-_─".contains(previous),
            _ => false,
        };
        // The last character is a label even if it looks like a guide, as `-` does.
        if !is_guide || chars.peek().is_none() {
            return Some((column, &line[at..]));
        }
        column = if c == '\t' {
            (column / 8 + 1) * 8
        } else {
            column + 1
        };
        previous = c;
    }
    None
}

/// The line without a leading `[debug]` or `debug:root:`, which would hide its indentation.
fn without_log_tag(line: &str) -> &str {
    let tags = [
        "[debug]",
        "[trace]",
        "[info]",
        "[parser]",
        "debug:root:",
        "info:root:",
        "debug:",
        "trace:",
        "//",
        "#",
    ];
    tags.iter()
        .find_map(|tag| line.strip_prefix(tag))
        .filter(|rest| !rest.is_empty())
        .unwrap_or(line)
}

#[cfg(test)]
mod tests {
    #[test]
    fn guides_are_indentation_and_operators_are_labels() {
        for (line, expected) in [
            ("│   ├── a", Some((8, "a"))),
            ("│   └── -", Some((8, "-"))),
            ("|   +-- +", Some((8, "+"))),
            ("| `-binary", Some((4, "binary"))),
            ("  - name: a", Some((2, "- name: a"))),
            ("  ||", Some((2, "||"))),
            ("\t  + (line 3)", Some((10, "+ (line 3)"))),
            ("| +-=", Some((4, "="))),
            ("| \\->=", Some((4, ">="))),
            ("----a", Some((4, "a"))),
            ("│   │", None),
        ] {
            assert_eq!(super::indent(line), expected, "{line}");
        }
    }
}
