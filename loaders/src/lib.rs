//! Part 21 and table readers, the MIM to ARM mapping and the STEP writers of stepgraph.
//!
//! [`source::prepare`] turns a file into quads, and [`export::StepExport`] turns them into a file
//! again. [`part21`] reads and writes instances without giving them a meaning.

pub mod export;
mod file_layer;
pub mod mapping;
pub mod part21;
pub mod source;
pub mod tables;
pub mod validation;

#[doc(hidden)]
pub mod arm;
#[doc(hidden)]
pub mod hint;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod population;
#[doc(hidden)]
pub mod rdf;
