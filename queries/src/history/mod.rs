//! The questions on an item's history. These files gather what the store says, and turn into rows
//! what [`stepgraph_series::history`] works out from it.

mod gather;
mod items;
mod moves;
mod notes;
mod places;
mod questions;
pub(crate) mod rows;
mod thinning;
pub(crate) mod tracks;
mod verdicts;

pub(crate) use gather::{Gathered, Whose};
pub(crate) use items::family;
pub(crate) use moves::Moves;
pub(crate) use notes::{BEYOND_RANGE, ONE_DIRECTION, note_on_more};
pub(crate) use questions::Table;
pub use verdicts::compliance_status;
