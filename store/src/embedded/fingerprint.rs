//! 128-bit digests that stand for triples and keys in the ledger.

use oxrdf::vocab::xsd;
use oxrdf::{GraphNameRef, LiteralRef, NamedOrBlankNodeRef, QuadRef, TermRef, TripleRef};
use oxsdatatypes::{Boolean, DateTime, Decimal, Double, Float, Integer};
use std::str::FromStr;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128, xxh3_128_with_seed};

pub(crate) type Fingerprint = u128;

pub(super) fn of_product(iri: &str) -> Fingerprint {
    xxh3_128_with_seed(iri.as_bytes(), 1)
}

pub(super) fn of_made_up(iri: &str) -> Fingerprint {
    xxh3_128_with_seed(iri.as_bytes(), 3)
}

pub(super) fn of_claim_key(key: &str) -> Fingerprint {
    xxh3_128_with_seed(key.as_bytes(), 2)
}

pub(crate) fn of_triple(triple: TripleRef<'_>) -> Fingerprint {
    of_quad(triple.in_graph(GraphNameRef::DefaultGraph))
}

/// Equal for quads that oxigraph holds to be the same.
pub(crate) fn of_quad(quad: QuadRef<'_>) -> Fingerprint {
    let subject = match quad.subject {
        NamedOrBlankNodeRef::NamedNode(node) => node.as_str(),
        NamedOrBlankNodeRef::BlankNode(node) => node.as_str(),
    };
    let object = match quad.object {
        TermRef::NamedNode(node) => xxh3_128(node.as_str().as_bytes()),
        TermRef::BlankNode(node) => xxh3_128(node.as_str().as_bytes()),
        TermRef::Literal(literal) => of_literal(literal),
    };
    let graph = match quad.graph_name {
        GraphNameRef::NamedNode(node) => xxh3_64(node.as_str().as_bytes()),
        _ => 0,
    };
    let parts =
        [xxh3_128(subject.as_bytes()), xxh3_128(quad.predicate.as_str().as_bytes()), object];
    xxh3_128_with_seed(parts.map(u128::to_le_bytes).as_flattened(), graph)
}

/// Oxigraph stores numbers and times by value: `1.0` and `1` are one double.
fn of_literal(literal: LiteralRef<'_>) -> Fingerprint {
    let (text, datatype) = (literal.value(), literal.datatype());
    let kind = xxh3_64(literal.language().unwrap_or(datatype.as_str()).as_bytes());
    let digest = |bytes: &[u8]| xxh3_128_with_seed(bytes, kind);
    let by_value = match datatype {
        xsd::DOUBLE => Double::from_str(text).ok().map(|value| digest(&value.to_be_bytes())),
        xsd::FLOAT => Float::from_str(text).ok().map(|value| digest(&value.to_be_bytes())),
        xsd::INTEGER => Integer::from_str(text).ok().map(|value| digest(&value.to_be_bytes())),
        xsd::DECIMAL => Decimal::from_str(text).ok().map(|value| digest(&value.to_be_bytes())),
        xsd::DATE_TIME => DateTime::from_str(text).ok().map(|value| digest(&value.to_be_bytes())),
        xsd::BOOLEAN => {
            Boolean::from_str(text).ok().map(|value| digest(&[bool::from(value).into()]))
        }
        _ => None,
    };
    by_value.unwrap_or_else(|| digest(text.as_bytes()))
}
