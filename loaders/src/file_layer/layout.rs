//! The class and properties of each way of writing an instance. A source states its layouts once,
//! so that its instances need no triple for what is usual, and no schema to be written back.

use super::geometry::is_geometry;
use super::terms::sg;
use crate::part21::{Record, Value};
use crate::population::{Combination, Level, Part, Population};
use oxrdf::NamedNode;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::json;
use std::cmp::Reverse;
use stepgraph_ontology::schema::{Parameter, Schema, Shape, Type};
use stepgraph_ontology::vocab::PREFIXES;

/// Not `arm:`, or a query over all graphs would find each object twice: as written and as mapped.
const ARM_AS_WRITTEN: &str = "https://w3id.org/stepgraph/arm-file#";

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    pub is_complex: bool,
    pub parts: Vec<PartLayout>,
    /// Whether an instance's classes are enough to find it.
    pub is_default: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct PartLayout {
    /// As written: a short name stays short.
    pub name: String,
    pub class: NamedNode,
    pub slots: Vec<Slot>,
}

/// One parameter, and what is usual there.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Slot {
    pub property: NamedNode,
    /// No value means `*`, not `$`.
    pub is_derived: bool,
    /// One value means a list of one.
    pub is_list: bool,
    /// Text means an enumeration's item.
    pub is_enumeration: bool,
    /// The schema calls for reals, so an integer is one.
    pub is_real: bool,
    /// The schema calls for an enumeration, so `.T.` is no truth value.
    pub has_own_items: bool,
}

pub(super) struct Layouts {
    distinct: Vec<Layout>,
    /// By combination; `None` for what is left out.
    numbers: Vec<Option<usize>>,
}

impl Layouts {
    pub fn new(population: &Population<'_>, with_geometry: bool) -> Self {
        let combinations = population.combinations();
        let mut kept: Vec<usize> = (0..combinations.len()).collect();
        kept.retain(|&id| with_geometry || !is_geometry(&combinations[id]));
        kept.sort_by_key(|&id| Reverse(combinations[id].count));
        let mut layouts = Self { distinct: Vec::new(), numbers: vec![None; combinations.len()] };
        let mut known = FxHashMap::default();
        let mut class_sets = FxHashSet::default();
        for id in kept {
            let layout = Layout::new(&combinations[id], population);
            let number = known.entry(layout).or_insert_with_key(|layout| {
                let mut classes: Vec<_> = layout.parts.iter().map(|p| p.class.clone()).collect();
                classes.sort();
                classes.dedup();
                layouts
                    .distinct
                    .push(Layout { is_default: class_sets.insert(classes), ..layout.clone() });
                layouts.distinct.len() - 1
            });
            layouts.numbers[id] = Some(*number);
        }
        layouts
    }

    pub fn of(&self, combination: usize) -> Option<(usize, &Layout)> {
        self.numbers[combination].map(|number| (number, &self.distinct[number]))
    }

    pub fn to_json(&self) -> String {
        let part = |part: &PartLayout| {
            let slots: Vec<String> = part.slots.iter().map(Slot::describe).collect();
            json!([part.name, abbreviate(&part.class), slots])
        };
        let layouts = self.distinct.iter().map(|layout| match &layout.parts[..] {
            [only] if !layout.is_complex => part(only),
            parts => parts.iter().map(part).collect(),
        });
        serde_json::Value::from_iter(layouts).to_string()
    }
}

