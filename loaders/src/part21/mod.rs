//! ISO 10303-21 exchange structures: a tolerant reader and a streaming writer.

mod diagnostic;
pub(crate) mod encoding;
mod exchange;
mod index;
mod lexer;
mod limits;
mod locate;
mod number;
mod output;
mod parser;
mod scan;
mod sections;
mod sniff;
mod statement;
mod string;
mod tape;
mod value;
mod writer;

#[cfg(test)]
pub(crate) mod samples;
#[cfg(test)]
mod tests;

pub use diagnostic::{Diagnostic, Severity};
pub use encoding::Encoding;
pub use exchange::{Anchor, Exchange, ExternalReference, Instance, Section};
pub use limits::{MAX_BYTES, MAX_INSTANCES, MAX_NESTING, MAX_STRING_BYTES};
pub use parser::ReadOptions;
pub use value::{List, Record, Typed, Value, Values};
pub use writer::{Parameter, Writer};
