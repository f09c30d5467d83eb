//! Characters that stand for others, and words that stand for nothing.

use std::borrow::Cow;

/// The text with full-width and typographic forms as their ASCII twins.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let twin = |character: char| match character {
        '！'..='～' => char::from_u32(u32::from(character) - 0xFEE0).unwrap_or(character),
        '−' | '–' => '-',
        '’' => '\'',
        _ if character.is_whitespace() => ' ',
        _ => character,
    };
    text.chars().map(twin).collect()
}

/// Whether a cell among numbers says that there is no value, in words that mean nothing else.
pub fn means_no_value(text: &str) -> bool {
    let words = ["nan", "-nan", "na", "n/a", "n.a.", "null", "none", "nil", "<na>", "no data"];
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}
