//! Styled text laid out to a terminal's width. All that is put on a page is escaped on the way.

use std::fmt::Write;

use anstyle::Style;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::escape;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();

pub struct Page {
    text: String,
    width: usize,
    indent: usize,
}

impl Page {
    pub fn new(width: usize) -> Self {
        Self {
            text: String::new(),
            width,
            indent: 0,
        }
    }

    /// The columns left after the indent.
    pub fn width(&self) -> usize {
        self.width.saturating_sub(self.indent).max(16)
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn blank(&mut self) {
        self.text.push('\n');
    }

    pub fn indented(&mut self, by: usize, write: impl FnOnce(&mut Self)) {
        self.indent += by;
        write(self);
        self.indent -= by;
    }

    /// A paragraph, broken between words.
    pub fn prose(&mut self, text: &str, style: Style) {
        self.labelled("", text, style);
    }

    /// A paragraph whose later lines hang under the end of its label.
    pub fn labelled(&mut self, label: &str, text: &str, style: Style) {
        let hang = " ".repeat(label.width());
        let mut line = label.to_owned();
        let mut has_words = false;
        for word in escape::printable(text).split_whitespace() {
            if has_words && line.width() + 1 + word.width() > self.width() {
                self.code(&line, style);
                line.clone_from(&hang);
            } else if has_words {
                line.push(' ');
            }
            line.push_str(word);
            has_words = true;
        }
        if has_words {
            self.code(&line, style);
        }
    }

    /// A line kept as it is, and carried over where it meets the edge.
    pub fn code(&mut self, text: &str, style: Style) {
        self.spans(&[(style, text)]);
    }

    /// A command, never broken, so that it can be copied.
    pub fn command(&mut self, label: &str, command: &str) {
        self.line(&[
            (DIM, label.to_owned()),
            (Style::new(), escape::visible(command).replace('\n', "␊")),
        ]);
    }

    /// One line in several styles.
    pub fn spans(&mut self, spans: &[(Style, &str)]) {
        let mut line: Vec<(Style, String)> = Vec::new();
        let mut used = 0;
        for &(style, text) in spans {
            line.push((style, String::new()));
            for c in escape::visible(text).replace('\n', "␊").chars() {
                let width = c.width().unwrap_or(0);
                if used + width > self.width() {
                    self.line(&line);
                    line = vec![(DIM, "↪ ".to_owned()), (style, String::new())];
                    used = 2;
                }
                used += width;
                if let Some((_, text)) = line.last_mut() {
                    text.push(c);
                }
            }
        }
        self.line(&line);
    }

    fn line(&mut self, spans: &[(Style, String)]) {
        let _ = write!(self.text, "{:1$}", "", self.indent);
        // A log command could straddle two spans, so a line that holds one is escaped whole.
        let whole: String = spans.iter().map(|(_, text)| text.as_str()).collect();
        let safe = escape::terminal(&whole);
        if safe == whole {
            for (style, text) in spans {
                let _ = write!(self.text, "{style}{text}{style:#}");
            }
        } else {
            self.text.push_str(&safe);
        }
        self.text.push('\n');
    }
}

/// Takes the styles out of a finished page.
pub fn unstyled(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_line_is_wider_than_the_page_or_issues_a_command() {
        let mut page = Page::new(20);
        page.labelled("1. ", "aaaa bbbb cccc dd ::error::x", BOLD);
        page.spans(&[(BOLD, "#"), (DIM, "#[group]")]);
        page.code(&"語".repeat(12), DIM);
        let expected =
            "1. aaaa bbbb cccc dd\n   \\::error::x\n##\\[group]\n語語語語語語語語語語\n↪ 語語\n";
        assert_eq!(unstyled(&page.finish()), expected);
    }
}
