//! One module for each command: its flags, and what it prints.

pub mod ask;
pub mod backup;
pub mod check;
pub mod completions;
pub mod convert;
pub mod demo;
pub mod export;
pub mod import;
pub mod load;
pub mod man;
pub mod ontology;
pub mod publish;
pub mod push;
pub mod query;
pub mod rebuild;
pub mod report;
pub mod serve;
pub mod sources;
pub mod validate;
