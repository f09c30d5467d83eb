//! A store that a running server holds, used through that server.
//!
//! The addresses under `/_local/` are private to one release, and need the token that the server
//! leaves in the store's folder. What is public here is shared with the server's end.

mod batch;
mod client;
mod columns;
mod lines;

pub use batch::{pack, unpack};
pub(crate) use client::Client;
pub use columns::pack_recordings;

/// The parameter that names a held state of the store.
pub const HOLD: &str = "hold";

/// Starts the last line of an answer that failed after its first bytes were sent. The quote is
/// never closed, so that no parser takes the answer for a whole one.
pub const CUT_SHORT: &str = "\"ERROR: the answer was cut short: ";
