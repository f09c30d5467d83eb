//! The row groups that were decoded last.
//!
//! Small channels share a row group, and a query looks up one reading after another in the same
//! block. There is one cache for the process, so that its size does not grow with the files.
//!
//! A scan reads each row group once, and is faster when its memory is used again at once. A join on
//! time comes back to one row group of each probe in turn. So a row group is kept for long only
//! when it has had to be decoded twice.

use crate::error::Error;
use crate::reading::Reading;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const KEPT_BRIEFLY: usize = 4;
/// Some 80 MB at most.
const KEPT_LONG: usize = 128;

pub(crate) type Rows = Arc<Vec<Reading>>;

/// Which columns, and which row group of theirs.
type Key = (u64, usize);

/// In each list, the one that was used last comes first.
struct Cache {
    once: VecDeque<(Key, Rows)>,
    again: VecDeque<(Key, Rows)>,
    decoded: VecDeque<Key>,
}

fn cache() -> MutexGuard<'static, Cache> {
    static CACHE: Mutex<Cache> = Mutex::new(Cache {
        once: VecDeque::new(),
        again: VecDeque::new(),
        decoded: VecDeque::new(),
    });
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    fn find(&mut self, key: Key) -> Option<Rows> {
        [&mut self.once, &mut self.again].into_iter().find_map(|list| {
            let (key, rows) = list.remove(list.iter().position(|(known, _)| *known == key)?)?;
            list.push_front((key, Arc::clone(&rows)));
            Some(rows)
        })
    }

    fn add(&mut self, key: Key, rows: Rows) {
        let (list, most) = match self.decoded.contains(&key) {
            true => (&mut self.again, KEPT_LONG),
            false => (&mut self.once, KEPT_BRIEFLY),
        };
        list.truncate(most - 1);
        list.push_front((key, rows));
        self.decoded.truncate(KEPT_LONG - 1);
        self.decoded.push_front(key);
    }
}

pub(crate) fn get_or_decode(
    key: Key,
    decode: impl FnOnce() -> Result<Vec<Reading>, Error>,
) -> Result<Rows, Error> {
    if let Some(rows) = cache().find(key) {
        return Ok(rows);
    }
    let rows = Arc::new(decode()?);
    cache().add(key, Arc::clone(&rows));
    Ok(rows)
}
