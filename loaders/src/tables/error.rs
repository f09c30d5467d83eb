//! Why an option, a cell or a whole table is not accepted.

use crate::part21::Diagnostic;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// An option has a value that it cannot take.
#[derive(Debug, thiserror::Error)]
#[error("`{option}`: {cause}")]
pub struct OptionError {
    /// Its name, such as `date-order`.
    pub option: String,
    /// What is wrong with the value.
    pub cause: String,
}

/// The failure of a query, as the caller's store reports it.
pub type StoreError = Box<dyn std::error::Error + Send + Sync>;

/// Why a table cannot be joined to a store.
#[derive(Debug)]
pub enum JoinError {
    /// The table is at fault.
    Refused(Vec<Diagnostic>),
    /// The store did not answer.
    Store(StoreError),
}

/// Why no more of a table is read.
#[derive(Clone, Debug)]
pub struct Unreadable(pub String);

impl From<Unreadable> for String {
    fn from(error: Unreadable) -> Self {
        error.0
    }
}

/// Returns [`Unreadable`], with a message as `format!` takes it.
macro_rules! refuse {
    ($($message:tt)+) => { return Err($crate::tables::error::Unreadable(format!($($message)+))) };
}
pub(super) use refuse;

/// What is wrong with a cell or a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It can be left out with `--skip-invalid`.
    Invalid(String),
    /// It has several readings, and only the user can choose.
    Undecided(String),
}

impl Fault {
    pub fn within(self, place: &str) -> Self {
        match self {
            Self::Invalid(cause) => Self::Invalid(format!("{place}: {cause}")),
            Self::Undecided(cause) => Self::Undecided(format!("{place}: {cause}")),
        }
    }
}

/// Runs another crate's reader of a binary format, which may panic on a damaged file.
pub fn guarded<T, E: Display>(
    what: &str,
    read: impl FnOnce() -> Result<T, E>,
) -> Result<T, Unreadable> {
    match catch_unwind(AssertUnwindSafe(read)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(cause)) => refuse!("this is not a readable {what}: {cause}"),
        Err(_) => refuse!("this is not a readable {what}: it is damaged"),
    }
}
