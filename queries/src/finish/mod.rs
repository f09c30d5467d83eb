//! What SPARQL cannot say: the work before and after the queries of some questions.

pub(crate) mod bom;
mod dated;
pub(crate) mod exceedances;
pub(crate) mod exposure;
mod judge;
mod levels;
pub(crate) mod location_history;
pub(crate) mod locations_near;
pub(crate) mod material_properties;
pub(crate) mod materials_exposed;
mod period;
pub(crate) mod rarer_side;
pub(crate) mod readings;
pub(crate) mod representations;
pub(crate) mod series;
pub(crate) mod where_used;
