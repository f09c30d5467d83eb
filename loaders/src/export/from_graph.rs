//! Gathers the triples of the ARM layer back into objects.

use super::logs::{Logged, Track};
use crate::arm::dictionary::{Count, Dictionary};
use crate::arm::findings::Findings;
use crate::arm::{Log, Model, Name, Object, ObjectId, Origin, Value, term};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashMap;
use stepgraph_ontology::iri;
use stepgraph_series::{Channel, Reading, Readings, Recording, Writer};

/// The terms beyond the ARM that say something which its attributes do not.
const SHORTCUTS: [Name; 14] = [
    "sg:id",
    "sg:unit",
    "sg:start",
    "sg:end",
    "sg:logOf",
    "sg:countsFor",
    "sg:measuredAt",
    "sg:checkedAgainst",
    "sg:sensor",
    "sg:reading",
    "sg:statedBy",
    "sosa:observedProperty",
    "sosa:resultTime",
    "sosa:hasSimpleResult",
];
const OBSERVATION: Name = "sosa:Observation";
const LOG: Name = "sg:Log";
const ORIGIN: Name = "prov:wasDerivedFrom";

#[derive(Clone, Copy)]
enum Meaning {
    Class(Name),
    Attribute(Name),
    Order(Name),
    Origin,
}

/// Takes triples in any order, and gives the same model for the same set of them.
pub(super) struct Gatherer<'a> {
    dictionary: &'a Dictionary,
    meanings: FxHashMap<String, Meaning>,
    ids: FxHashMap<String, ObjectId>,
    orders: Vec<(ObjectId, Name, String)>,
    model: Model,
    pub recordings: Vec<Recording>,
}

impl<'a> Gatherer<'a> {
    pub fn new(dictionary: &'a Dictionary) -> Self {
        let mut meanings = FxHashMap::default();
        meanings.extend(SHORTCUTS.map(|name| (term(name).into_string(), Meaning::Attribute(name))));
        meanings.extend([OBSERVATION, LOG].map(|it| (term(it).into_string(), Meaning::Class(it))));
        meanings.insert(term(ORIGIN).into_string(), Meaning::Origin);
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
            recordings: Vec::new(),
        }
    }

    pub fn add(&mut self, triple: Triple) {
        let NamedOrBlankNode::NamedNode(subject) = triple.subject else { return };
        let key = match &triple.object {
            Term::NamedNode(class) if triple.predicate == rdf::TYPE => class,
            _ => &triple.predicate,
        };
        let Some(&meaning) = self.meanings.get(key.as_str()) else { return };
        // Of all other objects, the origins would only take up memory.
        if matches!(meaning, Meaning::Origin) && !subject.as_str().contains("/local/log-") {
            return;
        }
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
            (Meaning::Origin, Term::NamedNode(it)) => self.model[id].push(ORIGIN, it.into_string()),
            _ => {}
        }
    }

    fn id(&mut self, iri: String) -> ObjectId {
        *self.ids.entry(iri).or_insert_with(|| self.model.insert(Object::untyped(Origin::Source)))
    }

    pub fn finish(mut self, findings: &mut Findings) -> (Model, Vec<Logged>) {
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
        let object = |iri: &str| {
            let at = iris.binary_search_by(|(known, _)| known.as_str().cmp(iri)).ok()?;
            Some(renumbered[&iris[at].1])
        };
        self.recordings.extend(take_readings(&mut model, |id| iris[id.index()].0.clone()));
        let logged = take_logs(&mut model, self.recordings, object, findings);
        let disputed = settle_disputes(&mut model, self.dictionary);
        findings.remark_on(
            "sources disagree on these, and Part 21 holds one value, so the first in order is written",
            disputed.into_iter().map(|(id, name)| format!("{name} of {}", iris[id.index()].0)).collect(),
        );
        (model, logged)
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

/// Puts the readings that came as triples into columns.
fn take_readings(model: &mut Model, iri: impl Fn(ObjectId) -> String) -> Vec<Recording> {
    let logs = model.referrers(LOG, "sg:reading");
    let (mut channels, mut numbers, mut writer) =
        (Vec::new(), FxHashMap::default(), Writer::default());
    for id in model.all(OBSERVATION) {
        let node = model[id].take();
        let Some(value) = node.get("sosa:hasSimpleResult").and_then(Value::of_reading) else {
            continue;
        };
        let reading = Reading { time: node.time("sosa:resultTime"), value, origin: 0 };
        // A graph without logs still says which properties a reading is of.
        let owners: Vec<_> = match logs.of(id) {
            [] => node.links("sosa:observedProperty").map(|it| (None, it)).collect(),
            logs => logs
                .iter()
                .filter_map(|&it| Some((Some(it), model[it].link("sg:logOf")?)))
                .collect(),
        };
        let mut statements: Vec<_> = node.links("sg:statedBy").map(Some).collect();
        statements.resize(statements.len().max(1), None);
        let unit = node.link("sg:unit");
        for (log, property) in owners {
            for &stated_by in &statements {
                let number = numbers.entry((log, property, unit, stated_by)).or_insert_with(|| {
                    channels.push(Channel {
                        log: log.map(&iri).unwrap_or_default(),
                        property: iri(property),
                        unit: unit.map(&iri),
                        stated_by: stated_by.map(&iri),
                        ..Channel::default()
                    });
                    channels.len() as u32 - 1
                });
                writer.push(*number, reading.clone());
            }
        }
    }
    Readings::new(channels, writer.finish()).recordings().collect()
}

/// Finds the objects that each recording's channel names by their IRIs.
fn take_logs(
    model: &mut Model,
    mut recordings: Vec<Recording>,
    object: impl Fn(&str) -> Option<ObjectId>,
    findings: &mut Findings,
) -> Vec<Logged> {
    recordings.sort_by_cached_key(|recording| {
        let Channel { log, property, unit, stated_by, .. } = recording.channel().clone();
        (log, property, unit, stated_by)
    });
    let nodes: FxHashMap<_, _> =
        model.all(LOG).into_iter().map(|id| (id, model[id].take())).collect();
    let mut logged = Vec::new();
    for recording in recordings {
        let channel = recording.channel();
        let Some(property) = object(&channel.property) else {
            let (count, property) = (recording.summary().count, &channel.property);
            findings.remarks.push(format!("{count} readings left out: {property} is not stated"));
            continue;
        };
        let node = object(&channel.log).and_then(|id| nodes.get(&id));
        let log = node.map(|node| Log {
            products: node.links("sg:countsFor").collect(),
            locations: node.links("sg:measuredAt").collect(),
            definitions: node.links("sg:checkedAgainst").collect(),
            sensor: node.text("sg:sensor").map(str::to_owned),
            ..Log::of(property)
        });
        let origin = node.and_then(|it| it.text(ORIGIN)).unwrap_or_default();
        let source = source_name(&channel.log, origin);
        let [unit, stated_by] = [&channel.unit, &channel.stated_by].map(|it| object(it.as_ref()?));
        let track = Track { recording, property, unit, conversion: None };
        logged.push(Logged { track, log, source, stated_by });
    }
    logged
}

/// The name of the source that a log came from, followed by an instance's number if it has one.
fn source_name(log: &str, origin: &str) -> String {
    let source = log.rsplit_once("/local/log-").map_or(log, |(source, _)| source);
    let folder = source.rsplit_once('/').map_or(0, |(folder, _)| folder.len() + 1);
    iri::key(origin.get(folder..).unwrap_or(origin))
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
