//! Stacks that are deep enough for oxigraph's recursion.

use super::metered;
use std::cell::Cell;
use std::{panic, thread};

/// A stack on which any query within the default [`Limits`](super::Limits) can be evaluated.
pub const STACK_SIZE: usize = 64 << 20;

thread_local! {
    static DECLARED: Cell<usize> = const { Cell::new(0) };
}

/// Says how large this thread's stack is, so that work which fits needs no thread of its own.
pub fn declare_stack(size: usize) {
    DECLARED.set(size);
}

/// Runs `work` on a stack of [`STACK_SIZE`].
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    on_stack(STACK_SIZE, work)
}

/// Runs `work` on a stack of the given size, such as [`Limits::stack_size`](super::Limits::stack_size).
///
/// # Panics
/// If the system has no thread to give.
pub fn on_stack<T: Send>(size: usize, work: impl FnOnce() -> T + Send) -> T {
    if DECLARED.get() >= size {
        return work();
    }
    metered::carry(work, |work| {
        thread::scope(|scope| {
            let worker = thread::Builder::new().stack_size(size).spawn_scoped(scope, || {
                declare_stack(size);
                work()
            });
            let worker = worker.expect("the system should have a thread to give");
            worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
        })
    })
}
