//! From bytes to rows of text cells, whatever the format.

mod cell;
mod decode;
mod delimited;
mod formats;
mod grid;
mod parquet;
mod workbook;

pub use cell::{Cell, Line, MOST_COLUMNS, Mark};
pub use formats::Sheet;
