//! Commands that work through the server which has their store.
//! The other end is in [`stepgraph_repository::served`].

pub(crate) mod handlers;
mod holds;

pub(crate) use holds::Holds;
pub(crate) use stepgraph_repository::served::HOLD;

use stepgraph_store::query::Limits;

/// The command has checked its query already, but the text that it sends is spelled out in full.
pub(crate) fn query_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.bytes, limits.depth, limits.operators) = (usize::MAX, 5_000, 20_000);
    limits
}
