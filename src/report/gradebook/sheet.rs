//! A CSV file in which single cells are replaced while every other byte stays as it is.
//!
//! The `csv` crate does not say where a field lies in its input, which is the one thing needed
//! here.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::text::{self, Position};

/// A file's text, with all that it takes to turn it back into the same bytes.
pub struct Saved {
    pub text: String,
    /// The code page, if the file is not Unicode. It is a guess, on which only names depend.
    pub code_page: Option<&'static Encoding>,
    encoding: &'static Encoding,
    byte_order_mark: Vec<u8>,
}

impl Saved {
    pub fn decode(bytes: &[u8]) -> Result<Self, text::NotUnicode> {
        let (encoding, mark) = text::unicode_form(bytes);
        match text::decode(bytes) {
            Ok(text) => {
                let (text, byte_order_mark) = (text.into_owned(), bytes[..mark].to_vec());
                Ok(Self {
                    text,
                    code_page: None,
                    encoding,
                    byte_order_mark,
                })
            }
            Err(error) => {
                let text = error
                    .guess
                    .decode_without_bom_handling(bytes)
                    .0
                    .into_owned();
                let (encoding, byte_order_mark) = (error.guess, Vec::new());
                let saved = Self {
                    text,
                    code_page: Some(encoding),
                    encoding,
                    byte_order_mark,
                };
                if mark == 0 && saved.encode(&saved.text) == bytes {
                    Ok(saved)
                } else {
                    Err(error)
                }
            }
        }
    }

    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mut bytes = self.byte_order_mark.clone();
        // encoding_rs reads UTF-16 but does not write it.
        if self.encoding == UTF_16LE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.encoding == UTF_16BE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            bytes.extend_from_slice(&self.encoding.encode(text).0);
        }
        bytes
    }
}

pub struct Sheet<'a> {
    text: &'a str,
    delimiter: char,
    /// Rows with nothing in them are left out.
    pub records: Vec<Record>,
    /// Where a quotation opens that never closes, and so swallows the rest of the file.
    pub unclosed: Option<Position>,
}

/// Each cell's trimmed value, and where it lies in the text. Never empty.
pub struct Record(Vec<(String, Range<usize>)>);

impl Record {
    /// Empty beyond the end of a short row.
    pub fn get(&self, column: usize) -> &str {
        self.0.get(column).map_or("", |(value, _)| value)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(value, _)| value.as_str())
    }

    /// The first column that has one of these headers, in any case.
    pub fn column(&self, headers: &[&str]) -> Option<usize> {
        self.cells()
            .position(|cell| headers.contains(&cell.to_lowercase().as_str()))
    }

    /// A cell's place, or the row's end.
    fn span(&self, column: usize) -> Range<usize> {
        let end = self.0.last().map_or(0, |(_, span)| span.end);
        self.0
            .get(column)
            .map_or(end..end, |(_, span)| span.clone())
    }
}

impl<'a> Sheet<'a> {
    /// Reads with the separator that gives a typical row the most cells: dates and names hold
    /// commas too.
    pub fn detect(text: &'a str) -> Self {
        let typical_width = |sheet: &Self| {
            let mut widths: Vec<usize> =
                sheet.records.iter().map(|record| record.0.len()).collect();
            widths.sort_unstable();
            widths.get(widths.len() / 2).copied()
        };
        let others = [';', '\t', '|']
            .into_iter()
            .map(|delimiter| Self::read(text, delimiter));
        others.fold(Self::read(text, ','), |best, other| {
            if typical_width(&other) > typical_width(&best) {
                other
            } else {
                best
            }
        })
    }

    fn read(text: &'a str, delimiter: char) -> Self {
        let mut sheet = Self {
            text,
            delimiter,
            records: Vec::new(),
            unclosed: None,
        };
        let (mut cells, mut start) = (Vec::new(), 0);
        while start <= text.len() {
            let (value, end) = sheet.cell_at(start);
            let blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
            cells.push((value.trim_matches(blank).replace('\u{a0}', " "), start..end));
            if !text[end..].starts_with(delimiter) {
                let record = Record(std::mem::take(&mut cells));
                if record.cells().any(|cell| !cell.is_empty()) {
                    sheet.records.push(record);
                }
            }
            start = end + 1;
        }
        sheet
    }

    pub fn position(&self, record: &Record, column: usize) -> Position {
        Position::of(self.text, record.span(column).start)
    }

