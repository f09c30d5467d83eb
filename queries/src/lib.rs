//! The lifecycle questions of stepgraph, and their answers as tables.
