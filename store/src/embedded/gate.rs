//! Keeps queries from starting while a change is half applied, within one process.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long a change lets new readers in while it waits, so that one slow reader does not stall
/// all the others behind it.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Default)]
struct Traffic {
    readers: usize,
    closed: bool,
}

/// A readers-writer lock for one writer at a time, whose passes may move between threads.
#[derive(Default)]
pub(super) struct Gate {
    traffic: Mutex<Traffic>,
    changed: Condvar,
}

pub(super) struct Pass<'a>(&'a Gate);
pub(super) struct Closed<'a>(&'a Gate);

impl Gate {
    fn traffic(&self) -> MutexGuard<'_, Traffic> {
        self.traffic.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn enter(&self) -> Pass<'_> {
        let open = self.changed.wait_while(self.traffic(), |traffic| traffic.closed);
        open.unwrap_or_else(PoisonError::into_inner).readers += 1;
        Pass(self)
    }

    pub fn close(&self) -> Closed<'_> {
        let busy = |traffic: &mut Traffic| traffic.readers > 0;
        let waited = self.changed.wait_timeout_while(self.traffic(), PATIENCE, busy);
        let mut traffic = waited.unwrap_or_else(PoisonError::into_inner).0;
        traffic.closed = true;
        drop(self.changed.wait_while(traffic, busy));
        Closed(self)
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        self.0.traffic().readers -= 1;
        self.0.changed.notify_all();
    }
}

impl Drop for Closed<'_> {
    fn drop(&mut self) {
        self.0.traffic().closed = false;
        self.0.changed.notify_all();
    }
}
