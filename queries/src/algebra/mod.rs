//! Changes to parsed queries.

mod bind;
mod lateral;
mod prefetch;
mod select;

pub(crate) use {bind::*, lateral::*, prefetch::*, select::*};
