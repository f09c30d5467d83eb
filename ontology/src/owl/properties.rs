//! The properties for an entity's own, renamed and inverse attributes.

use super::graph::{Graph, text};
use super::names::{attribute_iri, class_iri, property_iri, type_iri};
use super::values::{Range, member_type};
use crate::schema::{AttributeId, Entity, Schema, Type};
use oxrdf::NamedNode;

const OBJECT_PROPERTY: &str = "owl:ObjectProperty";

pub(super) fn describe(graph: &mut Graph, schema: &Schema, entity: &Entity) {
    for attribute in &entity.attributes {
        let kind = Range::of(schema, &attribute.ty).property_kind();
        let property = declare(graph, schema, entity, &attribute.name, &attribute.ty, kind);
        let written = express_type(schema, &attribute.ty, attribute.optional);
        graph.add(&property, "sg:expressType", text(written));
    }
    for change in &entity.redeclarations {
        let Some(name) = &change.renamed else { continue };
        // A sub-property must be of the same kind, though its type may be narrower.
        let kind = kind_of(schema, change.attribute);
        let property = declare(graph, schema, entity, name, &change.ty, kind);
        graph.add(&property, "rdfs:subPropertyOf", attribute_iri(schema, change.attribute));
        let parameter = entity.parameters.iter().find(|one| one.attribute == change.attribute);
        let renames = parameter.into_iter().flat_map(|parameter| &parameter.renames);
        for earlier in renames.filter(|rename| rename.entity != entity.id) {
            let earlier = property_iri(schema, earlier.entity, &earlier.name);
            graph.add(&property, "rdfs:subPropertyOf", earlier);
        }
    }
    for inverse in &entity.inverses {
        let source = Type::Entity(inverse.source);
        let property = declare(graph, schema, entity, &inverse.name, &source, OBJECT_PROPERTY);
        let forward = attribute_iri(schema, inverse.attribute);
        if kind_of(schema, inverse.attribute) == OBJECT_PROPERTY {
            // Not the whole inverse: the attribute may also refer to other entities.
            let whole = graph.node([("owl:inverseOf", forward.into())]);
            graph.add(&property, "rdfs:subPropertyOf", whole);
        } else {
            graph.add(&property, "sg:inverseFor", forward);
        }
    }
}

pub(super) fn express_type(schema: &Schema, ty: &Type, optional: bool) -> String {
    format!("{}{}", if optional { "OPTIONAL " } else { "" }, schema.type_name(ty))
}

fn kind_of(schema: &Schema, attribute: AttributeId) -> &'static str {
    Range::of(schema, &schema.attribute(attribute).ty).property_kind()
}

fn declare(
    graph: &mut Graph,
    schema: &Schema,
    owner: &Entity,
    name: &str,
    ty: &Type,
    kind: &str,
) -> NamedNode {
    let (property, range) = (property_iri(schema, owner.id, name), Range::of(schema, ty));
    graph.declare(&property, kind, &schema.family().spell_attribute(name), None);
    graph.add(&property, "rdfs:domain", class_iri(schema, owner.id));
    let in_axiom = range.in_axioms().filter(|_| range.property_kind() == kind);
    if let Some(class) = &in_axiom {
        graph.add(&property, "rdfs:range", class.clone());
    }
    let exact = match (range, member_type(schema, ty)) {
        (Range::Class(iri) | Range::Datatype(iri) | Range::OtherDatatype(iri), _) => Some(iri),
        (Range::Mixed, Type::Defined(id)) => Some(type_iri(schema, *id)),
        (Range::Mixed, _) => None,
    };
    if let Some(exact) = exact.filter(|exact| Some(exact) != in_axiom.as_ref()) {
        graph.add(&property, "sg:valueType", exact);
    }
    property
}
