//! A reading as RDF. Loaders, exports and the SPARQL dataset all take it from here.

use crate::channel::Channel;
use crate::error::Error;
use crate::reading::{Period, Reading, Value};
use crate::readings::{Readings, Recording};
use jiff::Timestamp;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, Triple};

/// The class of readings.
pub const OBSERVATION: NamedNodeRef = iri("http://www.w3.org/ns/sosa/Observation");

/// Leads from a log to each of its readings. It is the only triple with a reading as its object.
pub const HAS_READING: NamedNodeRef = iri("https://w3id.org/stepgraph/core#reading");

const fn iri(text: &str) -> NamedNodeRef<'_> {
    NamedNodeRef::new_unchecked(text)
}

/// What is said of a reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "`iri` says what each is")]
pub enum Predicate {
    Type,
    Property,
    View,
    Time,
    Value,
    Unit,
    SiValue,
    StatedBy,
    Origin,
}

/// The object of one of a reading's triples, before it is spelled out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Object<'a> {
    /// An IRI that the whole channel shares.
    Iri(&'a str),
    /// The row or instance with this number, in the channel's source.
    Origin(u64),
    /// An `xsd:dateTime`.
    Time(Timestamp),
    /// An `xsd:double`.
    Number(f64),
    /// An `xsd:string`.
    Text(&'a str),
}

impl Predicate {
    /// In the order in which they are stated.
    pub const ALL: [Self; 9] = [
        Self::Type,
        Self::Property,
        Self::View,
        Self::Time,
        Self::Value,
        Self::Unit,
        Self::SiValue,
        Self::StatedBy,
        Self::Origin,
    ];

    /// The RDF property.
    pub const fn iri(self) -> NamedNodeRef<'static> {
        match self {
            Self::Type => rdf::TYPE,
            Self::Property => iri("http://www.w3.org/ns/sosa/observedProperty"),
            Self::View => iri("http://www.w3.org/ns/sosa/hasFeatureOfInterest"),
            Self::Time => iri("http://www.w3.org/ns/sosa/resultTime"),
            Self::Value => iri("http://www.w3.org/ns/sosa/hasSimpleResult"),
            Self::Unit => iri("https://w3id.org/stepgraph/core#unit"),
            Self::SiValue => iri("https://w3id.org/stepgraph/core#siValue"),
            Self::StatedBy => iri("https://w3id.org/stepgraph/core#statedBy"),
            Self::Origin => iri("http://www.w3.org/ns/prov#wasDerivedFrom"),
        }
    }

    /// The predicate with this IRI.
    pub fn of(iri: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|predicate| predicate.iri().as_str() == iri)
    }

    /// Its object for all readings of a channel, if that is one IRI.
    pub fn shared(self, channel: &Channel) -> Option<&str> {
        match self {
            Self::Type => Some(OBSERVATION.as_str()),
            Self::Property => Some(&channel.property),
            Self::View => channel.view.as_deref(),
            Self::Unit => channel.unit.as_deref(),
            Self::StatedBy => channel.stated_by.as_deref(),
            Self::Time | Self::Value | Self::SiValue | Self::Origin => None,
        }
    }

    /// Its object for one reading, if it has one.
    #[inline]
    pub fn object<'a>(self, channel: &'a Channel, reading: &'a Reading) -> Option<Object<'a>> {
        match (self, &reading.value) {
            (Self::Time, _) => reading.time.map(Object::Time),
            (Self::Value, Value::Number(number)) => Some(Object::Number(*number)),
            (Self::Value, Value::Text(text)) => Some(Object::Text(text)),
            (Self::SiValue, value) => Some(Object::Number(channel.scale?.to_si(value.number()?))),
            (Self::Origin, _) => Some(Object::Origin(reading.origin)),
            _ => self.shared(channel).map(Object::Iri),
        }
    }
}

impl Object<'_> {
    /// The RDF term.
    pub fn term(self, channel: &Channel) -> Term {
        match self {
            Self::Iri(iri) => NamedNode::new_unchecked(iri).into(),
            Self::Origin(number) => {
                NamedNode::new_unchecked(format!("{}{number}", channel.origin_prefix())).into()
            }
            Self::Time(time) => Literal::new_typed_literal(time.to_string(), xsd::DATE_TIME).into(),
            Self::Number(number) => Literal::from(number).into(),
            Self::Text(text) => Literal::new_simple_literal(text).into(),
        }
    }
}

impl Readings {
    /// States every reading. One that the source states twice is stated twice.
    pub fn triples(&self, sink: &mut dyn FnMut(Triple)) -> Result<(), Error> {
        for recording in self.recordings() {
            let channel = recording.channel();
            let (namer, log) = (channel.namer(), NamedNode::new_unchecked(&channel.log));
            for next in Recording::merge([&recording]).scan(Period::ALL, |_, _| true) {
                let (_, reading) = next?;
                let subject = namer.iri(reading.time, &reading.value);
                for predicate in Predicate::ALL {
                    if let Some(object) = predicate.object(channel, &reading) {
                        sink(Triple::new(subject.clone(), predicate.iri(), object.term(channel)));
                    }
                }
                sink(Triple::new(log.clone(), HAS_READING, subject));
            }
        }
        Ok(())
    }

    /// How many triples [`triples`](Self::triples) gives, without reading any column.
    pub fn triple_count(&self) -> u64 {
        let of_recording = |recording: Recording| {
            let (channel, summary) = (recording.channel(), recording.summary());
            let shared = Predicate::ALL.iter().filter_map(|it| it.shared(channel)).count() as u64;
            let texts: u64 = recording.blocks().iter().map(|block| block.texts).sum();
            let in_si = channel.scale.map_or(0, |_| summary.count - texts);
            // Each also has its value, its origin and the link from its log.
            (shared + 3) * summary.count + summary.timed + in_si
        };
        self.recordings().map(of_recording).sum()
    }
}
