//! The choices that a source is read with.

use crate::part21::ReadOptions;
use crate::population::Level;
use serde::{Deserialize, Serialize};

/// How to read a source. A store keeps these with it as JSON, in which defaults are left out so
/// that a new option does not make old sources look changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Keeps the source's keys apart from those of other namespaces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub namespace: Option<String>,
    /// The encoding of raw text, by its label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// The level of the instances, whatever FILE_SCHEMA says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<Level>,
    /// Further names of location relationships that mean "contains".
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub containment: Vec<String>,
    /// Leaves shapes, topology and presentation out of the file layer.
    #[serde(skip_serializing_if = "is_false")]
    pub no_geometry: bool,
    /// Refuses a source that gives any warning.
    #[serde(skip_serializing_if = "is_false")]
    pub strict: bool,
    /// Leaves out what has broken syntax, in place of refusing the source.
    #[serde(skip_serializing_if = "is_false")]
    pub skip_invalid: bool,
    /// Makes the source a table, and says how to read it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<crate::tables::Options>,
}

impl Options {
    pub(super) fn for_reading(&self) -> Result<ReadOptions, String> {
        let encoding = self.encoding.as_deref().map(str::parse).transpose()?;
        Ok(ReadOptions { encoding, skip_invalid: self.skip_invalid })
    }
}

fn is_false(flag: &bool) -> bool {
    !flag
}
