//! How a store turns a source into graphs without knowing any input format.

use crate::Source;
use oxrdf::{NamedNode, Quad, Triple};
use serde::{Deserialize, Serialize};

/// Turns sources into quads. The same source and base must always give the same quads.
pub trait Deriver: Send + Sync {
    /// Changes whenever some source would give other quads. Graphs of another version are rebuilt.
    fn version(&self) -> String;

    /// Emits the quads of `source`: into the default graph, and into the one graph that
    /// [`stepgraph_ontology::iri::source`] names. A refusal comes before the first quad.
    fn derive(
        &self,
        source: &Source,
        base: &str,
        emit: &mut dyn FnMut(Quad),
    ) -> Result<Derived, Refusal>;
}

/// A key with default-graph triples. Of the sources that claim one key, only one has these
/// triples in the graph: that of the greatest rank, and among equals the one loaded last.
pub type Claim = (String, Vec<Triple>);

/// What a [`Deriver`] found beside the quads.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Derived {
    /// Instances or rows read.
    pub instances: u64,
    /// How many things were odd.
    pub warnings: u64,
    /// Handed on, unread, in the source's [`Outcome`](crate::Outcome).
    pub report: serde_json::Value,
    /// The id and IRI of each product. The store tells which of them it already had.
    pub products: Vec<(String, NamedNode)>,
    /// The source's claims, whose triples are not emitted.
    pub claims: Vec<Claim>,
    /// Decides between the claims of several sources.
    #[doc(hidden)]
    pub rank: String,
    /// The ids and IRIs of the products that must join no other source's. While no other source
    /// names one of them here, the claims have the IRIs that [`stepgraph_ontology::iri::shared`]
    /// gives.
    #[doc(hidden)]
    pub made_up: Vec<(String, NamedNode)>,
    /// The source's readings, whose triples are not emitted either.
    #[doc(hidden)]
    pub readings: Option<stepgraph_series::Readings>,
}

/// Why a source was not stored. The store is as it was.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Refusal {
    /// The place and the cause, for people.
    pub message: String,
    /// Whatever else the deriver has to say; null when the store itself refused.
    #[serde(default)]
    pub details: serde_json::Value,
}

impl Refusal {
    /// A refusal without details.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), details: serde_json::Value::Null }
    }
}
