//! `serve` and `publish`, through the real binary and HTTP.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a failure here is a failed test")]

#[path = "../common/mod.rs"]
mod common;

mod access;
mod conditions;
mod endpoint;
mod history;
mod limits;
mod linked_data;
mod pages;
mod protocol;
mod publish;
mod questions;
mod running;
mod sources;
mod through;
mod w3c;
