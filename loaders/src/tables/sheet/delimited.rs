//! Splits delimited text into cells.
//!
//! The csv crate does not count empty rows, takes no blank before a quote, and lets one stray quote
//! swallow all later rows. Each of these would misplace or lose a user's data.

use super::cell::{Cell, Mark, trim};
use std::borrow::Cow;

/// How a line is cut into cells.
#[derive(Clone, Copy)]
pub struct Split {
    pub delimiter: u8,
    /// Any run of blanks is one delimiter, as between aligned columns.
    pub joins_blanks: bool,
    /// A row keeps only one cell more than this, which is enough to refuse it.
    pub most_cells: usize,
}

pub struct Cursor<'a> {
    length: usize,
    rest: &'a str,
    split: Split,
    row: u64,
}

/// The start of the first line that begins after `at`.
pub fn next_line(text: &str, at: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let end = at + memchr::memchr2(b'\n', b'\r', bytes.get(at..)?)?;
    Some(end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 })
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, split: Split, from: Mark) -> Self {
        Self { length: text.len(), rest: &text[from.at..], split, row: from.row }
    }

    pub fn mark(&self) -> Mark {
        Mark { at: self.length - self.rest.len(), row: self.row }
    }

    #[inline]
    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Option<u64> {
        if self.rest.is_empty() {
            return None;
        }
        loop {
            if self.split.joins_blanks {
                self.rest = self.rest.trim_start_matches([' ', '\0']);
            }
            let may_be_quoted = matches!(self.rest.as_bytes(), [b'"' | b'=' | b' ' | 0, ..]);
            let quoted = if may_be_quoted { self.quoted() } else { None };
            let text = quoted.unwrap_or_else(|| self.bare());
            if cells.len() < self.split.most_cells + usize::from(!text.is_empty()) {
                cells.push(Cell { text, is_number: false });
            }
            let (length, ends_row) = match self.rest.as_bytes() {
                [] => (0, true),
                [b'\r', b'\n', ..] => (2, true),
                [byte, ..] => (1, *byte != self.split.delimiter),
            };
            self.rest = &self.rest[length..];
            if ends_row {
                self.row += 1;
                return Some(self.row);
            }
        }
    }

    #[inline]
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.split.delimiter || byte == b'\n' || byte == b'\r'
    }

    #[inline]
    fn bare(&mut self) -> Cow<'a, str> {
        let (cell, rest) = self.rest.split_at(self.bare_length());
        self.rest = rest;
        trim(cell)
    }

    /// Looks at eight bytes at a time. Cells are too short for `memchr` to pay.
    #[inline]
    fn bare_length(&self) -> usize {
        let (words, tail) = self.rest.as_bytes().as_chunks::<8>();
        for (index, word) in words.iter().enumerate() {
            let find = |byte| equal_bytes(u64::from_le_bytes(*word), byte);
            let found = find(self.split.delimiter) | find(b'\n') | find(b'\r');
            if found != 0 {
                return index * 8 + found.trailing_zeros() as usize / 8;
            }
        }
        words.len() * 8 + tail.iter().position(|byte| self.ends_cell(*byte)).unwrap_or(tail.len())
    }

    /// A quote counts only if its partner ends the cell; any other is part of the text.
    fn quoted(&mut self) -> Option<Cow<'a, str>> {
        let padding = if self.split.delimiter == b' ' { 0 } else { b' ' };
        let unpadded =
            |text: &'a str| &text[text.bytes().take_while(|it| *it == padding).count()..];
        let start = unpadded(self.rest);
        // Exporters write ="007" to keep a spreadsheet from making a number of it.
        let inside = start.strip_prefix('"').or_else(|| start.strip_prefix("=\""))?;
        let quote_after = |at: usize| Some(at + memchr::memchr(b'"', &inside.as_bytes()[at..])?);
        let first = quote_after(0)?;
        let mut end = first;
        while inside.as_bytes().get(end + 1) == Some(&b'"') {
            end = quote_after(end + 2)?;
        }
        let rest = unpadded(&inside[end + 1..]);
        if !rest.bytes().next().is_none_or(|byte| self.ends_cell(byte)) {
            return None;
        }
        self.rest = rest;
        let text = trim(&inside[..end]);
        Some(if end == first { text } else { text.replace("\"\"", "\"").into() })
    }
}

/// Has its lowest set bit in the first byte of `word` that is `byte`, and none if there is none.
#[inline]
fn equal_bytes(word: u64, byte: u8) -> u64 {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let difference = word ^ (ONES * u64::from(byte));
    difference.wrapping_sub(ONES) & !difference & (ONES << 7)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str, delimiter: u8) -> Vec<Vec<String>> {
        let split = Split { delimiter, joins_blanks: false, most_cells: 9 };
        let (mut cursor, mut rows, mut cells) =
            (Cursor::new(text, split, Mark::default()), vec![], vec![]);
        while cursor.next(&mut cells).is_some() {
            rows.push(cells.drain(..).map(|cell| cell.text.into_owned()).collect());
        }
        rows
    }

    #[test]
    fn a_stray_quote_swallows_nothing() {
        let rows = split("\"5 pipe,1\nb, \"x, y\"\r\n3\" nail,=\"007\"", b',');
        assert_eq!(rows, [["\"5 pipe", "1"], ["b", "x, y"], ["3\" nail", "007"]]);
    }

    #[test]
    fn what_the_csv_crate_writes_is_read_back() {
        let pieces = ["a", "é", "\"", ",", ";", "\t", "\n", "\r\n", " ", "=", "1"];
        let mut random = fastrand::Rng::with_seed(4180);
        for _ in 0..500 {
            let delimiter = b",;\t"[random.usize(..3)];
            let mut cell = || -> String {
                (0..random.usize(..5)).map(|_| pieces[random.usize(..pieces.len())]).collect()
            };
            let rows: Vec<Vec<_>> =
                (0..3).map(|_| (0..3).map(|_| cell().trim().to_owned()).collect()).collect();
            let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(vec![]);
            rows.iter().for_each(|row| writer.write_record(row).unwrap());
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            assert_eq!(split(&text, delimiter), rows, "{text:?}");
        }
    }
}
