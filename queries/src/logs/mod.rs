//! Logs: how questions find readings, and what those count for.

mod find;
mod log;
mod stream;

pub(crate) use find::{all, at_places, of_environment, of_products};
pub(crate) use log::{Log, Needs, fetch};
pub(crate) use stream::{Member, Stream, Taken};