impl Layout {
    fn new(combination: &Combination<'_>, population: &Population<'_>) -> Self {
        let mut taken = FxHashSet::default();
        let mut layout = |(at, (part, record)): (usize, (&Part<'_>, Record<'_>))| {
            let (namespace, name) = match part.declared {
                Some((schema, entity)) => (namespace(combination, Some(schema)), &entity.name),
                None => (namespace(combination, None), &part.name),
            };
            let name = combination.level.family().spell(name);
            let slot = |(position, example): (usize, Value<'_>)| {
                let declared = part.declared.map(|it| it.0).zip(part.parameters.get(position));
                let mut slot = match declared {
                    Some((schema, parameter)) => {
                        Slot::named(combination, schema, parameter, example)
                    }
                    None if combination.is_complex => {
                        Slot::positional(&format!("{}.", name.trim_matches('!')), position, example)
                    }
                    None => Slot::positional("", position, example),
                };
                // A complex instance that repeats a part must not mix up the values.
                if !taken.insert(slot.property.clone()) {
                    slot = Slot::positional(&format!("part-{}.", at + 1), position, example);
                }
                slot
            };
            let slots = record.parameters().iter().enumerate().map(slot).collect();
            let class = NamedNode::new_unchecked(namespace + &name);
            PartLayout { name: record.name().to_owned(), class, slots }
        };
        let parts = population.parts(combination.first).enumerate().map(&mut layout).collect();
        Self { is_complex: combination.is_complex, parts, is_default: false }
    }
}

/// Where the terms of a combination go that `schema` declares, or that no schema does.
pub(super) fn namespace(combination: &Combination<'_>, schema: Option<&Schema>) -> String {
    match schema {
        _ if combination.level == Level::Arm => ARM_AS_WRITTEN.to_owned(),
        Some(schema) if combination.level == Level::Other => schema.namespace().to_owned(),
        _ => combination.level.family().namespace(&combination.schema_name),
    }
}

impl Slot {
    fn positional(prefix: &str, position: usize, example: Value<'_>) -> Self {
        Self::like(sg(&format!("{prefix}p{}", position + 1)), example)
    }

    /// With no schema to go by, the first instance says what is usual.
    fn like(property: NamedNode, example: Value<'_>) -> Self {
        let is_item = |value: Value<'_>| matches!(value.untyped(), Value::Enumeration(item) if !matches!(item, "T" | "F" | "U"));
        Self {
            property,
            is_derived: example == Value::Derived,
            is_list: matches!(example.untyped(), Value::List(_)),
            is_enumeration: example.members().next().is_some_and(is_item),
            is_real: false,
            has_own_items: false,
        }
    }

    fn named(
        combination: &Combination<'_>,
        schema: &Schema,
        parameter: &Parameter,
        example: Value<'_>,
    ) -> Self {
        let iri = schema.property_iri(parameter.attribute.entity, &parameter.name);
        let local = &iri[schema.namespace().len()..];
        let property = NamedNode::new_unchecked(namespace(combination, Some(schema)) + local);
        let usual = Self::like(property, example);
        let member = member_shape(schema, &parameter.ty);
        let has_own_items = matches!(member, Shape::Enumeration(_));
        Self {
            is_list: usual.is_list || matches!(schema.shape(&parameter.ty), Shape::Aggregate(_)),
            is_enumeration: usual.is_enumeration || has_own_items,
            is_real: matches!(member, Shape::Real),
            has_own_items,
            ..usual
        }
    }

    fn describe(&self) -> String {
        let marks =
            [(self.is_derived, " *"), (self.is_list, " list"), (self.is_enumeration, " enum")];
        let marks = marks.into_iter().filter_map(|(is_set, mark)| is_set.then_some(mark));
        marks.fold(abbreviate(&self.property), |text, mark| text + mark)
    }
}

/// The shape of a type's values, or of their innermost members.
pub(super) fn member_shape<'a>(schema: &'a Schema, ty: &'a Type) -> Shape<'a> {
    let inner = |shape: &Shape<'a>| match shape {
        Shape::Aggregate(aggregate) => Some(schema.shape(&aggregate.element)),
        _ => None,
    };
    // A type may be a list of itself.
    let shapes = std::iter::successors(Some(schema.shape(ty)), inner);
    shapes.take(crate::part21::MAX_NESTING).last().unwrap_or(Shape::Generic)
}

fn abbreviate(iri: &NamedNode) -> String {
    let short = |(prefix, namespace): &(&str, &str)| {
        Some([prefix, ":", iri.as_str().strip_prefix(namespace)?].concat())
    };
    PREFIXES.iter().find_map(short).unwrap_or_else(|| iri.as_str().to_owned())
}
