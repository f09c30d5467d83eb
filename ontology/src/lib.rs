//! EXPRESS compiler, built-in STEP schemas, OWL vocabulary and units for stepgraph.

pub mod builtin;
pub mod express;
pub mod iri;
pub mod owl;
pub mod schema;
pub mod units;
pub mod vocab;
