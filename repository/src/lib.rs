//! A stepgraph repository: open, load, import, ask, query and export.
//!
//! Programs depend on the `stepgraph` crate, which re-exports all of this and shows an example.

mod add;
mod consequences;
mod curves;
mod deriver;
mod error;
mod export;
mod files;
mod import;
mod join;
mod logs;
mod options;
mod parquet_export;
mod receipt;
mod repository;
mod serials;
#[doc(hidden)]
pub mod served;
mod spelling;

#[doc(hidden)]
pub use curves::Curve;
#[doc(hidden)]
pub use deriver::derived;
pub use error::Error;
pub use export::Export;
pub use files::Files;
pub use options::Options;
pub use receipt::{Progress, Receipt, Status};
pub use repository::Repository;
pub use spelling::Spelling;

pub use stepgraph_loaders::part21::Diagnostic;
pub use stepgraph_queries::{Answer, Catalogue, Cell, Column, ColumnKind, Format};
pub use stepgraph_store::{Access, CancellationToken, OpenOptions, RemoteOptions, SourceInfo};
