//! Logs: what each reading counts for, where it was measured and what it is checked against.

mod channels;
mod columns;
mod links;
mod separate;

pub(super) use channels::Channels;
pub(super) use columns::{IN_MEMORY, add_reading_units, record};
pub(crate) use links::{Links, SENSOR};
pub(crate) use separate::{Separated, Separator};
