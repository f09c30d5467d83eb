//! Readings as columns.
//!
//! A reading costs a few bytes here. A [`Writer`] sorts and compresses one source's readings into
//! [`Columns`], in numbered channels. [`Readings`] adds what each [`Channel`] means, and gives a
//! [`Recording`] of each, which is scanned in order of time.
//!
//! This crate joins the crates of stepgraph to each other, and promises nothing to other programs.

mod cache;
mod channel;
mod columns;
mod error;
pub mod history;
mod index;
mod parquet_file;
mod reading;
mod readings;
mod scan;
pub mod triples;
mod writer;

pub use bytes::Bytes;
pub use channel::{Channel, Namer, Origin};
pub use columns::{Columns, Storage};
pub use error::Error;
pub use index::{Block, Summary};
pub use reading::{Period, Reading, Value};
pub use readings::{Readings, Recording};
pub use scan::{Merged, Scan};
pub use writer::Writer;
