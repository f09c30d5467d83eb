//! What validation finds.

use crate::part21::Diagnostic;
use serde::Serialize;

/// A file with more findings than this has one fault many times over.
const MAX_LISTED: usize = 10_000;

/// The kinds of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Check {
    /// Broken or irregular Part 21.
    Syntax,
    /// An entity that the schema lacks.
    UnknownEntity,
    /// An abstract entity without one of its subtypes.
    AbstractEntity,
    /// A complex instance that lacks a supertype's part or repeats a part.
    ComplexInstance,
    /// Entities that exclude each other.
    Oneof,
    /// Too many parameters, or too few.
    ParameterCount,
    /// `$` where a value is required.
    MissingValue,
    /// A value, or the instance that it refers to, is of another type than declared.
    WrongType,
    /// A value is no member of its select, or does not say which it is.
    Select,
    /// An aggregate has too few members, too many, or one twice.
    Bounds,
    /// A reference to an instance that does not exist.
    DanglingReference,
    /// What the schema allows and the modules cannot mean, such as a latitude of 95°.
    Sense,
}

/// One fault, with its place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of fault it is.
    pub check: Check,
    /// Where it is, and what is wrong.
    #[serde(flatten)]
    pub diagnostic: Diagnostic,
}

/// The findings in one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The first 10,000.
    pub listed: Vec<Finding>,
    /// How many more there are.
    pub unlisted: usize,
}

impl Findings {
    /// How many there are, listed or not.
    pub fn len(&self) -> usize {
        self.listed.len() + self.unlisted
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(super) fn add(&mut self, check: Check, diagnostic: impl FnOnce() -> Diagnostic) {
        if self.listed.len() < MAX_LISTED {
            self.listed.push(Finding { check, diagnostic: diagnostic() });
        } else {
            self.unlisted += 1;
        }
    }
}
