//! What items have been through, and whether that was within their limits.
//!
//! A [`Fleet`] is plain data: items, places, series of readings and rules, which refer to each
//! other by their positions in its lists. Nothing here knows a store or RDF. There are two steps:
//!
//! 1. [`Fleet::lives`] divides each item's time into phases in which the same series rule and the
//!    same limits apply. That needs no readings.
//! 2. [`compliance`], [`excursions`], [`stretches`] and [`doses`] scan each series once, over the
//!    periods that any of the lives needs, and then look up each phase in what they found.
//!
//! docs/history.md has the rules.

mod compliance;
mod dose;
mod excursions;
mod findings;
mod fleet;
mod holds;
mod items;
mod life;
mod limits;
mod places;
mod series;
mod tally;
mod time;
mod work;

pub use compliance::{Judgement, Verdict, compliance};
pub use dose::{Dose, Stretch, doses, stretches, uncounted_stretches};
pub use excursions::{Excursion, Excursions, excursions};
pub use fleet::Fleet;
pub use holds::Hold;
pub use items::{Installation, Item, Stay, Whereabouts};
pub use life::{Life, Phase, Ruling, Via};
pub use limits::{Bound, Edition, Level, Limit, Property, Rule, Status, TOLERANCE, Unit};
pub use places::Places;
pub use series::{Log, Series, Subject};
pub use time::{Micros, Span, Time, seconds, union, without};
pub use work::{Options, Stop};
