//! Failures of the store, as opposed to bad input.

use crate::ServerNote;
use crate::query::QueryError;
use spareval::QueryEvaluationError;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Why a store could not do what was asked. Each message is complete, and says what to do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The folder is missing or empty.
    #[error(
        "there is no store at {}; `stepgraph load FILE` makes one, and --store names another",
        .0.display()
    )]
    NoStore(PathBuf),
    /// The path holds something else.
    #[error(
        "{} is not a stepgraph store, nor an empty folder; name another with --store",
        .0.display()
    )]
    NotAStore(PathBuf),
    /// A later release wrote the store.
    #[error(
        "the store at {} has format {found}, newer than this stepgraph reads; upgrade stepgraph",
        folder.display()
    )]
    NewerFormat {
        /// The store.
        folder: PathBuf,
        /// Its format version.
        found: u64,
    },
    /// The store has another base than the one that was asked for.
    #[error("the store's base is {found}; `stepgraph rebuild --base {wanted}` changes it")]
    OtherBase {
        /// The store's.
        found: String,
        /// The caller's.
        wanted: String,
    },
    /// Another process kept the store for longer than the caller would wait.
    #[error("the store at {} is in use by {holder}", folder.display())]
    Busy {
        /// The store.
        folder: PathBuf,
        /// Who has it.
        holder: String,
    },
    /// A server has the store, and work must go through it.
    #[error("the store is in use by `stepgraph serve` at {} (process {})", .0.url, .0.process)]
    Served(ServerNote),
    /// No source has this name.
    #[error("no source is named '{0}'; `stepgraph sources list` shows the names")]
    UnknownSource(String),
    /// What was asked makes no sense, such as a base that is no IRI.
    #[error("{0}")]
    Invalid(String),
    /// Stored data is not as it was written.
    #[error("{0}")]
    Damaged(String),
    /// A file could not be read or written.
    #[error("{}: {}", path.display(), explain(cause))]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The query was refused before it ran.
    #[error(transparent)]
    Query(#[from] QueryError),
    /// The query failed or was cancelled while it ran.
    #[error(transparent)]
    Evaluation(#[from] QueryEvaluationError),
    /// Another server failed, refused, or could not be reached.
    #[error("{0}")]
    Remote(String),
}

impl From<stepgraph_series::Error> for Error {
    fn from(error: stepgraph_series::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl Error {
    /// Whether a write failed that would succeed with space or permission.
    pub(crate) fn is_full_or_read_only(&self) -> bool {
        matches!(self, Self::Io { cause, .. } if advice(cause).is_some())
    }
}

fn explain(cause: &io::Error) -> String {
    advice(cause).map_or_else(|| cause.to_string(), |advice| format!("{advice} ({cause})"))
}

fn advice(cause: &io::Error) -> Option<&'static str> {
    Some(match cause.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "the disk is full; nothing stored is lost, so free some space and try again"
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "it is read-only or not yours to use; check its permissions"
        }
        _ => return None,
    })
}

/// Names the file in an error.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T, Error>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, Error> {
        self.map_err(|cause| Error::Io { path: path.to_owned(), cause })
    }
}
