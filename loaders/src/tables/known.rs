//! What a store held, at the time of an import, of the things that a table names.
//! It is stored with the options, so its serde form is permanent.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Things among which a name is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    Product,
    Environment,
    Definition,
    Location,
    Class,
}

impl Family {
    pub fn singular(self) -> &'static str {
        match self {
            Self::Product => "product",
            Self::Environment => "observed environment",
            Self::Definition => "environment definition",
            Self::Location => "location",
            Self::Class => "class",
        }
    }

    pub fn plural(self) -> String {
        format!("{}{}", self.singular(), if self == Self::Class { "es" } else { "s" })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sort {
    /// No source says more than that it is a product.
    #[default]
    Plain,
    Design,
    Individual,
    Environment,
    Definition,
}

impl Sort {
    pub fn family(self) -> Family {
        match self {
            Self::Environment => Family::Environment,
            Self::Definition => Family::Definition,
            _ => Family::Product,
        }
    }

    /// The entities of the product, its versions and its views.
    pub fn entities(self) -> [&'static str; 3] {
        match self {
            Self::Plain => ["Product", "Product_version", "Product_view_definition"],
            Self::Design => ["Part", "Part_version", "Part_view_definition"],
            Self::Individual => {
                ["Product_as_individual", "Product_as_realized", "Product_as_individual_view"]
            }
            Self::Environment => [
                "Observed_environment",
                "Observed_environment_version",
                "Observed_environment_view",
            ],
            Self::Definition => [
                "Environment_definition",
                "Environment_definition_version",
                "Environment_definition_view",
            ],
        }
    }
}

/// By family and by the table's text. What the text alone leads to is left out.
pub type Known = BTreeMap<Family, BTreeMap<String, Stored>>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Stored {
    /// Its id, where the table has its name.
    #[serde(skip_serializing_if = "is_default")]
    pub id: Option<String>,
    /// Why the text cannot stand for one thing.
    #[serde(skip_serializing_if = "is_default")]
    pub obstacle: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub sort: Sort,
    /// The views of each version.
    #[serde(skip_serializing_if = "is_default")]
    pub versions: BTreeMap<String, Vec<View>>,
    /// The names of an observed environment's properties.
    #[serde(skip_serializing_if = "is_default")]
    pub properties: Vec<String>,
}

/// The key of a view within its version.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct View {
    pub id: String,
    pub domain: String,
    pub stage: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub description: Option<String>,
}

/// The id of the version that tables make. It is part of IRIs.
pub const OWN_VERSION: &str = "1";

/// How the id of a view for one product starts. It is part of IRIs.
pub const FOR_PRODUCT: &str = "table for ";

impl View {
    /// The view that tables make, the same each time so that they join. It is part of IRIs.
    pub fn own() -> Self {
        let [id, domain, stage] =
            ["table", "product life cycle support", "support"].map(Into::into);
        Self { id, domain, stage, description: None }
    }

    /// The view that holds the limits which a definition gives to one product, or one version of it.
    pub fn for_product(product: &str, version: Option<&str>) -> Self {
        let version = version.map(|id| format!(", version {id}")).unwrap_or_default();
        Self { id: format!("{FOR_PRODUCT}{product}{version}"), ..Self::own() }
    }

    pub fn is_for_a_product(&self) -> bool {
        self.id.starts_with(FOR_PRODUCT)
    }
}

pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
