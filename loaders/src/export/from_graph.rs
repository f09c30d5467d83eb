//! Gathers the triples of the ARM layer back into objects.

use crate::arm::dictionary::{Count, Dictionary};
use crate::arm::findings::Findings;
use crate::arm::{Model, Name, Object, ObjectId, Origin, Reading, Value, term};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashMap;

/// The terms beyond the ARM that say something which its attributes do not.
const SHORTCUTS: [Name; 6] = [
    "sg:id",
    "sg:unit",
    "sg:statedBy",
    "sosa:observedProperty",
    "sosa:resultTime",
    "sosa:hasSimpleResult",
];
const OBSERVATION: Name = "sosa:Observation";

#[derive(Clone, Copy)]
enum Meaning {
    Class(Name),
    Attribute(Name),
    Order(Name),
}

/// Takes triples in any order, and gives the same model for the same set of them.
pub(super) struct Gatherer<'a> {
    dictionary: &'a Dictionary,
    meanings: FxHashMap<String, Meaning>,
    ids: FxHashMap<String, ObjectId>,
    orders: Vec<(ObjectId, Name, String)>,
    model: Model,
}

impl<'a> Gatherer<'a> {
    pub fn new(dictionary: &'a Dictionary) -> Self {
        let mut meanings = FxHashMap::default();
        meanings.extend(SHORTCUTS.map(|name| (term(name).into_string(), Meaning::Attribute(name))));
        meanings.insert(term(OBSERVATION).into_string(), Meaning::Class(OBSERVATION));
        for entry in dictionary.entries() {
            meanings.insert(entry.class.as_str().into(), Meaning::Class(entry.name));
            for slot in &entry.attributes {
                meanings.insert(slot.property.as_str().into(), Meaning::Attribute(slot.name));
                meanings.insert(slot.order_property().into_string(), Meaning::Order(slot.name));
            }
        }
        Self {
            dictionary,
            meanings,
            ids: FxHashMap::default(),
            orders: Vec::new(),
            model: Model::default(),
        }
    }

    pub fn add(&mut self, triple: Triple) {
        let NamedOrBlankNode::NamedNode(subject) = triple.subject else { return };
        let key = match &triple.object {
            Term::NamedNode(class) if triple.predicate == rdf::TYPE => class,
            _ => &triple.predicate,
        };
        let Some(&meaning) = self.meanings.get(key.as_str()) else { return };
        let id = self.id(subject.into_string());
        match (meaning, triple.object) {
            (Meaning::Class(entity), _) => self.model[id].also(entity),
            (Meaning::Attribute(name), Term::NamedNode(target)) => {
                let target = self.id(target.into_string());
                self.model[id].push(name, target);
            }
            (Meaning::Attribute(name), Term::Literal(literal)) => {
                self.model[id].push(name, value(&literal))
            }
            (Meaning::Order(name), Term::Literal(order)) => {
                self.orders.push((id, name, order.value().into()))
            }
            _ => {}
        }
    }

    fn id(&mut self, iri: String) -> ObjectId {
        *self.ids.entry(iri).or_insert_with(|| self.model.insert(Object::untyped(Origin::Source)))
    }

    pub fn finish(mut self, findings: &mut Findings) -> Model {
        let mut iris: Vec<(String, ObjectId)> = self.ids.drain().collect();
        iris.sort_unstable();
        let mut model = Model::default();
        let renumbered: FxHashMap<ObjectId, ObjectId> =
            iris.iter().map(|(_, old)| (*old, model.insert(self.model[*old].take()))).collect();
        for object in &mut model.objects {
            for (_, value) in &mut object.attributes {
                if let Value::Object(target) = value {
                    *target = renumbered[target];
                }
            }
            object.attributes.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            object.entities.sort_by_key(|name| {
                self.dictionary.find(name).map(|it| (it.lineage.len(), it.name))
            });
        }
        self.orders.sort_unstable();
        for (id, list, order) in &self.orders {
            let member = |text: String| match iris.binary_search_by(|(iri, _)| iri.cmp(&text)) {
                Ok(at) => Value::Object(renumbered[&iris[at].1]),
                Err(_) => Value::Text(text),
            };
            let members: Vec<String> = serde_json::from_str(order).unwrap_or_default();
            model[renumbered[id]].remove(list);
            model[renumbered[id]].extend(list, members.into_iter().map(member));
        }
        take_readings(&mut model);
        let disputed = settle_disputes(&mut model, self.dictionary);
        findings.remark_on(
            "sources disagree on these, and Part 21 holds one value, so the first in order is written",
            disputed.into_iter().map(|(id, name)| format!("{name} of {}", iris[id.index()].0)).collect(),
        );
        model
    }
}

fn value(literal: &Literal) -> Value {
    let text = literal.value();
    let parsed = match literal.datatype() {
        xsd::DOUBLE => text.parse().ok().map(Value::Real),
        xsd::INTEGER => text.parse().ok().map(Value::Integer),
        xsd::BOOLEAN => Some(Value::Boolean(matches!(text, "true" | "1"))),
        xsd::DATE_TIME => text.parse().ok().map(Value::Time),
        _ => None,
    };
    parsed.unwrap_or_else(|| text.into())
}

fn take_readings(model: &mut Model) {
    for id in model.all(OBSERVATION) {
        let node = model[id].take();
        let Some(value) = node.get("sosa:hasSimpleResult") else { continue };
        // Sources that describe the property differently each gave the reading their own.
        model.readings.extend(node.links("sosa:observedProperty").map(|property| Reading {
            property,
            time: node.time("sosa:resultTime"),
            value: value.clone(),
            unit: node.link("sg:unit"),
            stated_by: node.link("sg:statedBy"),
            origin: Origin::Source,
        }));
    }
    model.readings.sort_by_key(|reading| (reading.property, reading.time));
}

/// Leaves each single attribute one value, and returns those that had several real ones.
fn settle_disputes(model: &mut Model, dictionary: &Dictionary) -> Vec<(ObjectId, Name)> {
    let mut disputed = Vec::new();
    for id in model.ids() {
        if model[id].is("Location") {
            let identifier = model[id].get("sg:id").cloned();
            model[id].extend("id", identifier);
        }
        let singles = dictionary.slots(&model[id]).filter(|slot| slot.count == Count::One);
        for name in singles.map(|slot| slot.name).collect::<Vec<_>>() {
            let real = model[id].values(name).filter(|value| value.text() != Some(""));
            let real: Vec<Value> = real.cloned().collect();
            disputed.extend((real.len() > 1).then_some((id, name)));
            if let Some(first) = real.into_iter().next() {
                model[id].set(name, first);
            }
        }
    }
    disputed
}
