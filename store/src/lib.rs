//! The stepgraph repository: sources, atomic changes, and embedded and remote SPARQL back ends.
//!
//! [`Sparql`] answers queries, wherever the data is. [`Repository`] adds the sources that the
//! graphs are derived from, by a [`Deriver`] that the caller supplies.

mod contest;
mod deriver;
mod digits;
mod embedded;
mod error;
pub mod query;
mod recordings;
mod remote;
mod repository;
mod server_note;
mod source;
mod sparql;

#[doc(hidden)]
pub use contest::Contest;
pub use deriver::{Claim, Derived, Deriver, Refusal};
pub use embedded::{Access, Embedded, Engine, OpenOptions, checked_base};
pub use error::Error;
pub use remote::{Credentials, Endpoint, Push, PushReport, RemoteOptions};
pub use repository::{Event, Finding, IfTaken, Outcome, Repository, Status};
#[doc(hidden)]
pub use server_note::{Announcement, ServerNote};
#[doc(hidden)]
pub use source::Packed;
pub use source::{Attachment, Source, SourceInfo};
pub use spareval::CancellationToken;
pub use sparql::{Graphs, Quads, Sparql};
