//! EXPRESS text as tokens, one at a time.

use super::error::{Fault, Place};

/// The symbols of more than one character, each before those that it starts with.
const OPERATORS: [&str; 9] = [":<>:", ":=:", ":=", "<=", ">=", "<>", "<*", "**", "||"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword or an identifier.
    Word,
    /// A run of digits.
    Digits,
    /// Only in code.
    Real,
    String,
    /// One character of punctuation or, in code, one of [`OPERATORS`].
    Symbol,
    End,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub place: Place,
}

impl Token<'_> {
    /// Whether this is that keyword or symbol.
    pub fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    place: Place,
    /// Whether expressions are read, and not only skipped, which needs fewer kinds of token.
    is_in_code: bool,
    /// The `--|` remarks just before the last token.
    pub definition: Vec<&'a str>,
    /// The last `--@` remark.
    pub module: Option<&'a str>,
}

impl<'a> Lexer<'a> {
    pub fn new(source: usize, text: &'a str) -> Self {
        let offset = text.len() - text.trim_start_matches('\u{feff}').len();
        Self { is_in_code: false, ..Self::in_code(Place { source, offset }, text) }
    }

    pub fn in_code(place: Place, text: &'a str) -> Self {
        Self { text, place, is_in_code: true, definition: Vec::new(), module: None }
    }

    pub fn next(&mut self) -> Result<Token<'a>, Fault> {
        self.skip_remarks_and_space()?;
        let (place, rest) = (self.place, self.rest());
        let run = |member: fn(u8) -> bool| rest.bytes().take_while(|&byte| member(byte)).count();
        let (kind, length) = match rest.chars().next() {
            None => (Kind::End, 0),
            Some('a'..='z' | 'A'..='Z') => {
                (Kind::Word, run(|byte| byte.is_ascii_alphanumeric() || byte == b'_'))
            }
            Some('0'..='9') => (Kind::Digits, run(|byte| byte.is_ascii_digit())),
            // A doubled quote reads as two strings in a row, which is as good for skipping.
            Some(quote @ ('\'' | '"')) => match rest[1..].find(quote) {
                Some(inside) => (Kind::String, inside + 2),
                None => return Err(place.fault("this string is never closed")),
            },
            Some(symbol) => (Kind::Symbol, symbol.len_utf8()),
        };
        let (kind, length) =
            if self.is_in_code { extend(kind, length, rest) } else { (kind, length) };
        self.place.offset += length;
        Ok(Token { kind, text: &rest[..length], place })
    }

    /// Whether that character directly follows the last token.
    pub fn is_before(&self, character: char) -> bool {
        self.rest().starts_with(character)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.place.offset..]
    }

    fn skip_remarks_and_space(&mut self) -> Result<(), Fault> {
        self.definition.clear();
        loop {
            // DOS editors end a file with a substitute character.
            let rest = self.rest().trim_start_matches(|c: char| c.is_whitespace() || c == '\u{1a}');
            self.place.offset = self.text.len() - rest.len();
            if rest.starts_with("--") {
                self.skip_tail_remark();
            } else if rest.starts_with("(*") {
                self.skip_embedded_remark()?;
            } else {
                return Ok(());
            }
        }
    }

    fn skip_tail_remark(&mut self) {
        let rest = self.rest();
        let remark = &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
        self.place.offset += remark.len();
        if let Some(text) = remark.strip_prefix("--| ") {
            self.definition.push(text.trim());
        } else if let Some(text) = remark.strip_prefix("--@ ") {
            self.module = Some(text.trim());
        }
    }

    fn skip_embedded_remark(&mut self) -> Result<(), Fault> {
        let bytes = self.rest().as_bytes();
        let (mut at, mut depth) = (2, 1_usize);
        while depth > 0 {
            match bytes.get(at..at + 2) {
                None => return Err(self.place.fault("this remark is never closed")),
                Some(b"(*") => (at, depth) = (at + 2, depth + 1),
                Some(b"*)") => (at, depth) = (at + 2, depth - 1),
                Some(_) => at += 1,
            }
        }
        self.place.offset += at;
        Ok(())
    }
}

/// The whole of the real, string or operator that `rest` starts with, given its first piece.
fn extend(kind: Kind, mut length: usize, rest: &str) -> (Kind, usize) {
    let digits = |from: usize| rest[from..].bytes().take_while(u8::is_ascii_digit).count();
    match kind {
        Kind::Digits if rest[length..].starts_with('.') => {
            length += 1 + digits(length + 1);
            if rest[length..].starts_with(['e', 'E']) {
                let start = length + 1 + usize::from(rest[length + 1..].starts_with(['+', '-']));
                if digits(start) > 0 {
                    length = start + digits(start);
                }
            }
            return (Kind::Real, length);
        }
        Kind::String if rest.starts_with('\'') => {
            while let Some(inside) = rest[length..].strip_prefix('\'').and_then(|it| it.find('\''))
            {
                length += inside + 2;
            }
        }
        Kind::Symbol => {
            let operator = OPERATORS.iter().find(|operator| rest.starts_with(**operator));
            length = operator.map_or(length, |operator| operator.len());
        }
        _ => {}
    }
    (kind, length)
}
