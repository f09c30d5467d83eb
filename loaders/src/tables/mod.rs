//! Tables as a way in: text files, workbooks and Parquet files of readings, limits, locations and the like.
//!
//! A table goes through steps that each use only those before: bytes become a `sheet` of text
//! cells, `layout` finds the header and what its columns mean, `rows` reads cells as numbers and
//! times, `readings` makes columns of a log's rows, and the `kinds` make the `things` that `join`
//! looks for in a store.

mod cells;
mod choices;
mod error;
mod fields;
mod join;
mod kinds;
mod known;
mod layout;
mod makers;
mod options;
mod progress;
mod read;
mod readings;
mod report;
mod rows;
mod sheet;
mod things;

pub use choices::Kind;
#[doc(hidden)]
pub use error::{JoinError, OptionError, StoreError};
#[doc(hidden)]
pub use join::{Select, Store, compare_new_ids, design_conflict, join, stored_designs};
pub use options::Options;
#[doc(hidden)]
pub use progress::Watch;
#[doc(hidden)]
pub use read::{Parsed, parse};
pub use read::{Table, read};
pub use report::{Column, Report};
