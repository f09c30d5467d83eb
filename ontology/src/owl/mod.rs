//! Schemas as OWL, and the `sg:` terms around them.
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
mod types;

pub use core_terms::core;

use crate::builtin;
use crate::schema::Schema;
use graph::Graph;
use oxrdf::Triple;

/// The built-in ARM, the built-in MIM and the `sg:` terms.
pub fn vocabulary() -> Vec<Triple> {
    [of_schema(builtin::arm()), of_schema(builtin::mim()), core()].concat()
}

/// A class for each entity and select, a property for each attribute, and what constrains them.
/// The same schema always gives the same triples, blank nodes included.
pub fn of_schema(schema: &Schema) -> Vec<Triple> {
    let mut graph = Graph::new(schema.namespace(), schema.name());
    for entity in schema.entities() {
        classes::describe(&mut graph, schema, entity);
        properties::describe(&mut graph, schema, entity);
    }
    for defined in schema.types() {
        types::describe(&mut graph, schema, defined);
    }
    graph.finish()
}
