//! The escapes of Part 21 strings, in both directions.

use encoding_rs::Encoding;
use memchr::memchr2;
use std::fmt::{self, Write};

/// Collects into `content` the string whose text starts at `at`, without line breaks and with
/// its escapes still in place. Gives the offset after the closing apostrophe, or `None` when the
/// input ends first or the content outgrows `limit`.
pub(super) fn collect(
    bytes: &[u8],
    mut at: usize,
    backslashes: Backslashes,
    limit: usize,
    content: &mut Vec<u8>,
) -> Option<usize> {
    content.clear();
    // Up to here `content` is known to end between two escapes.
    let mut settled = 0;
    loop {
        let rest = &bytes[at..bytes.len().min(at + limit + 1)];
        let length = memchr::memchr3(b'\'', b'\n', b'\r', rest);
        content.extend_from_slice(&rest[..length.unwrap_or(rest.len())]);
        at += length.filter(|_| content.len() <= limit)? + 1;
        if bytes[at - 1] != b'\'' {
            continue;
        }
        let next = at + bytes[at..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        if backslashes == Backslashes::Escape && ends_with_shift(&content[settled..]) {
            content.push(b'\'');
        } else if bytes.get(next) == Some(&b'\'') {
            content.extend_from_slice(b"''");
            at = next + 1;
        } else {
            return Some(at);
        }
        settled = content.len();
    }
}

/// Whether the text ends with a `\S\` that is an escape, and not the tail of `\\S\` or `\X0\S\`.
fn ends_with_shift(mut text: &[u8]) -> bool {
    if !text.ends_with(br"\S\") {
        return false;
    }
    while let Some(start) = memchr::memchr(b'\\', text) {
        text = &text[start..];
        if text == br"\S\" {
            return true;
        }
        text = &text[escape(text).map_or(1, |(_, length)| length)..];
    }
    false
}

/// How backslashes are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backslashes {
    Escape,
    Literal,
}

enum Escape<'a> {
    Character(char),
    /// A byte of the current code page.
    Shifted(u8),
    Page(u8),
    /// Hexadecimal digits, so many for each unit.
    Wide(&'a [u8], usize),
}

/// The escape at the start of `text`, and its length.
fn escape(text: &[u8]) -> Option<(Escape<'_>, usize)> {
    Some(match *text {
        [_, b'\\', ..] => (Escape::Character('\\'), 2),
        [_, b'S', b'\\', byte @ b' '..=b'~', ..] => (Escape::Shifted(byte + 0x80), 4),
        [_, b'P', page @ b'A'..=b'I', b'\\', ..] => (Escape::Page(page), 4),
        [_, b'X', b'\\', high, low, ..] => (Escape::Character(hex(&[high, low])? as u8 as char), 5),
        [_, b'X', size @ (b'2' | b'4'), b'\\', ref rest @ ..] => {
            let width = if size == b'2' { 4 } else { 8 };
            let count = rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            let is_whole = count % width == 0 && rest[count..].starts_with(br"\X0\");
            is_whole.then_some((Escape::Wide(&rest[..count], width), count + 8))?
        }
        _ => return None,
    })
}

fn hex(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |sum, &digit| Some(sum << 4 | char::from(digit).to_digit(16)?))
}

/// Appends the value of a string's content to `out`. What is no valid escape is kept as written,
/// and the result is then `false`.
pub(super) fn decode(mut content: &str, backslashes: Backslashes, out: &mut String) -> bool {
    let mut is_regular = true;
    let mut page = b'A';
    while let Some(start) = memchr2(b'\\', b'\'', content.as_bytes()) {
        out.push_str(&content[..start]);
        content = &content[start..];
        let length = if content.starts_with('\'') {
            out.push('\'');
            if content.starts_with("''") { 2 } else { 1 }
        } else if backslashes == Backslashes::Escape
            && let Some(length) = decode_escape(content.as_bytes(), &mut page, out)
        {
            length
        } else {
            is_regular = false;
            out.push('\\');
            1
        };
        content = &content[length..];
    }
    out.push_str(content);
    is_regular
}

