//! The lifecycle questions of stepgraph, and their answers as tables.
//!
//! A [`Catalogue`] holds [`Question`]s. Each is a SPARQL file whose header declares its
//! [`Parameter`]s and [`Column`]s. Asking one gives an [`Answer`], which is written in a
//! [`Format`]. [`results`] writes what any other query returns.
//!
//! ```no_run
//! use stepgraph_queries::{Catalogue, Format};
//! use stepgraph_store::{CancellationToken, Sparql};
//!
//! fn print_parts(store: &dyn Sparql) -> Result<(), Box<dyn std::error::Error>> {
//!     let catalogue = Catalogue::builtin();
//!     let arguments = [("product", "P-100")];
//!     let answer = catalogue.get("bom")?.ask(store, &arguments, &CancellationToken::new())?;
//!     Ok(answer.write(Format::Csv, std::io::stdout())?)
//! }
//! ```

mod algebra;
mod answer;
mod arguments;
mod asking;
mod catalogue;
mod duration;
mod error;
mod finish;
mod given;
mod header;
mod history;
mod kind;
mod latest;
mod logs;
mod named;
mod namesakes;
mod properties;
mod question;
mod resolve;
pub mod results;
mod row;
mod rules;
mod session;
mod shown;
#[doc(hidden)]
pub mod story;
mod structure;
mod text;
mod threads;
mod units;
mod write;

pub use answer::{Answer, Cell, Column, ColumnKind};
pub use arguments::Parameter;
pub use catalogue::Catalogue;
pub use error::{Candidate, Error};
pub use kind::Kind;
pub use question::Question;
pub use write::Format;

// For the server's pages.
#[doc(hidden)]
pub use {
    answer::{parse_time, rank as name_rank},
    duration::format_duration,
    finish::series::{Bounds, Point, Series, series},
    history::compliance_status,
    resolve::{find_product, suggest},
    session::select,
    structure::rivalries,
    text::natural as natural_order,
    write::check_fits as check_fits_workbook,
};
