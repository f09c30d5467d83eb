//! Which schema names belong to STEP, and at which level.

use crate::part21::Exchange;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;
use stepgraph_ontology::schema::{Family, Schema};

/// What kind of schema instances are written in. Many names exist at both levels of STEP, with
/// other parameters, and private schemas use them for other things.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    /// An interpreted model, as CAD systems write: AP203, AP214, AP242.
    Mim,
    /// A reference model, as AP239 data is usually exchanged.
    Arm,
    /// Not STEP product data. It is loaded and not mapped.
    Other,
}

/// How the schemas of the application protocols begin, where they do not say `APnnn` or `MIM`.
const PROTOCOLS: &[&str] = &[
    "ASSOCIATIVE_DRAUGHTING",
    "AUTOMOTIVE_DESIGN",
    "BUILDING_DESIGN_SCHEMA",
    "CAST_PARTS_SCHEMA",
    // AP203 with its early extensions, such as CCDCLG for colours, layers and groups.
    "CCD",
    "CC_DESIGN",
    "CONFIGURATION_CONTROL",
    "CONFIG_CONTROL",
    "DIMENSIONAL_INSPECTION_SCHEMA",
    "ELECTRONIC_ASSEMBLY_INTERCONNECT",
    "ELECTROTECHNICAL_DESIGN",
    "ENGINEERING_PROPERTIES_SCHEMA",
    "EXPLICIT_DRAUGHTING",
    "FEATURE_BASED_PROCESS_PLANNING",
    "FUNCTIONAL_DATA_AND_SCHEMATIC_REPRESENTATION",
    "FURNITURE_CATALOG_AND_INTERIOR_DESIGN",
    "INTEGRATED_CNC_SCHEMA",
    "MANAGED_MODEL_BASED_3D_ENGINEERING",
    "MODEL_BASED_INTEGRATED_MANUFACTURING",
    "PART_204_BREP_PRODUCT_SCHEMA",
    "PDM_SCHEMA",
    "PLANT_SPATIAL_CONFIGURATION",
    "PROCESS_PLANNING_SCHEMA",
    "SHEET_METAL_DIE_PLANNING",
    "SHIP_ARRANGEMENT_SCHEMA",
    "SHIP_MOULDED_FORM_SCHEMA",
    "SHIP_STRUCTURES_SCHEMA",
    "STEP_MERGED_AP_SCHEMA",
    "STRUCTURAL_ANALYSIS_DESIGN",
    "TECHNICAL_DATA_PACKAGING",
];

/// The schemas that instances are bound to.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Schemas<'a> {
    /// The built-in ARM, with any added modules.
    pub arm: &'a Schema,
    /// The built-in MIM, with any added modules.
    pub mim: &'a Schema,
    /// A user's long form. Its entities rule, and the built-in ones fill in.
    pub given: Option<&'a Schema>,
    /// The level of every instance, whatever schema the file names.
    pub level: Option<Level>,
}

impl<'a> Schemas<'a> {
    /// The two levels, with no user's schema and no override.
    pub fn new(arm: &'a Schema, mim: &'a Schema) -> Self {
        Self { arm, mim, given: None, level: None }
    }

    /// The built-in schema of a level.
    pub fn of(&self, level: Level) -> Option<&'a Schema> {
        match level {
            Level::Mim => Some(self.mim),
            Level::Arm => Some(self.arm),
            Level::Other => None,
        }
    }
}

impl Level {
    /// The level that a schema name stands for. The name is in upper case.
    pub(super) fn of(name: &str, exchange: &Exchange, schemas: &Schemas<'_>) -> Self {
        let name = &name.replace([' ', '-'], "_");
        let has_word = |word: &str| name.split('_').skip(1).any(|part| part == word);
        let protocol = name.strip_prefix("AP").map(|rest| rest.trim_start_matches('_'));
        let protocol = protocol.and_then(|rest| rest.get(..3)?.parse::<u16>().ok());
        let given = schemas.given.filter(|given| is_named(given, name)).map(Schema::family);
        if is_named(schemas.arm, name) || given == Some(Family::Arm) {
            Self::Arm
        } else if is_named(schemas.mim, name) || given == Some(Family::Mim) {
            Self::Mim
        } else if name.starts_with("IFC") || name.starts_with("AP233_PBR") {
            // The draft of AP233 has the ARM's names with other parameters.
            Self::Other
        } else if has_word("ARM") {
            Self::Arm
        } else if has_word("MIM") || PROTOCOLS.iter().any(|start| name.starts_with(start)) {
            Self::Mim
        } else if matches!(protocol, Some(233 | 239)) || name.starts_with("PLCS") {
            // These are exchanged at either level.
            Self::apparent(exchange)
        } else if matches!(protocol, Some(201..=299)) {
            Self::Mim
        } else {
            Self::Other
        }
    }

    /// The level that a file's products suggest, whatever its schema is called.
    pub(crate) fn apparent(exchange: &Exchange) -> Self {
        let uses = |names: &[&str]| names.iter().any(|name| exchange.has_keyword(name));
        if uses(&["APPLICATION_CONTEXT", "APPCNT", "PRODUCT_DEFINITION_FORMATION", "PRDFFR"]) {
            Self::Mim
        } else if uses(&["VIEW_DEFINITION_CONTEXT", "PART_VERSION", "PRODUCT_AS_REALIZED"]) {
            Self::Arm
        } else {
            Self::Other
        }
    }

    /// The family of schemas, which gives the namespace.
    pub fn family(self) -> Family {
        match self {
            Self::Mim => Family::Mim,
            Self::Arm => Family::Arm,
            Self::Other => Family::Other,
        }
    }
}

pub(super) fn is_named(schema: &Schema, name: &str) -> bool {
    schema.schema_names().iter().any(|own| own.eq_ignore_ascii_case(name))
}

impl FromStr for Level {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let levels = [Self::Mim, Self::Arm, Self::Other];
        let found = levels.into_iter().find(|level| level.to_string().eq_ignore_ascii_case(text));
        found.ok_or_else(|| "the level is mim, arm or other".into())
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Mim => "mim",
            Self::Arm => "arm",
            Self::Other => "other",
        })
    }
}
