//! What goes into a repository, and what its catalogue says of it.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::any::Any;
use std::sync::Arc;

/// An input with everything needed to derive its graphs again.
///
/// ```
/// let mut source = stepgraph_store::Source::new("pump.stp", b"ISO-10303-21;".to_vec());
/// source.options = serde_json::json!({ "namespace": "acme" });
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// Unique in a store. It is never used as a path.
    pub name: String,
    /// The input as it came.
    pub bytes: Vec<u8>,
    /// Read by the [`Deriver`](crate::Deriver) alone; the store only keeps and compares them.
    pub options: serde_json::Value,
    /// Further files that the deriver needs, such as a schema.
    pub attachments: Vec<Attachment>,
    /// It comes out of the store, so a test of admission that it once passed no longer applies.
    pub is_stored: bool,
    /// Sources with this mark that follow each other are one change: all are stored, or none.
    #[doc(hidden)]
    pub is_part_of_whole: bool,
    /// What the caller has made of it already, to spare the deriver that work. It is not stored.
    #[doc(hidden)]
    pub prepared: Option<Arc<dyn Any + Send + Sync>>,
    /// Its bytes as the store keeps them, if the caller has made that beside its own work.
    #[doc(hidden)]
    pub packed: Option<Packed>,
}

/// A source's bytes, compressed, with their checksum.
#[derive(Clone, Debug)]
pub struct Packed {
    pub(crate) frame: Arc<Vec<u8>>,
    pub(crate) sha256: String,
}

impl Source {
    /// A source with empty options and no attachments.
    pub fn new(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        let (options, attachments) = (serde_json::json!({}), Vec::new());
        let (is_stored, is_part_of_whole, prepared, packed) = (false, false, None, None);
        let name = name.into();
        Self { name, bytes, options, attachments, is_stored, is_part_of_whole, prepared, packed }
    }
}

/// A named file kept with a source. It is cheap to clone, and stored once for all who share it.
#[derive(Clone, Debug)]
pub struct Attachment {
    name: String,
    bytes: Arc<[u8]>,
    sha256: String,
}

impl Attachment {
    /// Takes the bytes and computes their checksum.
    pub fn new(name: impl Into<String>, bytes: impl Into<Arc<[u8]>>) -> Self {
        let bytes = bytes.into();
        Self { name: name.into(), sha256: sha256(&bytes), bytes }
    }

    /// What the deriver knows it by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its content.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The SHA-256 of its content, in hexadecimal.
    pub fn sha256(&self) -> &str {
        &self.sha256
    }
}

/// The catalogue's description of a stored source.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SourceInfo {
    /// Its name.
    pub name: String,
    /// The size of the original.
    pub bytes: u64,
    /// The SHA-256 of the original, in hexadecimal.
    pub sha256: String,
    /// When it was stored, as `2024-06-01T00:00:00Z`.
    pub loaded: String,
    /// The options that it was loaded with.
    pub options: serde_json::Value,
    /// Instances or rows read.
    pub instances: u64,
    /// Triples derived from it, in both layers.
    pub triples: u64,
    /// How many things were odd.
    pub warnings: u64,
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
