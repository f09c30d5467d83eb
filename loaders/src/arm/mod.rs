//! The ARM layer: objects, their identity, and the triples that state them.

mod cad;
mod calendar;
mod conventions;
pub(crate) mod dictionary;
mod facts;
pub(crate) mod findings;
mod layer;
pub(crate) mod logs;
mod model;
mod name;
mod naming;
mod object;
mod readings;
mod shortcuts;
pub(crate) mod tidy;
mod triples;
pub(crate) mod units;

pub(crate) use conventions::LOCATION_ID_ROLE;
pub(crate) use conventions::{MATERIAL_NAME, NO_UNIT, USAGE_ID_ROLE, VIEW_ROLE};
pub(crate) use dictionary::{Identity, Key, Policy};
pub(crate) use facts::{Facts, Record};
pub use findings::Note;
pub use layer::{Individual, Layer, Settings};
pub use model::{Log, Model, ObjectId};
pub(crate) use name::{Name, intern, says};
pub(crate) use object::Object;
pub use object::{Origin, Value};
pub(crate) use readings::OBSERVED_AT;
pub(crate) use shortcuts::ALLOWANCE;
pub(crate) use triples::term;
