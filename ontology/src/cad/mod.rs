//! What the loaders and the questions must agree on to tell CAD exports apart.

mod account;
mod ids;

pub use account::{Account, Line, file_key};
pub use ids::{is_made_up, is_part_number};
