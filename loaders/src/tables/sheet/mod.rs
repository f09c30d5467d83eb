//! From bytes to rows of text cells, whatever the format.

mod cell;
mod decode;
mod delimited;
mod formats;
mod workbook;

pub use cell::Cell;
pub use formats::Sheet;
