//! The modules, read and written at both levels.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod cad_materials;
mod conventions;
mod errata;
mod identity;
mod layer;
mod lives;
mod round_trips;
mod rule_errors;
mod twins;
