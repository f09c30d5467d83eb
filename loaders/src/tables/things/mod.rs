//! The ARM objects that rows stand for.

mod products;
mod registry;
mod values;

pub use registry::{Mention, Mentions, Thing, Things};
pub use values::Amount;
