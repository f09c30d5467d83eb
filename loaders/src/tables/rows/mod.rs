//! The rows below a header, with their cells read as the whole table suggests.

mod row;
mod schema;
mod survey;
mod times;
mod walk;

pub use row::Row;
pub use schema::Schema;
pub use survey::{Depth, survey};
pub use times::{TimeReader, Timing};
pub use walk::Rows;
