//! Every question, on small fixtures whose answers are model-labelled.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

#[path = "../common/mod.rs"]
mod common;

mod acceptance;
mod classes;
mod command;
mod data;
mod environments;
mod exceedances;
mod fleet;
mod history;
mod locations;
mod materials;
mod own_questions;
mod readings;
mod structure;
