//! Ties the names in a table to what a store holds.

mod advice;
mod conflicts;
mod likeness;
mod lookup;
mod matching;

pub use conflicts::{design_conflict, stored_designs};
pub use likeness::compare_new_ids;
pub use lookup::{Select, Store};
pub use matching::join;
