//! From the rows of each kind of table to ARM objects.

mod allowance;
mod classes;
mod common;
mod installations;
mod items;
mod limits;
mod locations;
mod logs;
mod materials;
mod placements;
mod position;
mod readings;

use super::choices::Kind;
use super::error::Unreadable;
use super::report::Log;
use super::rows::Rows;
use super::things::Things;

pub use readings::state as state_readings;

/// Readings do not come this way: their rows become columns, which [`state_readings`] describes.
pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    let read = match rows.options.kind {
        Kind::Readings => return Ok(()),
        Kind::Limits => limits::read,
        Kind::Locations => locations::read,
        Kind::Placements => placements::read,
        Kind::Classes => classes::read,
        Kind::Items => items::read,
        Kind::Materials => materials::read,
        Kind::Installations => installations::read,
    };
    common::note_unread(rows, log);
    read(rows, things, log)
}
