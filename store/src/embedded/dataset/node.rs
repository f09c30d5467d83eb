//! RDF terms as a query holds them. A reading is its series, time and value, so a join needs no
//! digest, and times and numbers need no text.

use jiff::Timestamp;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};
use oxsdatatypes::{DateTime, Double};
use spareval::ExpressionTerm;
use std::sync::Arc;
use stepgraph_series::Value;
use stepgraph_series::triples::{HAS_READING, Predicate};

/// Each term has one form, so nodes are equal when their terms are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::embedded) enum Node {
    Reading(Arc<Observation>),
    /// A predicate that readings have. The number picks bounds that the query puts on the reading;
    /// the predicate itself has 0.
    Link(Link, usize),
    /// An `xsd:dateTime` in UTC.
    Time(Timestamp),
    /// The bits of an `xsd:double`.
    Number(u64),
    Other(Arc<Term>),
}

/// A reading, however many sources state it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(in crate::embedded) struct Observation {
    /// Its place in the index.
    pub series: usize,
    pub time: Option<Timestamp>,
    pub value: Value,
}

/// The predicate of a triple that has a reading in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::embedded) enum Link {
    /// The reading is the subject.
    From(Predicate),
    /// The reading is the object, and its log the subject.
    ToReading,
}

impl Link {
    pub fn all() -> impl Iterator<Item = Self> {
        Predicate::ALL.into_iter().map(Self::From).chain([Self::ToReading])
    }

    pub fn iri(self) -> NamedNodeRef<'static> {
        match self {
            Self::From(predicate) => predicate.iri(),
            Self::ToReading => HAS_READING,
        }
    }

    pub fn of(iri: &str) -> Option<Self> {
        Self::all().find(|link| link.iri().as_str() == iri)
    }
}

/// Oxigraph keeps a time as seconds since the year 1 in 18 decimal places, and then its zone.
const NANOSECONDS_BEFORE_1970: i128 = 62_135_596_800 * 1_000_000_000;
const PARTS_OF_NANOSECOND: i128 = 1_000_000_000;

pub(super) fn to_date_time(time: Timestamp) -> DateTime {
    let parts = (time.as_nanosecond() + NANOSECONDS_BEFORE_1970) * PARTS_OF_NANOSECOND;
    let mut bytes = [0; 18];
    bytes[..16].copy_from_slice(&parts.to_be_bytes());
    DateTime::from_be_bytes(bytes)
}

/// The instant of a time that has a zone, rounded down to nanoseconds.
pub(super) fn to_instant(time: DateTime) -> Option<Timestamp> {
    time.timezone_offset()?;
    let parts = i128::from_be_bytes(*time.to_be_bytes().first_chunk()?);
    Timestamp::from_nanosecond(parts.div_euclid(PARTS_OF_NANOSECOND) - NANOSECONDS_BEFORE_1970).ok()
}

impl Node {
    /// An IRI that is not a reading's.
    pub fn iri(iri: impl Into<String>) -> Self {
        Self::other(NamedNode::new_unchecked(iri))
    }

    pub fn other(term: impl Into<Term>) -> Self {
        Self::Other(Arc::new(term.into()))
    }

    /// Literals that oxigraph stores as one, such as `1.0` and `1e0`, are one node.
    pub fn literal(literal: Literal) -> Self {
        if literal.datatype() == xsd::STRING {
            return Self::other(literal);
        }
        Self::value(Term::from(literal).into())
    }

    /// A value that is not an IRI.
    pub fn value(value: ExpressionTerm) -> Self {
        match value {
            ExpressionTerm::DoubleLiteral(number) => Self::Number(f64::from(number).to_bits()),
            ExpressionTerm::DateTimeLiteral(time) => match to_instant(time) {
                Some(instant) if to_date_time(instant).is_identical_with(time) => {
                    Self::Time(instant)
                }
                _ => Self::other(Literal::from(time)),
            },
            other => Self::other(other),
        }
    }

    /// The IRI, unless this is a reading, a link or no IRI.
    pub fn as_iri(&self) -> Option<&str> {
        match self {
            Self::Other(term) => match &**term {
                Term::NamedNode(iri) => Some(iri.as_str()),
                _ => None,
            },
            _ => None,
        }
    }

    /// The value of a time or a number, which needs no parsing.
    pub fn as_value(&self) -> Option<ExpressionTerm> {
        match *self {
            Self::Time(time) => Some(ExpressionTerm::DateTimeLiteral(to_date_time(time))),
            Self::Number(bits) => {
                Some(ExpressionTerm::DoubleLiteral(Double::from(f64::from_bits(bits))))
            }
            _ => None,
        }
    }
}
