//! An item's history as SVG: its whereabouts, and each property against its limits, on one time axis.

mod figure;
mod lane;
mod parts;
mod picture;
mod plot;
mod scale;

pub(crate) use figure::figure;
pub(crate) use picture::picture;
