//! What can go wrong when columns are read.

/// Columns that are not as they were written, or cannot be read at all.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the readings in {place} are damaged ({cause}); `stepgraph rebuild` derives them again")]
pub struct Error {
    place: String,
    cause: String,
}

impl Error {
    /// `place` is the file.
    pub fn new(place: impl ToString, cause: impl ToString) -> Self {
        Self { place: place.to_string(), cause: cause.to_string() }
    }
}
