//! States objects and logs as triples.

use super::dictionary::{Count, Dictionary};
use super::model::Channel;
use super::naming::Names;
use super::{Model, Name, Object, ObjectId, Value};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, Term, Triple};
use rustc_hash::FxHashSet;
use stepgraph_ontology::vocab::PREFIXES;

/// The IRI of a prefixed name such as `sg:start`.
pub(crate) fn term(name: &str) -> NamedNode {
    let (prefix, local) = name.split_once(':').unwrap_or_default();
    let namespace = PREFIXES.iter().find(|(known, _)| *known == prefix).map_or("", |it| it.1);
    NamedNode::new_unchecked([namespace, local].concat())
}

pub(super) struct Statements<'a> {
    pub model: &'a Model,
    pub dictionary: &'a Dictionary,
    pub names: &'a Names,
}

impl Statements<'_> {
    /// All that is said of an object, but for where it came from.
    pub fn describe(&self, id: ObjectId, sink: &mut dyn FnMut(Triple)) {
        let object = &self.model[id];
        let subject = self.names.iri(id);
        let mut state =
            |property: NamedNode, value| sink(Triple::new(subject.clone(), property, value));
        for entry in self.dictionary.of(object) {
            state(rdf::TYPE.into(), Term::from(entry.class.clone()));
            let declared = entry.attributes.iter().map(|slot| (slot.name, &slot.property));
            let renamed = entry.renamed.iter().map(|(name, property)| (*name, property));
            for (name, property) in declared.chain(renamed) {
                object.values(name).for_each(|value| state(property.clone(), self.value(value)));
            }
            for list in entry.attributes.iter().filter(|slot| slot.count == Count::List) {
                if object.values(list.name).nth(1).is_some() {
                    state(list.order_property(), self.order(object, list.name));
                }
            }
        }
        for (name, value) in object.attributes.iter().filter(|(name, _)| name.contains(':')) {
            let value = match (*name, value) {
                ("geo:asWKT", Value::Text(text)) => {
                    state(rdf::TYPE.into(), term("geo:Geometry").into());
                    Literal::new_typed_literal(text, term("geo:wktLiteral")).into()
                }
                ("qudt:hasUnit", Value::Text(unit)) => term(&format!("unit:{unit}")).into(),
                _ => self.value(value),
            };
            state(term(name), value);
        }
        // Stated with the usage rather than with the view, so that it is part of the same claim.
        if let Some((whole, part)) = object.link("relating_view").zip(object.link("related_view"))
            && object.is("Next_assembly_usage")
        {
            sink(Triple::new(self.names.iri(whole), term("sg:component"), self.names.iri(part)));
        }
    }

    pub fn provenance(&self, id: ObjectId) -> Triple {
        let origin = self.names.origin(self.model[id].origin);
        Triple::new(self.names.iri(id), term("prov:wasDerivedFrom"), origin)
    }

    fn value(&self, value: &Value) -> Term {
        match value {
            Value::Text(text) => Literal::new_simple_literal(text).into(),
            Value::Real(number) => Literal::from(number + 0.0).into(),
            Value::Integer(number) => Literal::from(*number).into(),
            Value::Boolean(truth) => Literal::from(*truth).into(),
            Value::Time(time) => {
                Literal::new_typed_literal(time.to_string(), xsd::DATE_TIME).into()
            }
            Value::Object(id) => self.names.iri(*id).into(),
        }
    }

    fn order(&self, object: &Object, list: Name) -> Term {
        let members = object.values(list).map(|member| match self.value(member) {
            Term::NamedNode(iri) => iri.into_string(),
            Term::Literal(literal) => literal.value().to_owned(),
            other => other.to_string(),
        });
        Literal::new_simple_literal(serde_json::Value::from_iter(members).to_string()).into()
    }

    /// The logs, without their readings.
    pub fn logs(&self, sink: &mut dyn FnMut(Triple)) {
        let mut stated = FxHashSet::default();
        for Channel { log, unit, .. } in self.model.channels.values() {
            let subject = self.names.log(log);
            let mut state = |name, value: Term| {
                let triple = Triple::new(subject.clone(), term(name), value);
                if stated.insert(triple.clone()) {
                    sink(triple);
                }
            };
            let link = |id: &ObjectId| Term::from(self.names.iri(*id));
            state("rdf:type", term("sg:Log").into());
            state("sg:logOf", link(&log.property));
            for (name, named) in log.named() {
                named.iter().for_each(|id| state(name, link(id)));
            }
            log.sensor.iter().for_each(|it| state("sg:sensor", Literal::from(&**it).into()));
            unit.iter().for_each(|id| state("sg:readingUnit", link(id)));
            state("prov:wasDerivedFrom", self.names.origin(log.origin).into());
        }
    }
}
