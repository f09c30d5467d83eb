//! An item's history through the real binary: worked examples, and random fleets against a model.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

#[path = "../common/mod.rs"]
mod common;

mod corrections;
mod doses;
mod fleet;
mod minutes;
mod random;
mod ruling;
mod store;
mod verdicts;
