//! Finds sources in files, folders and archives, and unpacks them within bounds.
//!
//! A compressed file (`.gz`, `.stpZ`) is one source, kept as it came. An archive is like a folder:
//! each Part 21 file in it is a source, named `archive.zip/path/in/it.stp`.

mod archive;
mod bounded;
mod found;
mod names;
mod repeated;
mod unpack;
mod walk;

pub use found::{Input, Inputs, Unreadable};
pub use names::Wanted;
pub(crate) use names::is_part21;
pub use unpack::unpack;
pub use walk::{Candidate, find};
