//! Turns the indentation of lines into tokens, as Python does.

use super::Token;
use crate::grammar::{DEDENT, Grammar, INDENT, Terminal, TerminalId};

const TAB_STOP: usize = 8;

#[derive(Debug)]
pub struct Indentation {
    indent: TerminalId,
    dedent: TerminalId,
    line_end: Option<TerminalId>,
}

impl Indentation {
    /// Absent unless the grammar has both tokens.
    pub fn of(grammar: &Grammar, line_end: Option<TerminalId>) -> Option<Self> {
        let find = |mark: &str| {
            let is_it =
                |it: &Terminal| matches!(it, Terminal::Pattern { regex, .. } if regex == mark);
            grammar.terminals.iter().position(is_it)
        };
        Some(Self {
            indent: find(INDENT)?,
            dedent: find(DEDENT)?,
            line_end,
        })
    }

    /// Blank lines and line ends within brackets count for nothing, and the last line needs no end.
    pub fn apply(&self, source: &str, plain: Vec<Token>) -> Vec<Token> {
        let mut tokens: Vec<Token> = Vec::with_capacity(plain.len());
        let (mut widths, mut brackets, mut is_line_open) = (Vec::new(), 0_usize, false);
        let empty = |terminal, at: usize| Token {
            terminal,
            span: at..at,
        };
        for mut token in plain {
            let start = token.span.start;
            if token.terminal.is_some() && token.terminal == self.line_end {
                if brackets == 0 && std::mem::take(&mut is_line_open) {
                    tokens.push(token);
                }
                continue;
            }
            let previous_end = tokens.last().map_or(0, |last| last.span.end);
            if self.line_end.is_none() && brackets == 0 {
                is_line_open &= !source[previous_end..start].contains('\n');
            }
            if !std::mem::replace(&mut is_line_open, true) {
                let width = margin(&source[..start]);
                if width > widths.last().copied().unwrap_or(0) {
                    widths.push(width);
                    tokens.push(empty(Some(self.indent), start));
                }
                while widths.pop_if(|open| *open > width).is_some() {
                    tokens.push(empty(Some(self.dedent), start));
                }
                if widths.last().copied().unwrap_or(0) != width {
                    token.terminal = None;
                }
            }
            match &source[token.span.clone()] {
                "(" | "[" | "{" => brackets += 1,
                ")" | "]" | "}" => brackets = brackets.saturating_sub(1),
                INDENT | DEDENT => token.terminal = None,
                _ => {}
            }
            let is_illegal = token.terminal.is_none();
            tokens.push(token);
            if is_illegal {
                return tokens;
            }
        }
        let end = tokens.last().map_or(0, |last| last.span.end);
        if is_line_open && self.line_end.is_some() {
            tokens.push(empty(self.line_end, end));
        }
        tokens.extend(widths.iter().map(|_| empty(Some(self.dedent), end)));
        tokens
    }
}

/// The width of the white space that starts the last line of `before`.
fn margin(before: &str) -> usize {
    let line = before.rsplit('\n').next().unwrap_or_default();
    let blanks = line.chars().take_while(|c| matches!(c, ' ' | '\t'));
    blanks.fold(0, |width, blank| match blank {
        '\t' => (width / TAB_STOP + 1) * TAB_STOP,
        _ => width + 1,
    })
}
