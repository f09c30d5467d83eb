//! Schemas as OWL 2 DL, and the `sg:` terms around them.
//!
//! Each function gives a whole ontology: it has one header, and declares every term that it uses.
//!
//! ```
//! use stepgraph_ontology::{builtin, owl};
//! let location = "<https://w3id.org/stepgraph/arm#Location>";
//! assert!(owl::of_schema(builtin::arm()).iter().any(|t| t.subject.to_string() == location));
//! ```

mod classes;
mod core_terms;
mod graph;
mod names;
mod properties;
mod shapes;
mod types;
mod values;

#[doc(hidden)]
pub use {graph::SHACL, shapes::shapes};

use crate::builtin;
use crate::schema::Schema;
use crate::vocab::SG;
use graph::Graph;
use oxrdf::Triple;

const WHOLE: &str = "https://w3id.org/stepgraph/vocabulary";

/// The built-in ARM, the built-in MIM and the `sg:` terms.
pub fn vocabulary() -> Vec<Triple> {
    vocabulary_of(builtin::arm(), builtin::mim())
}

/// The same for an ARM and a MIM that have further modules.
#[doc(hidden)]
pub fn vocabulary_of(arm: &Schema, mim: &Schema) -> Vec<Triple> {
    let mut graph = Graph::ontology(WHOLE, "stepgraph");
    describe_schema(&mut graph, arm);
    describe_schema(&mut graph, mim);
    core_terms::describe(&mut graph);
    graph.finish()
}

/// A class for each entity and select, a property for each attribute, and what constrains them.
/// The same schema always gives the same triples, blank nodes included.
pub fn of_schema(schema: &Schema) -> Vec<Triple> {
    let mut graph = Graph::ontology(schema.namespace(), schema.name());
    describe_schema(&mut graph, schema);
    core_terms::declare_annotations(&mut graph);
    graph.finish()
}

/// The `sg:` terms: sources, the file layer's bookkeeping and the ARM layer's shortcuts.
pub fn core() -> Vec<Triple> {
    let mut graph = Graph::ontology(SG, core_terms::NAME);
    core_terms::describe(&mut graph);
    graph.finish()
}

fn describe_schema(graph: &mut Graph, schema: &Schema) {
    graph.begin_namespace(schema.namespace(), schema.name());
    for entity in schema.entities() {
        classes::describe(graph, schema, entity);
        properties::describe(graph, schema, entity);
    }
    for defined in schema.types() {
        types::describe(graph, schema, defined);
    }
}
