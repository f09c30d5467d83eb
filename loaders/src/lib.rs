//! Part 21 and table readers, the MIM to ARM mapping and the STEP writers of stepgraph.

pub mod arm;
pub mod export;
pub mod file_layer;
pub mod input;
pub mod mapping;
pub mod part21;
pub mod population;
pub mod rdf;
pub mod source;
pub mod tables;
pub mod validation;
