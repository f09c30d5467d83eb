//! How commands find the server that has their store.

use crate::error::{At, Error};
use serde::{Deserialize, Serialize};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::{fmt, io, process};

pub(crate) const SERVER_NOTE: &str = "server.json";

/// What a running server leaves in the store's folder, readable by its own user alone.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ServerNote {
    /// Where it listens, such as `http://127.0.0.1:10303/`.
    pub url: String,
    /// The bearer token for commands on this machine.
    pub token: String,
    /// Its process id.
    pub process: u32,
}

impl ServerNote {
    /// A note from this process.
    pub fn new(url: impl Into<String>, token: impl Into<String>) -> Self {
        Self { url: url.into(), token: token.into(), process: process::id() }
    }

    /// Leaves the note in the folder of a store that this process has open for writing.
    pub fn announce(&self, folder: &Path) -> Result<Announcement, Error> {
        let path = folder.join(SERVER_NOTE);
        let draft = tempfile::Builder::new().prefix("draft-").tempfile_in(folder).at(folder)?;
        serde_json::to_writer(draft.as_file(), self).map_err(io::Error::from).at(&path)?;
        // The lock dies with the process, which tells a live note from one left by a crash.
        draft.as_file().lock().at(&path)?;
        let file = draft.persist(&path).map_err(io::Error::from).at(&path)?;
        Ok(Announcement { path, _locked: file })
    }

    /// The note of the server that is running on the store in `folder`, if one is.
    pub(crate) fn find(folder: &Path) -> Result<Option<Self>, Error> {
        let file = match File::open(folder.join(SERVER_NOTE)) {
            Ok(file) => file,
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                let holder = "another user's `stepgraph serve`; reach it with --endpoint".into();
                return Err(Error::Busy { folder: folder.to_owned(), holder });
            }
            Err(_) => return Ok(None),
        };
        let live = matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
        Ok(live.then(|| serde_json::from_reader(io::BufReader::new(file)).ok()).flatten())
    }
}

impl fmt::Debug for ServerNote {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("ServerNote").field("url", &self.url).finish_non_exhaustive()
    }
}

/// Keeps a [`ServerNote`] in place until it is dropped.
#[derive(Debug)]
pub struct Announcement {
    path: PathBuf,
    _locked: File,
}

impl Drop for Announcement {
    fn drop(&mut self) {
        // An unlocked note is ignored, so one that cannot be removed does no harm.
        let _ = fs::remove_file(&self.path);
    }
}
