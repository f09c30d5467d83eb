//! Many CAD exports in one store.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

#[path = "../common/mod.rs"]
mod common;

mod corpus;
mod export;
mod exports;
mod identity;
mod order;
mod questions;
mod reading;
mod references;
