//! When to merge the database's files.
//!
//! Each batch of a load adds files that every look-up must search. Merging them rewrites the whole
//! database, so it waits until a run of loads is over and somebody has come to read.

use super::generation::DATABASE;
use super::{Embedded, Engine, files};
use crate::Error;
use std::path::Path;

/// About as many as a million triples leave, with which look-ups take twice as long.
const FILES_TOLERATED: u64 = 100;
/// A merged file is larger than this, and a batch's is much smaller.
const BYTES_FOR_ONE_MORE: u64 = 16 << 20;

impl Embedded {
    /// Whether the graphs should be compacted before they are read.
    pub(super) fn needs_compaction(&self) -> bool {
        let graphs = || self.origin(&self.head()).find(&self.folder);
        self.options.compact
            && self.options.engine == Engine::Disk
            && graphs().is_some_and(|folder| is_scattered(&folder.join(DATABASE)))
    }

    pub(super) fn compact(&self) -> Result<(), Error> {
        (self.options.notify)("compacting the store after its loads, so that answers come quickly");
        self.graphs()?.database.compact()
    }
}

fn is_scattered(database: &Path) -> bool {
    let tables = files::names_in(database).into_iter().filter(|name| name.ends_with(".sst"));
    let sizes: Vec<u64> =
        tables.filter_map(|name| Some(database.join(name).metadata().ok()?.len())).collect();
    sizes.len() as u64 > FILES_TOLERATED + sizes.iter().sum::<u64>() / BYTES_FOR_ONE_MORE
}
