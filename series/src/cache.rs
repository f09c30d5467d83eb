//! The row groups that were decoded last.
//!
//! Small channels share a row group, and a query looks up one reading after another in the same
//! block. There is one cache for the process, so that its size does not grow with the files.
//!
//! A scan reads each row group once, and is faster when its memory is used again at once. A join on
//! time comes back to one row group of each probe in turn. So few are kept for scans, and many for
//! look-ups.

use crate::error::Error;
use crate::reading::Reading;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// For each [`Use`]; some 80 MB at most.
const MOST_KEPT: [usize; 2] = [4, 128];

pub(crate) type Rows = Arc<Vec<Reading>>;

/// Which columns, and which row group of theirs.
type Key = (u64, usize);

/// How a row group is read.
#[derive(Clone, Copy)]
pub(crate) enum Use {
    Scan,
    LookUp,
}

/// One list for each use, in which the row group that was used last comes first.
fn lists() -> MutexGuard<'static, [VecDeque<(Key, Rows)>; 2]> {
    static LISTS: Mutex<[VecDeque<(Key, Rows)>; 2]> = Mutex::new([const { VecDeque::new() }; 2]);
    LISTS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn find(key: Key) -> Option<Rows> {
    lists().iter_mut().find_map(|list| {
        let (key, rows) = list.remove(list.iter().position(|(known, _)| *known == key)?)?;
        list.push_front((key, Arc::clone(&rows)));
        Some(rows)
    })
}

pub(crate) fn get_or_decode(
    key: Key,
    purpose: Use,
    decode: impl FnOnce() -> Result<Vec<Reading>, Error>,
) -> Result<Rows, Error> {
    if let Some(rows) = find(key) {
        return Ok(rows);
    }
    let rows = Arc::new(decode()?);
    let list = &mut lists()[purpose as usize];
    list.truncate(MOST_KEPT[purpose as usize] - 1);
    list.push_front((key, Arc::clone(&rows)));
    Ok(rows)
}
