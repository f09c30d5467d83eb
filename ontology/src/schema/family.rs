//! Which namespace a schema's terms are in, and how they are spelled there.

use super::{EntityId, Schema};
use crate::{iri, vocab};

/// The kinds of schema. All STEP schemas of one level share a namespace.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Family {
    /// A STEP application reference model, in `arm:`.
    Arm,
    /// A STEP interpreted model, in `mim:`.
    Mim,
    /// Any other schema, such as IFC, in a namespace of its own.
    Other,
}

impl Family {
    /// The namespace of the schema with this name, whether or not its text is at hand.
    ///
    /// ```
    /// use stepgraph_ontology::schema::Family;
    /// assert_eq!(Family::Other.namespace("Ifc4"), "https://w3id.org/stepgraph/schema/IFC4#");
    /// ```
    pub fn namespace(self, schema_name: &str) -> String {
        match self {
            Self::Arm => vocab::ARM.into(),
            Self::Mim => vocab::MIM.into(),
            Self::Other => {
                let name = iri::segment(&schema_name.to_ascii_uppercase());
                format!("https://w3id.org/stepgraph/schema/{name}#")
            }
        }
    }

    /// The name of an entity or type as it stands in an IRI: `Next_assembly_usage` in an ARM,
    /// `cartesian_point` in a MIM, and as given in any other schema.
    pub fn spell(self, name: &str) -> String {
        let mut spelled = self.spell_attribute(name);
        if let (Self::Arm, Some(initial)) = (self, spelled.get_mut(..1)) {
            initial.make_ascii_uppercase();
        }
        spelled
    }

    pub(crate) fn spell_attribute(self, name: &str) -> String {
        match self {
            Self::Arm | Self::Mim => name.to_ascii_lowercase(),
            Self::Other => name.into(),
        }
    }

    /// Modules and their long forms are named after their level. The older protocols are not, but
    /// every one of them has an application context.
    pub(crate) fn of(schema: &Schema) -> Self {
        let name = schema.name.to_ascii_uppercase();
        let name = name.strip_suffix("_LF").unwrap_or(&name);
        if name.ends_with("_ARM") {
            Self::Arm
        } else if name.ends_with("_MIM") || schema.names.contains_key("APPLICATION_CONTEXT") {
            Self::Mim
        } else {
            Self::Other
        }
    }
}

impl Schema {
    pub(crate) fn set_family(&mut self, family: Family) {
        self.family = family;
        self.namespace = family.namespace(&self.name);
    }

    /// The kind of schema that this is.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The namespace of its classes and properties.
    pub fn namespace(&self) -> &str {
        &self.namespace
    }

    /// The IRI of an entity's class.
    pub fn class_iri(&self, entity: EntityId) -> String {
        format!("{}{}", self.namespace, self.family.spell(&self.entity(entity).name))
    }

    /// The IRI of the property for an attribute that `entity` declares, or renames to `name`.
    pub fn property_iri(&self, entity: EntityId, name: &str) -> String {
        format!("{}.{}", self.class_iri(entity), self.family.spell_attribute(name))
    }
}
