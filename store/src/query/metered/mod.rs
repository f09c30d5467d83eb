//! A bound on the memory of a query, which oxigraph does not have.
//!
//! The allocator counts what the query's thread holds, and cancels it at the bound. Joins and sorts
//! do not stop for that, so the query also gets [`checkpoints`] that unwind out of them.

mod allocator;
pub(crate) mod checkpoints;
mod joins;

pub use allocator::Metered;

use crate::CancellationToken;
use std::cell::{Cell, RefCell};

const UNLIMITED: isize = isize::MAX / 2;

thread_local! {
    static ROOM: Cell<isize> = const { Cell::new(UNLIMITED) };
    static EXCEEDED: Cell<bool> = const { Cell::new(false) };
    static CANCEL: RefCell<Option<CancellationToken>> = const { RefCell::new(None) };
}

/// Runs `work`, and cancels `cancel` if this thread comes to hold `bytes` more than it does now.
/// Gives the result, and whether that happened. The program's allocator must be [`Metered`].
pub fn with_memory_limit<T>(
    bytes: u64,
    cancel: &CancellationToken,
    work: impl FnOnce() -> T,
) -> (T, bool) {
    let _restore = Restore(ROOM.get(), CANCEL.replace(Some(cancel.clone())));
    EXCEEDED.set(false);
    ROOM.set(bytes.min(UNLIMITED as u64) as isize);
    (work(), EXCEEDED.get())
}

/// Leaves out of the count what `work` allocates, for memory that another thread will free.
pub fn outside_memory_limit<T>(work: impl FnOnce() -> T) -> T {
    let room = ROOM.replace(UNLIMITED);
    let result = work();
    ROOM.set(room);
    result
}

/// What a thread made, the room that it had left, and whether it ever had none.
type Carried<T> = (T, isize, bool);

/// Takes this thread's limit along to the thread on which `elsewhere` runs `work`.
pub(super) fn carry<'a, T>(
    work: impl FnOnce() -> T + Send + 'a,
    elsewhere: impl FnOnce(Box<dyn FnOnce() -> Carried<T> + Send + 'a>) -> Carried<T>,
) -> T {
    let (room, cancel) = (ROOM.get(), CANCEL.with_borrow(Option::clone));
    let (result, room, exceeded) = elsewhere(Box::new(move || {
        ROOM.set(room);
        CANCEL.set(cancel);
        (work(), ROOM.get(), EXCEEDED.get())
    }));
    ROOM.set(room);
    EXCEEDED.set(EXCEEDED.get() || exceeded);
    result
}

struct Restore(isize, Option<CancellationToken>);

impl Drop for Restore {
    fn drop(&mut self) {
        ROOM.set(self.0);
        CANCEL.replace(self.1.take());
    }
}

fn is_limited() -> bool {
    CANCEL.with_borrow(Option::is_some)
}

#[inline]
fn take(bytes: isize) {
    let room = ROOM.get().wrapping_sub(bytes);
    ROOM.set(room);
    if room < 0 {
        exceed();
    }
}

/// Runs inside the allocator, so it must neither allocate nor panic.
#[cold]
fn exceed() {
    EXCEEDED.set(true);
    let _ = CANCEL.try_with(|cancel| {
        if let Ok(Some(cancel)) = cancel.try_borrow().as_deref() {
            cancel.cancel();
        }
    });
}
