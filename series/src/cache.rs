//! The row groups that were decoded last.
//!
//! Small channels share a row group, and a query looks up one reading after another in the same
//! block. There is one cache for the process, so that its size does not grow with the files.

use crate::error::Error;
use crate::reading::Reading;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Some 30 MB at most.
const ROW_GROUPS: usize = 48;

pub(crate) type Rows = Arc<Vec<Reading>>;

/// Which columns, and which row group of theirs.
type Key = (u64, usize);

/// The one that was used last comes first.
fn recent() -> MutexGuard<'static, VecDeque<(Key, Rows)>> {
    static RECENT: Mutex<VecDeque<(Key, Rows)>> = Mutex::new(VecDeque::new());
    RECENT.lock().unwrap_or_else(PoisonError::into_inner)
}

fn find(key: Key) -> Option<Rows> {
    let mut recent = recent();
    let place = recent.iter().position(|(known, _)| *known == key)?;
    let (key, rows) = recent.remove(place)?;
    recent.push_front((key, Arc::clone(&rows)));
    Some(rows)
}

pub(crate) fn get_or_decode(
    key: Key,
    decode: impl FnOnce() -> Result<Vec<Reading>, Error>,
) -> Result<Rows, Error> {
    if let Some(rows) = find(key) {
        return Ok(rows);
    }
    let rows = Arc::new(decode()?);
    let mut recent = recent();
    recent.truncate(ROW_GROUPS - 1);
    recent.push_front((key, Arc::clone(&rows)));
    Ok(rows)
}
