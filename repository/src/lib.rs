//! The one door into stepgraph.
