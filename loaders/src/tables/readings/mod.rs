//! From the rows of a log to columns of readings, in one pass and without a store.
//!
//! `measures` says which columns hold readings. `typing` turns rows into numbers and times, on
//! several threads that `parts` runs. `section` takes what they give in the file's order and hands
//! it to `channels`, where `steps` and `marks` gather what `checks` needs to refuse a misread log.

mod batch;
mod channels;
mod checks;
mod marks;
mod measures;
mod parts;
mod read;
mod section;
mod series;
mod steps;
#[cfg(test)]
mod tests;
mod typing;

pub use parts::Sharing;
pub use read::{Recorded, read};
