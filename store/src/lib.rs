//! The stepgraph repository: sources, atomic changes, and embedded and remote SPARQL back ends.
