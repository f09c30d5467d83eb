//! Data generators and side-by-side benchmarks for stepgraph.

fn main() {}
