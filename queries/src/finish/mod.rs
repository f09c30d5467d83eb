//! What SPARQL cannot say: the work before and after the queries of some questions.

pub(crate) mod bom;
pub(crate) mod changes;
pub(crate) mod exceedances;
pub(crate) mod exposure;
mod judge;
pub(crate) mod location_history;
pub(crate) mod locations_near;
pub(crate) mod material_properties;
pub(crate) mod materials_exposed;
pub(crate) mod materials_of;
mod period;
pub(crate) mod rarer_side;
pub(crate) mod readings;
pub(crate) mod representations;
mod roots;
pub(crate) mod series;
pub(crate) mod statements;
pub(crate) mod where_used;
