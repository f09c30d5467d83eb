//! One cell, as text, and a place between rows.

use std::borrow::Cow;

/// Twice what a spreadsheet can have.
pub const MOST_COLUMNS: usize = 32_768;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell<'a> {
    /// Without the blanks around it.
    pub text: Cow<'a, str>,
    /// The file holds it as a number, so its point is a decimal point.
    pub is_number: bool,
}

/// A place between two rows, from which reading can go on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    /// How far into the sheet it is, in the sheet's own measure.
    pub at: usize,
    /// The number of the row before it.
    pub row: u64,
}

/// A row that is not empty.
#[derive(Clone, Debug)]
pub struct Line<'a> {
    pub number: u64,
    pub cells: Vec<Cell<'a>>,
    /// Where the next row begins.
    pub end: Mark,
}

impl Line<'_> {
    /// The cells from the first that has text, with commas between them whatever the file has.
    pub fn text(&self) -> String {
        let texts = self.cells.iter().map(|cell| &*cell.text).skip_while(|it| it.is_empty());
        texts.collect::<Vec<_>>().join(",")
    }
}

/// Removes what cannot be seen at either end: blanks, padding NULs, DOS end marks, stray BOMs.
/// Text copied from a web page has no-break spaces, and would look like a name that it is not.
#[inline]
pub fn trim(text: &str) -> Cow<'_, str> {
    match text.as_bytes() {
        [] | [b'!'..=b'~'] => text.into(),
        [b'!'..=b'~', .., b'!'..=b'~'] if text.is_ascii() => text.into(),
        _ => trim_any(text),
    }
}

fn trim_any(text: &str) -> Cow<'_, str> {
    let text = text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}' | '\u{200b}')
    });
    let has_hard_space = !text.is_ascii() && text.contains('\u{a0}');
    if has_hard_space { text.replace('\u{a0}', " ").into() } else { text.into() }
}
