//! Why a schema does not compile, and where.

use std::fmt;

/// How much of a long line is quoted on each side of the place.
const QUOTED_CHARACTERS: usize = 60;

/// A byte in one of the texts being compiled.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Place {
    pub source: usize,
    pub offset: usize,
}

impl Place {
    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault { place: self, message: message.into() }
    }
}

/// An error whose line and column have not been counted yet.
#[derive(Debug)]
pub(super) struct Fault {
    place: Place,
    message: String,
}

/// The first fault in an EXPRESS text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The name that the text was given under.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
    /// What is wrong.
    pub message: String,
    /// The line's text around the place.
    pub quoted: String,
}

impl Error {
    pub(super) fn locate(fault: Fault, sources: &[(&str, &str)]) -> Self {
        let (file, text) = sources.get(fault.place.source).copied().unwrap_or_default();
        let (before, after) = text.split_at(text.floor_char_boundary(fault.place.offset));
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let head = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let head = head.trim_start_matches('\u{feff}');
        let tail = after.split(['\n', '\r']).next().unwrap_or_default();
        let column = head.chars().count();
        let quoted: String = (head.chars().skip(column.saturating_sub(QUOTED_CHARACTERS)))
            .chain(tail.chars().take(QUOTED_CHARACTERS))
            .map(|character| if character.is_control() { ' ' } else { character })
            .collect();
        Self {
            file: file.into(),
            line: breaks + 1,
            column: column + 1,
            message: fault.message,
            quoted: quoted.trim().into(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}: {}", self.file, self.line, self.column, self.message)?;
        if !self.quoted.is_empty() {
            write!(f, "\n  | {}", self.quoted)?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
