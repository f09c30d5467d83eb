//! Commands that work through the server which has their store.
//!
//! The addresses under `/_local/` are private to one release: [`Client`] is their only caller, and
//! they need the token that the server leaves in the store's folder.

mod batch;
mod client;
pub(crate) mod handlers;
mod holds;
mod lines;

pub use client::Client;
pub(crate) use holds::Holds;

use stepgraph_store::query::Limits;

/// The parameter that names a held state of the store.
pub(crate) const HOLD: &str = "hold";

/// The command has checked its query already, but the text that it sends is spelled out in full.
pub(crate) fn query_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.bytes, limits.depth, limits.operators) = (usize::MAX, 5_000, 20_000);
    limits
}
