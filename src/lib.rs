//! A product-data repository: STEP files and logger tables in, lifecycle answers out.
//!
//! Start at [`Repository`]. This program is `examples/library.rs`:
//!
//! ```no_run
#![doc = include_str!("../examples/library.rs")]
//! ```
//!
//! Keep to one allocator, such as the system's. Oxigraph frees RocksDB's error messages with
//! Rust's, so with a `#[global_allocator]` that does not also replace `malloc` a full disk is a crash.

pub use stepgraph_repository::*;
