//! Numbers and times, from the text of one cell.

mod clock;
mod moment;
mod number;
#[cfg(test)]
mod tests;

pub(super) use clock::{Clock, Sequence, parse_zone, zone_in_header};
pub(super) use moment::{Moment, Orders};
pub(super) use number::{Marks, Number};

use std::borrow::Cow;

/// The text with full-width and typographic forms as their ASCII twins.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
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

/// Whether a cell holds a number or a time, as no header does.
pub(super) fn is_value(text: &str) -> bool {
    Number::read(&plain(text)).is_some_and(|it| it.suffix.is_empty())
        || Moment::read(text).is_some()
}
