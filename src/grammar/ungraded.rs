//! The operators whose grouping a grammar leaves open, and the lines that would settle it.

use super::{Associativity, Grammar, GroupKind, Level, RuleId, Terminal, operators};

/// The usual levels, loosest first. They are only offered, never assumed.
const USUAL: [(&str, &str); 13] = [
    ("right", "= := += -= *= /= %= <-"),
    ("left", "|| or"),
    ("left", "&& and"),
    ("left", "|"),
    ("left", "xor"),
    ("left", "&"),
    ("left", "== != <> # /="),
    ("left", "< <= > >="),
    ("left", "<< >>"),
    ("left", ""),
    ("left", "+ -"),
    ("left", "* / % div mod"),
    ("right", "^ **"),
];
const EQUALITY: usize = 6;
const UNKNOWN: usize = 9;

#[derive(Debug, PartialEq, Eq)]
pub struct Ungraded {
    /// The first rule that has such an operator.
    pub rule: RuleId,
    pub operators: Vec<String>,
    /// `%left` lines and the like. There are none if no table could help.
    pub lines: Vec<String>,
}

pub fn ungraded(grammar: &Grammar) -> Option<Ungraded> {
    let levels = operators(grammar);
    let open: Vec<&Level> = (levels.iter())
        .filter(|level| level.associativity == Associativity::Ambiguous)
        .collect();
    let Some(rule) = open.iter().map(|level| level.rule).min() else {
        return unrecognised(grammar, &levels);
    };
    let has_double_equals = grammar.terminals.iter().any(|it| it.name() == "==");
    let (mut rows, mut operators) = (vec![Vec::new(); USUAL.len() + 1], Vec::new());
    for level in open {
        for terminal in level.terminals.iter().map(|&id| &grammar.terminals[id]) {
            let name = terminal.name();
            let has = |row: &(&str, &str)| row.1.split(' ').any(|it| it.eq_ignore_ascii_case(name));
            let row = match level.kind {
                GroupKind::Infix if name == "=" && !has_double_equals => EQUALITY,
                GroupKind::Infix => USUAL.iter().position(has).unwrap_or(UNKNOWN),
                _ => USUAL.len(),
            };
            let shown = match terminal {
                Terminal::Literal(_) => format!("\"{name}\""),
                Terminal::Pattern { .. } => name.to_owned(),
            };
            if !rows[row].contains(&shown) {
                rows[row].push(shown);
            }
            if !operators.iter().any(|known| known == name) {
                operators.push(name.to_owned());
            }
        }
    }
    let directives = USUAL.iter().map(|row| row.0).chain(["right"]);
    let lines = directives.zip(rows).filter(|(_, row)| !row.is_empty());
    Some(Ungraded {
        rule,
        operators,
        lines: lines
            .map(|(directive, row)| format!("%{directive} {}", row.join(" ")))
            .collect(),
    })
}

/// Arithmetic that is written in a shape in which no operator was found.
fn unrecognised(grammar: &Grammar, levels: &[Level]) -> Option<Ungraded> {
    let find = |sign| {
        grammar
            .terminals
            .iter()
            .position(|it| !it.is_pattern() && it.name() == sign)
    };
    let signs = [find("+")?, find("*")?];
    let is_found = |sign| levels.iter().any(|level| level.terminals.contains(sign));
    (!signs.iter().any(is_found)).then(|| Ungraded {
        rule: 0,
        operators: vec!["+".to_owned(), "*".to_owned()],
        lines: Vec::new(),
    })
}
