//! An entity's class: its supertypes, disjoint subtypes and restrictions.

use super::graph::{Graph, term, text};
use super::names::{attribute_iri, class_iri, property_iri};
use super::types::{Range, is_number_list};
use crate::schema::{Entity, EntityId, OneOf, Schema, Shape, Type};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};
use rustc_hash::FxHashMap;

pub(super) fn describe(graph: &mut Graph, schema: &Schema, entity: &Entity) {
    let class = class_iri(schema, entity.id);
    let name = schema.family().spell(&entity.name);
    graph.declare(&class, "owl:Class", &name, entity.definition.as_deref());
    if let Some(module) = &entity.module {
        graph.add(&class, "sg:module", text(module));
    }
    if entity.is_abstract {
        graph.add(&class, "sg:abstract", Literal::from(true));
    }
    for &supertype in &entity.supertypes {
        graph.add(&class, "rdfs:subClassOf", class_iri(schema, supertype));
    }
    for (property, constraint, value) in restrictions(schema, entity) {
        let restriction = graph.node([
            ("rdf:type", term("owl:Restriction").into()),
            ("owl:onProperty", property.into()),
            (constraint, value),
        ]);
        graph.add(&class, "rdfs:subClassOf", restriction);
    }
    for one_of in &entity.one_of {
        disjoint(graph, schema, one_of);
    }
}

type Restriction = (NamedNode, &'static str, Term);

fn restrictions(schema: &Schema, entity: &Entity) -> Vec<Restriction> {
    let mut all = Vec::new();
    for attribute in &entity.attributes {
        let property = property_iri(schema, entity.id, &attribute.name);
        all.extend(cardinality(property, value_count(schema, &attribute.ty, attribute.optional)));
    }
    for change in entity.redeclarations.iter().filter(|change| !change.derived) {
        let property = attribute_iri(schema, change.attribute);
        let original = schema.attribute(change.attribute);
        let count = value_count(schema, &change.ty, change.optional);
        if count != value_count(schema, &original.ty, original.optional) {
            all.extend(cardinality(property.clone(), count));
        }
        let range = Range::of(schema, &change.ty);
        if range != Range::of(schema, &original.ty) && range != Range::Mixed {
            all.push((property, "owl:allValuesFrom", range.iri().into()));
        }
    }
    for inverse in &entity.inverses {
        let property = property_iri(schema, entity.id, &inverse.name);
        all.extend(cardinality(property, (inverse.min, inverse.max)));
    }
    all
}

/// The fewest and the most triples for a value of a type. A repeated member makes one triple.
fn value_count(schema: &Schema, ty: &Type, optional: bool) -> (u64, Option<u64>) {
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

fn cardinality(property: NamedNode, (min, max): (u64, Option<u64>)) -> Vec<Restriction> {
    let bounds = match max {
        Some(max) if max == min => [Some(("owl:cardinality", min)), None],
        _ => [
            (min > 0).then_some(("owl:minCardinality", min)),
            max.map(|max| ("owl:maxCardinality", max)),
        ],
    };
    let number =
        |count: u64| Literal::new_typed_literal(count.to_string(), xsd::NON_NEGATIVE_INTEGER);
    let bounds = bounds.into_iter().flatten();
    bounds.map(|(constraint, count)| (property.clone(), constraint, number(count).into())).collect()
}

fn disjoint(graph: &mut Graph, schema: &Schema, one_of: &OneOf) {
    let mut mentions = FxHashMap::<EntityId, usize>::default();
    one_of.branches.iter().flatten().for_each(|&id| *mentions.entry(id).or_default() += 1);
    let mut members: Vec<Term> = Vec::new();
    for branch in &one_of.branches {
        // An entity in two operands is disjoint from neither.
        let own = branch.iter().filter(|id| mentions[id] == 1);
        let classes: Vec<_> = own.map(|&id| class_iri(schema, id)).collect();
        members.extend(match &classes[..] {
            [] => None,
            [only] => Some(only.clone().into()),
            _ => Some(graph.collection("owl:Class", "owl:unionOf", classes.into_iter())),
        });
    }
    match &members[..] {
        [] | [_] => {}
        [Term::NamedNode(first), second] => graph.add(first, "owl:disjointWith", second.clone()),
        _ => _ = graph.collection("owl:AllDisjointClasses", "owl:members", members.into_iter()),
    }
}
