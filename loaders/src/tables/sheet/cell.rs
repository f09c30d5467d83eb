//! One cell, as text.

use std::borrow::Cow;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell<'a> {
    /// Without the blanks around it.
    pub text: Cow<'a, str>,
    /// The file holds it as a number, so its point is a decimal point.
    pub is_number: bool,
}

/// Removes what cannot be seen at either end: blanks, padding NULs, DOS end marks, stray BOMs.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}' | '\u{200b}')
    })
}
