//! The W3C protocols: SPARQL queries, and reading whole graphs.

pub(crate) mod description;
pub(crate) mod graphs;
pub(crate) mod results;
pub(crate) mod sparql;
