//! The two levels of a STEP file.

/// The schema that a file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The interpreted model, as the modules' mappings give it.
    Mim,
    /// The reference model, as PLCS data is usually exchanged.
    Arm,
}
