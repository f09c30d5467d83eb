//! What one thread makes of one part of a table.

use super::series::Series;
use crate::tables::cells::When;
use crate::tables::error::Fault;
use crate::tables::sheet::{Line, Mark};
use std::borrow::Cow;
use std::sync::Arc;
use stepgraph_series::Value;

/// Row numbers count from `start`, whose own number a thread may not know.
#[derive(Default)]
pub struct Batch<'a> {
    pub start: Mark,
    pub end: Mark,
    pub entries: Vec<Entry>,
    /// What the entries refer to.
    pub series: Arc<Vec<Arc<Series>>>,
    /// The rows that were read without a fault.
    pub rows: u64,
    /// The other rows, each with how much was read before it. What they are depends on the
    /// rows around them, so they are read again when the batches are put together.
    pub odd: Vec<(Extent, Line<'a>)>,
    /// Bad cells in the row that is being read.
    pub faults: Vec<Fault>,
    /// The cells that said that there is no value.
    pub blanks: Vec<Cow<'a, str>>,
    /// The places of columns that the survey saw empty, and that are not.
    pub filled: Vec<usize>,
    /// How many times could not be from a clock of 12 hours that lacks AM and PM.
    pub whole_days: usize,
    /// Some cell would have changed the survey's result.
    pub has_surprise: bool,
}

/// How much a batch holds.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub rows: u64,
    pub entries: usize,
    pub blanks: usize,
    pub filled: usize,
    pub whole_days: usize,
}

impl<'a> Batch<'a> {
    #[inline]
    pub fn extent(&self) -> Extent {
        let (entries, blanks, filled) = (self.entries.len(), self.blanks.len(), self.filled.len());
        Extent { rows: self.rows, entries, blanks, filled, whole_days: self.whole_days }
    }

    /// Forgets the row that was read last, and keeps it to be read again.
    pub fn take_back(&mut self, to: Extent, line: Line<'a>) {
        self.entries.truncate(to.entries);
        self.blanks.truncate(to.blanks);
        self.filled.truncate(to.filled);
        self.whole_days = to.whole_days;
        self.faults.clear();
        self.odd.push((to, line));
    }
}

/// One reading.
pub struct Entry {
    pub row: u64,
    pub series: u32,
    pub when: When,
    pub value: Value,
}
