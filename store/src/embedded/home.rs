//! The folder of a generation, which can be told to go once nothing reads from it.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

/// Says what a generation was derived from. A folder without it is not a whole generation.
pub(super) const STATE: &str = "state.jsonl";

pub(super) struct Home {
    pub folder: PathBuf,
    keep: AtomicBool,
}

impl Home {
    pub fn new(folder: PathBuf, keep: bool) -> Self {
        Self { folder, keep: keep.into() }
    }

    /// Whether the folder stays once the last query on it has ended.
    pub fn keep(&self, keep: bool) {
        self.keep.store(keep, Ordering::Relaxed);
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        if !*self.keep.get_mut() {
            delete(&self.folder);
        }
    }
}

/// Deletes a generation, its state first so that no half of it is ever taken for whole.
pub(super) fn delete(folder: &Path) {
    let _ = fs::remove_file(folder.join(STATE));
    let _ = fs::remove_dir_all(folder);
}
