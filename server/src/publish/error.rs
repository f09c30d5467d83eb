//! What stops a site from being written.

use crate::http::Failure;
use std::io;
use std::path::{Path, PathBuf};

/// Why a site was not written, or not in full.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PublishError {
    /// The product is unknown, or the store failed.
    #[error("{0}")]
    Data(String),
    /// The folder holds something other than an earlier site.
    #[error("{} is not empty, and is no earlier site; name another", .0.display())]
    Occupied(PathBuf),
    /// A file could not be written.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

impl PublishError {
    pub(super) fn io(path: &Path, cause: io::Error) -> Self {
        Self::Io { path: path.to_owned(), cause }
    }
}

impl From<Failure> for PublishError {
    fn from(failure: Failure) -> Self {
        Self::Data(failure.message)
    }
}
