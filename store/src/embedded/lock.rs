//! Many readers or one writer, among processes. The system frees the lock of one that dies.

use super::OpenOptions;
use crate::ServerNote;
use crate::error::{At, Error};
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};
use std::{process, thread};

pub(super) const LOCK: &str = "lock";

const RETRY: Duration = Duration::from_millis(10);
/// Shorter waits pass without a word.
const QUIET: Duration = Duration::from_millis(500);

pub(super) struct Lock {
    /// `None` in a read-only copy of a store that has no lock file, where nobody can write.
    file: Option<File>,
    exclusive: bool,
}

impl Lock {
    pub fn shared(folder: &Path, options: &OpenOptions) -> Result<Self, Error> {
        let path = folder.join(LOCK);
        match File::open(&path).or_else(|_| open_to_write(&path)) {
            Ok(file) => {
                wait_for(|| file.try_lock_shared(), folder, options)?;
                Ok(Self { file: Some(file), exclusive: false })
            }
            Err(_) if !path.exists() => Ok(Self { file: None, exclusive: false }),
            Err(cause) => Err(Error::Io { path, cause }),
        }
    }

    /// Makes the folder if need be.
    pub fn exclusive(folder: &Path, options: &OpenOptions) -> Result<Self, Error> {
        let path = folder.join(LOCK);
        loop {
            fs::create_dir_all(folder).at(folder)?;
            let mut file = open_to_write(&path).at(folder)?;
            wait_for(|| file.try_lock(), folder, options)?;
            // The last holder may have taken a new store away again, lock file and all.
            if is_still_at(&file, &path) {
                let holder = format!("{} (process {})", options.holder, process::id());
                // The name is a courtesy, which a full disk must not turn into a failure.
                let _ = file.set_len(0).and_then(|()| file.write_all(holder.as_bytes()));
                return Ok(Self { file: Some(file), exclusive: true });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if let Some(file) = self.file.as_ref().filter(|_| self.exclusive) {
            let _ = file.set_len(0);
        }
    }
}

fn open_to_write(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

#[cfg(unix)]
fn is_still_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), path.metadata()), (Ok(ours), Ok(named)) if ours.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_still_at(_file: &File, path: &Path) -> bool {
    path.exists()
}

fn wait_for(
    try_lock: impl Fn() -> Result<(), TryLockError>,
    folder: &Path,
    options: &OpenOptions,
) -> Result<(), Error> {
    let start = Instant::now();
    let mut told = false;
    loop {
        match try_lock() {
            Ok(()) => return Ok(()),
            Err(TryLockError::Error(cause)) => return Err(cause).at(&folder.join(LOCK)),
            Err(TryLockError::WouldBlock) => {}
        }
        if let Some(note) = ServerNote::find(folder)? {
            return Err(Error::Served(note));
        }
        if options.wait.is_some_and(|wait| start.elapsed() >= wait) {
            return Err(Error::Busy { folder: folder.to_owned(), holder: holder(folder) });
        }
        if !told && start.elapsed() >= QUIET {
            (options.notify)(&format!(
                "waiting for the store, which is in use by {}",
                holder(folder)
            ));
            told = true;
        }
        thread::sleep(RETRY);
    }
}

fn holder(folder: &Path) -> String {
    let path = folder.join(LOCK);
    let only_readers = File::open(&path).is_ok_and(|file| file.try_lock_shared().is_ok());
    match fs::read_to_string(&path) {
        _ if only_readers => "commands that are reading it".into(),
        Ok(name) if !name.is_empty() => name,
        _ => "another command".into(),
    }
}
