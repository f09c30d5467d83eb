//! An entity's class: its supertypes, disjoint subtypes and restrictions.

use super::graph::{Graph, term, text};
use super::names::{attribute_iri, class_iri, property_iri};
use super::properties::express_type;
use super::values::{Range, value_count};
use crate::schema::{Entity, EntityId, OneOf, Schema};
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
    for change in entity.redeclarations.iter().filter(|change| !change.derived) {
        let original = schema.attribute(change.attribute);
        let ranges = [&original.ty, &change.ty].map(|ty| Range::of(schema, ty));
        if ranges.iter().any(|range| matches!(range, Range::Mixed | Range::OtherDatatype(_))) {
            let owner = &schema.entity(change.attribute.entity).name;
            let narrowed = express_type(schema, &change.ty, change.optional);
            let written = format!("SELF\\{owner}.{} : {narrowed}", original.name);
            graph.add(&class, "sg:redeclares", text(written));
        }
    }
    for one_of in &entity.one_of {
        disjoint(graph, schema, one_of);
    }
}

type Restriction = (NamedNode, &'static str, Term);

/// An annotation property can have none.
fn restrictions(schema: &Schema, entity: &Entity) -> Vec<Restriction> {
    let mut all = Vec::new();
    for attribute in entity.attributes.iter().filter(|it| Range::of(schema, &it.ty) != Range::Mixed)
    {
        let property = property_iri(schema, entity.id, &attribute.name);
        all.extend(cardinality(property, value_count(schema, &attribute.ty, attribute.optional)));
    }
    for change in entity.redeclarations.iter().filter(|change| !change.derived) {
        let property = attribute_iri(schema, change.attribute);
        let original = schema.attribute(change.attribute);
        let (wide, narrow) = (Range::of(schema, &original.ty), Range::of(schema, &change.ty));
        if wide == Range::Mixed {
            continue;
        }
        let count = value_count(schema, &change.ty, change.optional);
        if count != value_count(schema, &original.ty, original.optional) {
            all.extend(cardinality(property.clone(), count));
        }
        if narrow.property_kind() == wide.property_kind() && narrow.in_axioms() != wide.in_axioms()
        {
            all.extend(narrow.in_axioms().map(|it| (property, "owl:allValuesFrom", it.into())));
        }
    }
    for inverse in &entity.inverses {
        let property = property_iri(schema, entity.id, &inverse.name);
        all.extend(cardinality(property, (inverse.min, inverse.max)));
    }
    all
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