    /// The text with new values, none holding a quotation mark, in one column. Rows come in order.
    pub fn with(&self, column: usize, values: &[(&Record, String)]) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for (record, value) in values {
            let span = record.span(column);
            text += &self.text[copied..span.start];
            text.extend((record.0.len()..=column).map(|_| self.delimiter));
            let quoted = self.text[span.clone()].starts_with('"') || value.contains(self.delimiter);
            text += &if quoted {
                format!("\"{value}\"")
            } else {
                value.clone()
            };
            copied = span.end;
        }
        text + &self.text[copied..]
    }

    /// The value of the cell that starts here, and where it ends.
    fn cell_at(&mut self, start: usize) -> (String, usize) {
        let mut value = String::new();
        let mut rest = &self.text[start..];
        if let Some(quoted) = rest.trim_start_matches(' ').strip_prefix('"') {
            rest = quoted;
            loop {
                let Some((piece, after)) = rest.split_once('"') else {
                    self.unclosed = Some(Position::of(self.text, start));
                    return (value, self.text.len());
                };
                value += piece;
                rest = after.strip_prefix('"').unwrap_or(after);
                if rest.len() == after.len() {
                    break;
                }
                value.push('"');
            }
        }
        let length = rest
            .find([self.delimiter, '\r', '\n'])
            .unwrap_or(rest.len());
        (
            value + &rest[..length],
            self.text.len() - rest.len() + length,
        )
    }
}

/// A number as a spreadsheet writes it in any locale, and its decimal mark if it shows one.
/// `1,000` is none, since it may be one or a thousand.
pub fn number(cell: &str) -> Option<(f64, Option<char>)> {
    read_number(cell, true)
}

/// The same for a writer that never marks thousands, so that `100.000` is a hundred.
pub fn ungrouped_number(cell: &str) -> Option<(f64, Option<char>)> {
    read_number(cell, false)
}

fn read_number(cell: &str, may_group: bool) -> Option<(f64, Option<char>)> {
    let text: String = cell
        .chars()
        .filter(|&c| !c.is_whitespace() && c != '\'')
        .collect();
    if !text
        .chars()
        .all(|c| c.is_ascii_digit() || ".,-+eE".contains(c))
    {
        return None;
    }
    let finite = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
    let Some(at) = text.rfind(['.', ',']) else {
        return Some((finite(&text)?, None));
    };
    let (whole, mark, fraction) = (
        &text[..at],
        char::from(text.as_bytes()[at]),
        &text[at + 1..],
    );
    let may_be_thousands = fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0');
    if may_group && may_be_thousands || whole.contains(mark) {
        return None;
    }
    Some((
        finite(&format!("{}.{fraction}", whole.replace(['.', ','], "")))?,
        Some(mark),
    ))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn numbers_are_read_in_any_locale_and_never_guessed() {
        for (cell, read) in [
            ("100", Some((100.0, None))),
            ("12,50", Some((12.5, Some(',')))),
            ("1,000.00", Some((1000.0, Some('.')))),
            ("1.000,00", Some((1000.0, Some(',')))),
            ("1 000,00", Some((1000.0, Some(',')))),
            ("2.5E+01", Some((25.0, Some('.')))),
            ("1,000", None),
            ("20.12.2026", None),
            ("inf", None),
            ("-", None),
        ] {
            assert_eq!(number(cell), read, "{cell}");
        }
    }

    #[test]
    fn only_the_cell_changes() {
        let sheet = Sheet::read("a,\"b\r\n\"\"c\",\"\",z\r\n\r\nshort\rx,y,1", ',');
        assert_eq!(sheet.records[0].get(1), "b\r\n\"c");
        let values: Vec<_> = sheet
            .records
            .iter()
            .zip(["1", "2,5", "3"].map(String::from))
            .collect();
        assert_eq!(
            sheet.with(2, &values),
            "a,\"b\r\n\"\"c\",\"1\",z\r\n\r\nshort,,\"2,5\"\rx,y,3"
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default()
        })]

        #[test]
        fn cells_are_those_that_a_csv_writer_wrote(
            rows in prop::collection::vec(prop::collection::vec("я[,\"\r\na ]{0,4}z", 3), 1..4),
        ) {
            let mut writer = csv::Writer::from_writer(Vec::new());
            rows.iter().for_each(|row| writer.write_record(row).unwrap());
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            let sheet = Sheet::read(&text, ',');
            let read: Vec<Vec<&str>> = sheet.records.iter().map(|it| it.cells().collect()).collect();
            prop_assert_eq!(read, rows);
        }
    }
}
