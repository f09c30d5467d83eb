//! Finds sources in files, folders and archives, and unpacks them within bounds.
//!
//! A compressed file (`.gz`, `.stpZ`) is one source, kept as it came. An archive is like a folder:
//! each Part 21 file in it is a source, named `archive.zip/path/in/it.stp`.

mod archive;
mod names;
mod unpack;
mod walk;

pub use archive::expand;
pub use unpack::{read_stream, unpack};
pub use walk::{Candidate, find};

/// The bytes of one source, as they came.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The source's name. It is never used as a path.
    pub name: String,
    /// Where it was found, for messages.
    pub file: String,
    /// What a store keeps, and gives back.
    pub bytes: Vec<u8>,
}

impl Input {
    /// An input that was found under its own name.
    pub fn new(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        let name = name.into();
        Self { file: name.clone(), name, bytes }
    }
}

/// Something that could not be read. It stops nothing else in a batch.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}: {cause}")]
#[non_exhaustive]
pub struct Unreadable {
    /// The name that the source would have had.
    pub name: String,
    /// The file, folder or archive entry.
    pub file: String,
    /// Why not.
    pub cause: String,
}

impl Unreadable {
    /// Says why the source `name`, found at `file`, cannot be had.
    pub fn new(name: &str, file: &str, cause: impl ToString) -> Self {
        Self { name: name.to_owned(), file: file.to_owned(), cause: cause.to_string() }
    }
}

/// Sources, each read only when it is asked for.
pub type Inputs = Box<dyn Iterator<Item = Result<Input, Unreadable>> + Send>;
