//! Defined types as classes and datatypes.

use super::graph::{Graph, text};
use super::names::{class_iri, type_iri};
use super::values::Range;
use crate::schema::{DefinedType, Schema, Select, Type, TypeKind};
use oxrdf::{NamedNode, Term};

/// Of the datatypes, only enumerations are defined by an axiom. Reasoners in wide use take an alias
/// or a union of datatypes for a class, and then find the ontology inconsistent.
pub(super) fn describe(graph: &mut Graph, schema: &Schema, defined: &DefinedType) {
    let iri = type_iri(schema, defined.id);
    let range = Range::of(schema, &Type::Defined(defined.id));
    let kind = match range {
        Range::Class(_) | Range::Mixed => "owl:Class",
        Range::Datatype(_) | Range::OtherDatatype(_) => "rdfs:Datatype",
    };
    graph.declare(&iri, kind, &defined.name, defined.definition.as_deref());
    let equivalent = match &defined.kind {
        TypeKind::Alias(underlying) => {
            graph.add(&iri, "sg:expressType", text(schema.type_name(underlying)));
            match Range::of(schema, underlying) {
                Range::Class(class) => Some(class.into()),
                Range::Datatype(datatype) | Range::OtherDatatype(datatype) => {
                    graph.add(&iri, "sg:valueType", datatype);
                    None
                }
                Range::Mixed => None,
            }
        }
        TypeKind::Enumeration(items) if items.is_empty() => None,
        TypeKind::Enumeration(items) => {
            Some(graph.collection(kind, "owl:oneOf", items.iter().map(text)))
        }
        TypeKind::Select(select) => describe_select(graph, schema, &iri, select, &range),
    };
    if let Some(equivalent) = equivalent {
        graph.add(&iri, "owl:equivalentClass", equivalent);
    }
}

/// Gives the class that the select is equivalent to, if there is one.
fn describe_select(
    graph: &mut Graph,
    schema: &Schema,
    iri: &NamedNode,
    select: &Select,
    range: &Range,
) -> Option<Term> {
    let entities = select.entities.iter().map(|&id| class_iri(schema, id));
    let types = select.types.iter().map(|&id| type_iri(schema, id));
    let members: Vec<_> = entities.clone().chain(types).collect();
    if !matches!(range, Range::Class(_)) {
        members.into_iter().for_each(|member| graph.add(iri, "sg:valueType", member));
        entities.for_each(|entity| graph.add(&entity, "rdfs:subClassOf", iri.clone()));
        return None;
    }
    match &members[..] {
        // An open select is more than the union of the members that are known.
        _ if select.open => {
            members.iter().for_each(|member| graph.add(member, "rdfs:subClassOf", iri.clone()));
            None
        }
        [] => None,
        [only] => Some(only.clone().into()),
        _ => Some(graph.collection("owl:Class", "owl:unionOf", members.into_iter())),
    }
}
