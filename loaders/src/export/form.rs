//! The levels and editions of a STEP file.

use std::str::FromStr;

/// The schema that a file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The interpreted model, as the modules' mappings give it.
    Mim,
    /// The reference model, as PLCS data is usually exchanged.
    Arm,
}

/// The edition of AP239 that a file is written for. Both give their schemas the same names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edition {
    /// The first, with the environment and material modules added to it.
    #[default]
    First,
    /// That of version 11 of the STEP module and resource library.
    Current,
}

impl FromStr for Edition {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "first" => Ok(Self::First),
            "current" => Ok(Self::Current),
            _ => Err("it takes first or current"),
        }
    }
}
