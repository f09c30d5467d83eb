//! Numbers and times, from the text of one cell.

mod clock;
mod moment;
mod number;
mod orders;
#[cfg(test)]
mod tests;
mod text;
mod time_of_day;
mod zone;

pub use clock::{Clock, Sequence, When};
pub use moment::{LastDate, Moment, is_value};
pub use number::{DecimalMarks, Number};
pub use orders::{Orders, order_in_header};
pub use text::{means_no_value, plain};
pub use time_of_day::{leading_clock, split_at_clock};
pub use zone::{abbreviated_zone, parse_zone, zone_in_header};
