//! Two pieces of work at once.

use std::{panic, thread};

/// Does `other` on a thread of its own, or after `own` where no thread can be had.
pub(crate) fn side_by_side<A, B: Send>(
    own: impl FnOnce() -> A,
    other: impl Fn() -> B + Sync,
) -> (A, B) {
    thread::scope(|scope| {
        let beside = thread::Builder::new().spawn_scoped(scope, &other);
        let own = own();
        let joined = beside.map(|it| it.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        (own, joined.unwrap_or_else(|_| other()))
    })
}
