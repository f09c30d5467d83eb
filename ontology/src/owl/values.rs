//! What triples the values of an EXPRESS type become: of which kind, and how many.

use super::graph::term;
use super::names::{class_iri, type_iri};
use crate::schema::{Family, Schema, Select, Shape, Type, TypeId, TypeKind};
use oxrdf::NamedNode;

/// What a property's triples lead to. An aggregate has a triple for each member.
#[derive(PartialEq, Eq)]
pub(super) enum Range {
    Class(NamedNode),
    /// A datatype that OWL 2 has, or an enumeration.
    Datatype(NamedNode),
    /// Literals of a datatype that reasoners do not know, so only an annotation may name it.
    OtherDatatype(NamedNode),
    /// Literals and IRIs alike, which OWL 2 DL allows only for an annotation property.
    Mixed,
}

impl Range {
    pub fn of(schema: &Schema, ty: &Type) -> Self {
        if is_number_list(schema, ty) {
            return Self::OtherDatatype(term("rdf:JSON"));
        }
        let member = member_type(schema, ty);
        match (member, schema.shape(member)) {
            (_, Shape::String | Shape::Enumeration([])) => Self::Datatype(term("xsd:string")),
            (Type::Defined(id), Shape::Enumeration(_)) => {
                Self::Datatype(type_iri(schema, without_aliases(schema, *id)))
            }
            (Type::Defined(id), Shape::Select(select)) => match holds(schema, select) {
                (_, false) => Self::Class(type_iri(schema, *id)),
                (false, true) => Self::OtherDatatype(type_iri(schema, *id)),
                (true, true) => Self::Mixed,
            },
            (_, Shape::Entity(id)) => Self::Class(class_iri(schema, id)),
            (_, Shape::Real) => Self::Datatype(term("xsd:double")),
            (_, Shape::Integer) => Self::Datatype(term("xsd:integer")),
            (_, Shape::Number) => Self::Datatype(term("rdfs:Literal")),
            (_, Shape::Boolean) => Self::Datatype(term("xsd:boolean")),
            (_, Shape::Binary) => Self::OtherDatatype(term("sg:binary")),
            _ => Self::Mixed,
        }
    }

    /// What an axiom may say that the values are.
    pub fn in_axioms(&self) -> Option<NamedNode> {
        match self {
            Self::Class(iri) | Self::Datatype(iri) => Some(iri.clone()),
            Self::OtherDatatype(_) => Some(term("rdfs:Literal")),
            Self::Mixed => None,
        }
    }

    pub fn property_kind(&self) -> &'static str {
        match self {
            Self::Class(_) => "owl:ObjectProperty",
            Self::Datatype(_) | Self::OtherDatatype(_) => "owl:DatatypeProperty",
            Self::Mixed => "owl:AnnotationProperty",
        }
    }
}

fn without_aliases(schema: &Schema, mut id: TypeId) -> TypeId {
    while let TypeKind::Alias(Type::Defined(next)) = schema.defined_type(id).kind {
        id = next;
    }
    id
}

/// The type of an aggregate's innermost members, or the type itself.
pub(super) fn member_type<'a>(schema: &'a Schema, mut ty: &'a Type) -> &'a Type {
    while let Shape::Aggregate(aggregate) = schema.shape(ty) {
        ty = &aggregate.element;
    }
    ty
}

/// The file layer has such a list as one literal, however deep it is. The ARM layer has none.
fn is_number_list(schema: &Schema, ty: &Type) -> bool {
    let member = schema.shape(member_type(schema, ty));
    schema.family() != Family::Arm
        && matches!(schema.shape(ty), Shape::Aggregate(_))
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

/// The fewest and the most triples for a value of a type. A repeated member makes one triple.
pub(super) fn value_count(schema: &Schema, ty: &Type, optional: bool) -> (u64, Option<u64>) {
    let may_be_several = |ty: &Type| match schema.shape(ty) {
        Shape::Select(select) => {
            let is_aggregate =
                |&id| matches!(schema.shape(&Type::Defined(id)), Shape::Aggregate(_));
            select.types.iter().any(is_aggregate)
        }
        shape => matches!(shape, Shape::Aggregate(_) | Shape::Generic),
    };
    let (min, max) = match schema.shape(ty) {
        Shape::Aggregate(_) if is_number_list(schema, ty) => (1, Some(1)),
        Shape::Aggregate(of) if of.optional_members => (0, None),
        Shape::Aggregate(of) if may_be_several(&of.element) => (of.min.min(1), None),
        Shape::Aggregate(of) => (if of.unique { of.min } else { of.min.min(1) }, of.max),
        _ => (1, (!may_be_several(ty)).then_some(1)),
    };
    (if optional { 0 } else { min }, max)
}
