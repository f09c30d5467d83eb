//! The SPARQL endpoint, linked data and pages of stepgraph.
