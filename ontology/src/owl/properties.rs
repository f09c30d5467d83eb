//! The properties for an entity's own, renamed and inverse attributes.

use super::graph::{Graph, text};
use super::names::{attribute_iri, class_iri, property_iri};
use super::types::Range;
use crate::schema::{Entity, Schema, Type};
use oxrdf::NamedNode;

pub(super) fn describe(graph: &mut Graph, schema: &Schema, entity: &Entity) {
    for attribute in &entity.attributes {
        let property = declare(graph, schema, entity, &attribute.name, &attribute.ty);
        let optional = if attribute.optional { "OPTIONAL " } else { "" };
        let written = format!("{optional}{}", schema.type_name(&attribute.ty));
        graph.add(&property, "sg:expressType", text(written));
    }
    for change in &entity.redeclarations {
        let Some(name) = &change.renamed else { continue };
        let property = declare(graph, schema, entity, name, &change.ty);
        graph.add(&property, "rdfs:subPropertyOf", attribute_iri(schema, change.attribute));
        let parameter = entity.parameters.iter().find(|one| one.attribute == change.attribute);
        let renames = parameter.into_iter().flat_map(|parameter| &parameter.renames);
        for earlier in renames.filter(|rename| rename.entity != entity.id) {
            let earlier = property_iri(schema, earlier.entity, &earlier.name);
            graph.add(&property, "rdfs:subPropertyOf", earlier);
        }
    }
    for inverse in &entity.inverses {
        let property = declare(graph, schema, entity, &inverse.name, &Type::Entity(inverse.source));
        // Not the whole inverse: the attribute may also refer to other entities.
        let whole =
            graph.node([("owl:inverseOf", attribute_iri(schema, inverse.attribute).into())]);
        graph.add(&property, "rdfs:subPropertyOf", whole);
    }
}

fn declare(graph: &mut Graph, schema: &Schema, owner: &Entity, name: &str, ty: &Type) -> NamedNode {
    let (property, range) = (property_iri(schema, owner.id, name), Range::of(schema, ty));
    graph.declare(&property, range.property_kind(), &schema.family().spell_attribute(name), None);
    graph.add(&property, "rdfs:domain", class_iri(schema, owner.id));
    graph.add(&property, "rdfs:range", range.iri());
    property
}
