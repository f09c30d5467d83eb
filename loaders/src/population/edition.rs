//! Tells an ARM-level file of the current AP239 from one of the first edition. Both have one name.

use crate::part21::{Exchange, Instance, Value};

/// Entities that only the current edition has. No view can do without one of the first two.
const NEW_ENTITIES: [&str; 4] = [
    "INITIAL_VIEW_DEFINITION_CONTEXT",
    "INITIAL_PART_VIEW_DEFINITION_CONTEXT",
    "PRE_DEFINED_TYPE_QUALIFIER",
    "CLASS_HIERARCHY",
];

/// These end in their representation, where the first edition has a role.
const REORDERED: [&str; 2] = ["PROPERTY_REPRESENTATION", "INDEPENDENT_PROPERTY_REPRESENTATION"];

pub(crate) fn is_current_edition(exchange: &Exchange) -> bool {
    let uses = |names: &[&str]| names.iter().any(|name| exchange.has_keyword(name));
    let is_reordered = || {
        let mut records = exchange.instances().flat_map(Instance::records);
        let first = records.find(|record| REORDERED.contains(&record.name()));
        first.is_some_and(|it| matches!(it.parameters().get(3), Some(Value::Reference(_))))
    };
    uses(&NEW_ENTITIES) || uses(&REORDERED) && is_reordered()
}
