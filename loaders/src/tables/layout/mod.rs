//! Finds a table's header, and what each of its columns is for.

mod columns;
mod facts;
mod further;
mod header;
mod heading;
mod search;
mod series;
mod times;

pub use columns::{Column, Layout, Purpose};
pub use further::find_next;
pub use heading::{Heading, is_known, measured_in};
pub use search::{SEARCHED_ROWS, find};
