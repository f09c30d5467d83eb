//! An item's history: its verdicts, its timeline, and the tables behind them.

mod live;
mod sections;
pub(crate) mod tables;

pub(super) use live::live;
pub(crate) use sections::{History, NARROWING};
