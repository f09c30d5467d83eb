//! The rows below a header, with their cells read as the whole table suggests.

mod row;
mod schema;
mod survey;
mod walk;

pub use row::Row;
pub use walk::Rows;
