//! Finds a table's header, and what each of its columns is for.

mod columns;
mod heading;
mod search;

pub use columns::{Column, Layout, Purpose};
pub use heading::is_known;
pub use search::find;
