//! The `stepgraph` command.

fn main() {}
