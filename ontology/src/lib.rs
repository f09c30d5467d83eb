//! EXPRESS compiler, built-in STEP schemas, OWL vocabulary and units for stepgraph.

pub mod builtin;
#[doc(hidden)]
pub mod cad;
#[doc(hidden)]
pub mod evaluate;
pub mod express;
#[doc(hidden)]
pub mod iri;
pub mod owl;
#[doc(hidden)]
pub mod quantity;
pub mod schema;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod units;
pub mod vocab;
