//! Splits a rule file into tokens.

use super::{Fault, Place};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind<'a> {
    Word(&'a str),
    Text(String),
    Sign(&'a str),
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub place: Place,
}

const SIGNS: [&str; 14] = ["<-", "=", "|", "&", "+", "{", "}", "(", ")", ",", ".", ":", "@", "?"];

pub(super) fn tokens(text: &str) -> Result<Vec<Token<'_>>, Fault> {
    let mut tokens = Vec::new();
    for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
        let mut rest = line;
        let mut place = Place { line: index + 1, column: 1 };
        while let Some(first) = rest.chars().next() {
            let length = if first == '#' {
                break;
            } else if first.is_whitespace() {
                first.len_utf8()
            } else {
                let (kind, length) = token(rest).map_err(|cause| Fault { place, cause })?;
                tokens.push(Token { kind, place });
                length
            };
            place.column += rest[..length].chars().count();
            rest = &rest[length..];
        }
    }
    Ok(tokens)
}

/// The token that `rest` starts with, and its length.
fn token(rest: &str) -> Result<(Kind<'_>, usize), String> {
    let word =
        rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
    if word > 0 {
        Ok((Kind::Word(&rest[..word]), word))
    } else if let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)) {
        Ok((Kind::Sign(sign), sign.len()))
    } else if rest.starts_with('\'') {
        let mut end = 0;
        // A doubled apostrophe is one text ending where the next begins.
        while rest[end..].starts_with('\'') {
            end += 2 + rest[end + 1..].find('\'').ok_or("the text is not closed on its line")?;
        }
        Ok((Kind::Text(rest[1..end - 1].replace("''", "'")), end))
    } else {
        Err(format!("unexpected character {:?}", rest.chars().next().unwrap_or_default()))
    }
}
