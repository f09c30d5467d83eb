//! Splits delimited text into cells.
//!
//! The csv crate does not count empty rows, takes no blank before a quote, and lets one stray quote
//! swallow all later rows. Each of these would misplace or lose a user's data.

use super::cell::{Cell, trim};
use std::borrow::Cow;

pub struct Cursor<'a> {
    rest: &'a str,
    delimiter: u8,
    row: u64,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, delimiter: u8) -> Self {
        Self { rest: text, delimiter, row: 0 }
    }

    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Option<u64> {
        if self.rest.is_empty() {
            return None;
        }
        loop {
            let text = self.quoted().unwrap_or_else(|| self.bare());
            cells.push(Cell { text, is_number: false });
            let (length, ends_row) = match self.rest.as_bytes() {
                [] => (0, true),
                [b'\r', b'\n', ..] => (2, true),
                [byte, ..] => (1, *byte != self.delimiter),
            };
            self.rest = &self.rest[length..];
            if ends_row {
                self.row += 1;
                return Some(self.row);
            }
        }
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\r'
    }

    fn bare(&mut self) -> Cow<'a, str> {
        let end = self.rest.bytes().position(|byte| self.ends_cell(byte));
        let (cell, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        trim(cell).into()
    }

    /// A quote counts only if its partner ends the cell; any other is part of the text.
    fn quoted(&mut self) -> Option<Cow<'a, str>> {
        let padding = if self.delimiter == b' ' { '\0' } else { ' ' };
        let start = self.rest.trim_start_matches(padding);
        // Exporters write ="007" to keep a spreadsheet from making a number of it.
        let inside = start.strip_prefix('"').or_else(|| start.strip_prefix("=\""))?;
        let mut end = inside.find('"')?;
        let first = end;
        while inside[end..].starts_with("\"\"") {
            end += 2 + inside[end + 2..].find('"')?;
        }
        let rest = inside[end + 1..].trim_start_matches(padding);
        if !rest.bytes().next().is_none_or(|byte| self.ends_cell(byte)) {
            return None;
        }
        self.rest = rest;
        let text = trim(&inside[..end]);
        Some(if end == first { text.into() } else { text.replace("\"\"", "\"").into() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str, delimiter: u8) -> Vec<Vec<String>> {
        let (mut cursor, mut rows, mut cells) = (Cursor::new(text, delimiter), vec![], vec![]);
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