fn decode_escape(text: &[u8], page: &mut u8, out: &mut String) -> Option<usize> {
    let (escape, mut length) = escape(text)?;
    match escape {
        Escape::Character(character) => out.push(character),
        Escape::Shifted(byte) => out.push(shifted(*page, byte)?),
        Escape::Page(letter) => *page = letter,
        Escape::Wide(digits, 4) => {
            let mut units: Vec<u16> = utf16_units(digits).collect();
            // Some writers give each half of a surrogate pair an escape of its own.
            while matches!(units.last(), Some(0xD800..0xDC00))
                && text.get(length) == Some(&b'\\')
                && let Some((Escape::Wide(more, 4), extra)) = self::escape(&text[length..])
                && matches!(utf16_units(more).next(), Some(0xDC00..0xE000))
            {
                units.extend(utf16_units(more));
                length += extra;
            }
            out.push_str(&String::from_utf16(&units).ok()?);
        }
        Escape::Wide(digits, width) => {
            let characters = digits.chunks(width).map(|unit| char::from_u32(hex(unit)?));
            out.push_str(&characters.collect::<Option<String>>()?);
        }
    }
    Some(length)
}

fn utf16_units(digits: &[u8]) -> impl Iterator<Item = u16> {
    digits.chunks(4).filter_map(hex).map(|unit| unit as u16)
}

/// A character from the upper half of ISO 8859-1 (page A) to ISO 8859-9 (page I).
fn shifted(page: u8, byte: u8) -> Option<char> {
    let encoding: &Encoding = match page {
        b'B' => encoding_rs::ISO_8859_2,
        b'C' => encoding_rs::ISO_8859_3,
        b'D' => encoding_rs::ISO_8859_4,
        b'E' => encoding_rs::ISO_8859_5,
        b'F' => encoding_rs::ISO_8859_6,
        b'G' => encoding_rs::ISO_8859_7,
        b'H' => encoding_rs::ISO_8859_8,
        b'I' => encoding_rs::WINDOWS_1254,
        _ => return Some(byte.into()),
    };
    encoding.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next()
}

/// Writes text as a string in printable ASCII, apostrophes included.
pub(super) fn encode(text: &str, out: &mut impl Write) -> fmt::Result {
    out.write_char('\'')?;
    let mut open_width = 0;
    for character in text.chars() {
        let width = match character {
            ' '..='~' => 0,
            '\0'..='\u{FFFF}' => 4,
            _ => 8,
        };
        if width != open_width && open_width > 0 {
            out.write_str(r"\X0\")?;
        }
        if width != open_width && width > 0 {
            write!(out, r"\X{}\", width / 2)?;
        }
        open_width = width;
        match character {
            '\'' => out.write_str("''")?,
            '\\' => out.write_str(r"\\")?,
            ' '..='~' => out.write_char(character)?,
            _ => write!(out, "{:0width$X}", u32::from(character))?,
        }
    }
    out.write_str(if open_width > 0 { r"\X0\'" } else { "'" })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(written: &str) -> (String, bool) {
        let mut content = Vec::new();
        let end = collect(written.as_bytes(), 1, Backslashes::Escape, 1 << 20, &mut content);
        assert_eq!(end, Some(written.len()), "{written}");
        let mut text = String::new();
        let is_regular = decode(str::from_utf8(&content).unwrap(), Backslashes::Escape, &mut text);
        (text, is_regular)
    }

    #[test]
    fn any_text_survives_encoding_and_wrapping() {
        let alphabet: Vec<char> = "\\\\\\''SSXX024PAN\n\r\0é§я鋼😀 ".chars().collect();
        let mut random = fastrand::Rng::with_seed(10303);
        for _ in 0..5000 {
            let length = random.usize(..12);
            let text: String = (0..length).map(|_| *random.choice(&alphabet).unwrap()).collect();
            let mut written = String::new();
            encode(&text, &mut written).unwrap();
            assert!(written.bytes().all(|byte| (b' '..=b'~').contains(&byte)));
            written.insert_str(random.usize(1..written.len()), "\r\n");
            assert_eq!(read(&written), (text, true), "{written}");
        }
    }

    #[test]
    fn an_apostrophe_is_shifted_only_by_a_real_escape() {
        assert_eq!(read(r"'\S\''").0, "§");
        assert_eq!(read(r"'a\\S\'"), (r"a\S\".into(), false));
        assert_eq!(read(r"'\X2\00C4\X0\S\'"), (r"ÄS\".into(), false));
    }

    #[test]
    fn surrogates_pair_up_or_stay_as_written() {
        assert_eq!(read(r"'\X2\D83D\X0\\X2\DE00\X0\'"), ("😀".into(), true));
        assert_eq!(read(r"'\X2\D83D\X0\'"), (r"\X2\D83D\X0\".into(), false));
    }
}
