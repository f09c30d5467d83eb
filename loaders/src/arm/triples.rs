//! States objects and readings as triples.

use super::dictionary::{Count, Dictionary};
use super::naming::{Digest, Names};
use super::units::Units;
use super::{Model, Name, Object, ObjectId, Reading, Value};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, Term, Triple};
use rustc_hash::FxHashMap;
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
    pub units: &'a Units,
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

    pub fn readings(&self, sink: &mut dyn FnMut(Triple)) {
        let [observation, property, feature, time, result, unit, si_value, stated_by, derived_from] =
            [
                "sosa:Observation",
                "sosa:observedProperty",
                "sosa:hasFeatureOfInterest",
                "sosa:resultTime",
                "sosa:hasSimpleResult",
                "sg:unit",
                "sg:siValue",
                "sg:statedBy",
                "prov:wasDerivedFrom",
            ]
            .map(term);
        let kind = rdf::TYPE.into_owned();
        let mut series = FxHashMap::default();
        for reading in &self.model.readings {
            let (view, key) = (series.entry((reading.property, reading.unit)))
                .or_insert_with(|| self.series(reading));
            let subject = self.reading_iri(reading, key.clone());
            let mut state = |property: &NamedNode, value: Option<Term>| {
                if let Some(value) = value {
                    sink(Triple::new(subject.clone(), property.clone(), value));
                }
            };
            let link = |id: ObjectId| Term::from(self.names.iri(id));
            let in_si = reading.value.number().zip(reading.unit);
            let in_si = in_si.and_then(|(value, unit)| self.units.to_si(value, unit));
            state(&kind, Some(observation.clone().into()));
            state(&property, Some(link(reading.property)));
            state(&feature, view.map(link));
            state(&time, reading.time.map(|time| self.value(&time.into())));
            state(&result, Some(self.value(&reading.value)));
            state(&unit, reading.unit.map(link));
            state(&si_value, in_si.map(|value| self.value(&value.into())));
            state(&stated_by, reading.stated_by.map(link));
            state(&derived_from, Some(self.names.origin(reading.origin).into()));
        }
    }

    /// The view, and the part of the key that all readings of one property in one unit share.
    fn series(&self, reading: &Reading) -> (Option<ObjectId>, Digest) {
        let property = &self.model[reading.property];
        let view = property.link("described_element");
        let mut key = Digest::default();
        let parts = [
            view.map(Value::from),
            property.get("sg:propertyKey").cloned(),
            reading.unit.map(Value::from),
        ];
        parts.iter().for_each(|part| self.names.feed_optional(&mut key, part.as_ref()));
        (view, key)
    }

    fn reading_iri(&self, reading: &Reading, mut key: Digest) -> NamedNode {
        self.names.feed_optional(&mut key, reading.time.map(Value::from).as_ref());
        self.names.feed(&mut key, &reading.value);
        self.names.under_base(&self.names.digested("reading", &key))
    }
}
