//! When to merge the database's files.
//!
//! Each batch of a load adds files that every look-up must search. Merging them rewrites the whole
//! database, so it waits until a run of loads is over and somebody has come to read.

use super::generation::DATABASE;
use super::{Embedded, Engine, files};
use crate::Error;

/// About as many as half a million triples leave.
const FILES_TOLERATED: u64 = 64;
/// A merged file is larger than this, and a batch's is much smaller.
const BYTES_FOR_ONE_MORE: u64 = 16 << 20;
/// Less than this is compacted too quickly to need a word.
const QUIET_BYTES: u64 = 16 << 20;

impl Embedded {
    /// Whether the graphs should be compacted before they are read.
    pub(super) fn needs_compaction(&self) -> bool {
        self.options.compact && self.options.engine == Engine::Disk && {
            let (files, bytes) = self.tables();
            files > FILES_TOLERATED + bytes / BYTES_FOR_ONE_MORE
        }
    }

    pub(super) fn compact(&self) -> Result<(), Error> {
        if self.tables().1 > QUIET_BYTES {
            (self.options.notify)("compacting what was loaded, so that answers come quickly");
        }
        self.graphs()?.database.compact()
    }

    /// How many files the database keeps its triples in, and their size.
    fn tables(&self) -> (u64, u64) {
        let Some(graphs) = self.origin(&self.head()).find(&self.folder) else { return (0, 0) };
        let database = graphs.join(DATABASE);
        let tables = files::names_in(&database).into_iter().filter(|name| name.ends_with(".sst"));
        let sizes = tables.filter_map(|name| Some(database.join(name).metadata().ok()?.len()));
        sizes.fold((0, 0), |(files, bytes), size| (files + 1, bytes + size))
    }
}
