//! Parameter lists that differ from the declared one and are understood all the same.

use super::{Fit, Level};
use crate::part21::{Record, Value};
use stepgraph_ontology::schema::{Entity, Parameter, Schema};

const VERSIONS: [&str; 2] = ["observed_environment_version", "environment_definition_version"];
const VIEWS: [&str; 2] = ["observed_environment_view", "environment_definition_view"];
/// Later editions gave these further supertypes.
const PLAIN_VIEWS_IN_AP210_EDITION_1: [&str; 3] =
    ["physical_unit", "component_definition", "functional_unit"];
/// Derived units in AP242, named units in AP203 and the PDM schema.
const NAMED_OR_DERIVED: [&str; 2] = ["area_unit", "volume_unit"];

/// All that binding depends on in a record.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Written {
    keyword: u32,
    pub count: u32,
    pub starts_with_reference: bool,
}

impl From<Record<'_>> for Written {
    #[inline]
    fn from(record: Record<'_>) -> Self {
        let parameters = record.parameters();
        let count = parameters.len() as u32;
        let starts_with_reference =
            count == 1 && matches!(parameters.get(0), Some(Value::Reference(_)));
        Self { keyword: record.keyword() as u32, count, starts_with_reference }
    }
}

/// A record's entity, with what its declaration calls for.
pub(super) struct Declared<'a> {
    pub schema: &'a Schema,
    pub entity: &'a Entity,
    pub parameters: Vec<Parameter>,
}

impl Declared<'_> {
    /// What the parameters of a simple instance are.
    pub fn simple_layout(self, level: Level, written: Written) -> (Fit, Vec<Parameter>) {
        let (expected, found) = (self.parameters.len(), written.count as usize);
        let alternative = match level {
            Level::Mim if self.is_named_unit_here(written) => {
                self.schema.find_entity("named_unit").map(|unit| unit.parameters.clone())
            }
            _ if found == expected => return (Fit::Exact, self.parameters),
            Level::Mim if self.is_any_of(&VIEWS) => Some(self.without("characterized_object")),
            Level::Mim if found == 4 && self.is_any_of(&PLAIN_VIEWS_IN_AP210_EDITION_1) => {
                self.schema.find_entity("product_definition").map(|view| view.parameters.clone())
            }
            Level::Mim if found == 1 && self.is_any_of(&["descriptive_representation_item"]) => {
                return (Fit::Partial, self.parameters.into_iter().take(1).collect());
            }
            // One edition renames the link to the product or version; another repeats it.
            Level::Arm if self.is_environment() && matches!((expected, found), (3, 4) | (6, 7)) => {
                return (Fit::Alternative, self.parameters);
            }
            Level::Arm if self.is_environment() && matches!((expected, found), (4, 3) | (7, 6)) => {
                Some(self.parameters[..found].to_vec())
            }
            _ => None,
        };
        match alternative {
            Some(parameters) if parameters.len() == found => (Fit::Alternative, parameters),
            _ => (Fit::Wrong, Vec::new()),
        }
    }

    /// What the parameters of one part of a complex instance are. `all` are those of the instance.
    pub fn partial_layout(
        self,
        level: Level,
        written: Written,
        all: &Whole,
    ) -> (Fit, Vec<Parameter>) {
        let (expected, found) = (self.parameters.len(), written.count as usize);
        if found == expected && all.is_named_unit && self.is_any_of(&NAMED_OR_DERIVED) {
            (Fit::Alternative, self.parameters)
        } else if found == expected {
            (Fit::Exact, self.parameters)
        } else if level == Level::Arm && self.is_environment() && found + expected == 1 {
            (Fit::Alternative, Vec::new())
        } else {
            (Fit::Wrong, Vec::new())
        }
    }

    /// `AREA_UNIT(#5)` has dimensions where `AREA_UNIT((#5))` has elements.
    fn is_named_unit_here(&self, written: Written) -> bool {
        written.starts_with_reference
            && self.is_any_of(&NAMED_OR_DERIVED)
            && self.is_any_of(&["derived_unit"])
    }

    fn is_environment(&self) -> bool {
        self.is_any_of(&VERSIONS) || self.is_any_of(&VIEWS)
    }

    fn is_any_of(&self, names: &[&str]) -> bool {
        let mut ancestors = self.entity.ancestors.iter().map(|&id| &self.schema.entity(id).name);
        ancestors.any(|own| names.iter().any(|name| name.eq_ignore_ascii_case(own)))
    }

    fn without(&self, supertype: &str) -> Vec<Parameter> {
        let left_out = self.schema.find_entity(supertype).map(|entity| entity.id);
        let is_kept = |parameter: &&Parameter| Some(parameter.attribute.entity) != left_out;
        self.parameters.iter().filter(is_kept).cloned().collect()
    }
}

/// What the parts of a complex instance say together.
pub(super) struct Whole {
    /// It is a named unit and no derived one.
    pub is_named_unit: bool,
}

impl Whole {
    pub fn new(names: &[String]) -> Self {
        let has = |name: &str| names.iter().any(|own| own == name);
        Self { is_named_unit: has("NAMED_UNIT") && !has("DERIVED_UNIT") }
    }
}

pub(super) fn is_named_or_derived_unit(name: &str) -> bool {
    NAMED_OR_DERIVED.iter().any(|unit| unit.eq_ignore_ascii_case(name))
}
