//! The IRIs of a schema's entities, attributes and defined types.

use crate::schema::{AttributeId, EntityId, Schema, TypeId};
use oxrdf::NamedNode;

pub(super) fn class_iri(schema: &Schema, entity: EntityId) -> NamedNode {
    NamedNode::new_unchecked(schema.class_iri(entity))
}

pub(super) fn property_iri(schema: &Schema, entity: EntityId, name: &str) -> NamedNode {
    NamedNode::new_unchecked(schema.property_iri(entity, name))
}

pub(super) fn attribute_iri(schema: &Schema, id: AttributeId) -> NamedNode {
    property_iri(schema, id.entity, &schema.attribute(id).name)
}

pub(super) fn type_iri(schema: &Schema, id: TypeId) -> NamedNode {
    let name = schema.family().spell(&schema.defined_type(id).name);
    NamedNode::new_unchecked([schema.namespace(), &name].concat())
}
