//! How a caller follows a long read, and stops it.

use std::cell::Cell;

/// What the caller of [`parse`](super::parse) is asked and told.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    /// Whether to give up.
    pub cancel: &'a (dyn Fn() -> bool + Sync),
    /// Is told how many more of the file's bytes have been read. They add up to its length.
    pub read: &'a (dyn Fn(u64) + Sync),
}

impl Watch<'_> {
    /// Nobody is watching.
    pub const NONE: Self = Self { cancel: &|| false, read: &|_| () };
}

/// Turns places in a sheet, which may have been unpacked, into bytes of its file.
pub struct Progress<'a> {
    watch: Watch<'a>,
    length: u64,
    told: Cell<u64>,
}

impl<'a> Progress<'a> {
    pub fn new(watch: Watch<'a>, length: usize) -> Self {
        Self { watch, length: length as u64, told: Cell::new(0) }
    }

    /// Says that `done` of `all` is read, and returns whether to go on.
    pub fn reach(&self, done: usize, all: usize) -> bool {
        let bytes = (u128::from(self.length) * done as u128 / all.max(1) as u128) as u64;
        if bytes > self.told.get() {
            (self.watch.read)(bytes - self.told.replace(bytes));
        }
        !(self.watch.cancel)()
    }
}
