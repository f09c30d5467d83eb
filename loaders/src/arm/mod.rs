//! The ARM layer: objects, their identity, and the triples that state them.

mod model;

pub use model::{Model, ObjectId, Origin, Reading, Value};
