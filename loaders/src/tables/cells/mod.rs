//! Numbers and times, from the text of one cell.

mod clock;
mod moment;
mod number;
#[cfg(test)]
mod tests;
mod text;
mod zone;

pub use clock::{Clock, Sequence};
pub use moment::{Moment, Orders, is_value};
pub use number::{DecimalMarks, Number};
pub use text::plain;
pub use zone::{parse_zone, zone_in_header};
