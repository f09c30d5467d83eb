//! When to merge the database's files.
//!
//! Each batch of a load adds files that every look-up must search. Merging them rewrites the whole
//! database, so it waits until a run of loads is over and somebody has come to read. Merging after
//! each load doubles its time, and never merging made one export take over eight minutes.

use super::generation::{DATABASE, Generation};
use super::{Embedded, Engine, files};
use crate::Error;
use std::fs;
use std::path::Path;

/// Holds how many files the last compaction left: those that overlap no others are never merged.
pub(super) const COMPACTED: &str = "compacted";
/// About as many as half a million triples add.
const FILES_TOLERATED: u64 = 64;
/// A large database is slow to compact, and so tolerates more. A batch's files are far smaller.
const BYTES_FOR_ONE_MORE: u64 = 32 << 20;
/// Less than this is compacted too quickly to need a word.
const QUIET_BYTES: u64 = 16 << 20;

impl Embedded {
    /// Whether the generation in this folder should be compacted before it is read.
    pub(super) fn needs_compaction(&self, graphs: Option<&Path>) -> bool {
        self.options.compact
            && self.options.engine == Engine::Disk
            && graphs.is_some_and(is_scattered)
    }

    pub(super) fn compact(&self) -> Result<(), Error> {
        let graphs = self.graphs()?;
        if graphs.folder().is_some_and(|folder| Tables::of(folder).bytes > QUIET_BYTES) {
            (self.options.notify)("compacting what was loaded, so that answers come quickly");
        }
        graphs.compact()
    }
}

impl Generation {
    pub fn compact(&self) -> Result<(), Error> {
        self.database.compact()?;
        if let Some(folder) = self.folder() {
            // Without the note, the only harm is that the next reader compacts again.
            let _ = fs::write(folder.join(COMPACTED), Tables::of(folder).count.to_string());
        }
        Ok(())
    }
}

fn is_scattered(graphs: &Path) -> bool {
    let noted = fs::read_to_string(graphs.join(COMPACTED)).unwrap_or_default();
    let Tables { count, bytes } = Tables::of(graphs);
    count.saturating_sub(noted.parse().unwrap_or(0)) > FILES_TOLERATED + bytes / BYTES_FOR_ONE_MORE
}

/// The files that a generation's database keeps its triples in.
struct Tables {
    count: u64,
    bytes: u64,
}

impl Tables {
    fn of(graphs: &Path) -> Self {
        let database = graphs.join(DATABASE);
        let names = files::names_in(&database).into_iter().filter(|name| name.ends_with(".sst"));
        let sizes: Vec<u64> =
            names.filter_map(|name| Some(database.join(name).metadata().ok()?.len())).collect();
        Self { count: sizes.len() as u64, bytes: sizes.iter().sum() }
    }
}
