//! Defined types as classes and datatypes, and the range that a type gives a property.

use super::graph::{Graph, term, text};
use super::names::{class_iri, type_iri};
use crate::schema::{DefinedType, Schema, Select, Shape, Type, TypeKind};
use oxrdf::NamedNode;

/// What a property's triples lead to. An aggregate has a triple for each member.
#[derive(PartialEq, Eq)]
pub(super) enum Range {
    Class(NamedNode),
    Datatype(NamedNode),
    /// Literals and IRIs alike, for which OWL has no kind of property.
    Mixed,
}

impl Range {
    pub fn of(schema: &Schema, ty: &Type) -> Self {
        if is_number_list(schema, ty) {
            return Self::Datatype(term("rdf:JSON"));
        }
        let member = member_type(schema, ty);
        match (member, schema.shape(member)) {
            (Type::Defined(id), Shape::Enumeration(_)) => Self::Datatype(type_iri(schema, *id)),
            (Type::Defined(id), Shape::Select(select)) => match holds(schema, select) {
                (_, false) => Self::Class(type_iri(schema, *id)),
                (false, true) => Self::Datatype(type_iri(schema, *id)),
                (true, true) => Self::Mixed,
            },
            (_, Shape::Entity(id)) => Self::Class(class_iri(schema, id)),
            (_, Shape::String) => Self::Datatype(term("xsd:string")),
            (_, Shape::Real) => Self::Datatype(term("xsd:double")),
            (_, Shape::Integer) => Self::Datatype(term("xsd:integer")),
            (_, Shape::Number) => Self::Datatype(term("rdfs:Literal")),
            (_, Shape::Boolean) => Self::Datatype(term("xsd:boolean")),
            (_, Shape::Binary) => Self::Datatype(term("sg:binary")),
            _ => Self::Mixed,
        }
    }

    pub fn iri(self) -> NamedNode {
        match self {
            Self::Class(iri) | Self::Datatype(iri) => iri,
            Self::Mixed => term("rdfs:Resource"),
        }
    }

    pub fn property_kind(&self) -> &'static str {
        match self {
            Self::Class(_) => "owl:ObjectProperty",
            Self::Datatype(_) => "owl:DatatypeProperty",
            Self::Mixed => "rdf:Property",
        }
    }
}

/// The type of an aggregate's innermost members, or the type itself.
fn member_type<'a>(schema: &'a Schema, mut ty: &'a Type) -> &'a Type {
    while let Shape::Aggregate(aggregate) = schema.shape(ty) {
        ty = &aggregate.element;
    }
    ty
}

/// Such a list is one literal, however deep it is.
pub(super) fn is_number_list(schema: &Schema, ty: &Type) -> bool {
    let member = schema.shape(member_type(schema, ty));
    matches!(schema.shape(ty), Shape::Aggregate(_))
        && matches!(member, Shape::Real | Shape::Integer | Shape::Number)
}

/// Whether a select's values can be instances, and whether they can be literals.
fn holds(schema: &Schema, select: &Select) -> (bool, bool) {
    let named = (select.open || !select.entities.is_empty(), false);
    select.types.iter().fold(named, |(instances, literals), &id| {
        match schema.shape(member_type(schema, &Type::Defined(id))) {
            Shape::Entity(_) => (true, literals),
            Shape::Select(_) | Shape::Logical | Shape::Generic => (true, true),
            _ => (instances, true),
        }
    })
}

pub(super) fn describe(graph: &mut Graph, schema: &Schema, defined: &DefinedType) {
    let iri = type_iri(schema, defined.id);
    let range = Range::of(schema, &Type::Defined(defined.id));
    let kind = match range {
        Range::Class(_) => "owl:Class",
        Range::Datatype(_) => "rdfs:Datatype",
        Range::Mixed => "rdfs:Class",
    };
    graph.declare(&iri, kind, &defined.name, defined.definition.as_deref());
    let equivalent = match &defined.kind {
        TypeKind::Alias(underlying) => {
            graph.add(&iri, "sg:expressType", text(schema.type_name(underlying)));
            let range = Range::of(schema, underlying);
            (range != Range::Mixed).then(|| range.iri().into())
        }
        TypeKind::Enumeration(items) if items.is_empty() => None,
        TypeKind::Enumeration(items) => {
            Some(graph.collection(kind, "owl:oneOf", items.iter().map(text)))
        }
        TypeKind::Select(select) => {
            let entities = select.entities.iter().map(|&id| class_iri(schema, id));
            let types = select.types.iter().map(|&id| type_iri(schema, id));
            let members: Vec<_> = entities.chain(types).collect();
            match &members[..] {
                // An open select is more than the union of the members that are known.
                _ if select.open => {
                    members.iter().for_each(|one| graph.add(one, "rdfs:subClassOf", iri.clone()));
                    None
                }
                [] => None,
                [only] => Some(only.clone().into()),
                _ => Some(graph.collection(kind, "owl:unionOf", members.into_iter())),
            }
        }
    };
    if let Some(equivalent) = equivalent {
        graph.add(&iri, "owl:equivalentClass", equivalent);
    }
}
