//! Product structure as the stored files give it together: which export rules where several
//! describe one version, and which file an external reference leads to. docs/cad.md has the rules.

mod choice;
mod containing;
mod exports;
mod levels;
mod library;
mod materials;
mod references;
mod rivalries;
mod ruling;
mod tree;
mod usages;

pub(crate) use containing::items_containing;
pub(crate) use exports::{Export, Exports};
pub(crate) use levels::{Step, Structure};
pub(crate) use library::Place;
pub use rivalries::rivalries;
pub(crate) use tree::{Reader, Use};
