//! What is found in files, folders and archives.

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
