//! What the readings of one channel share, and the IRIs that follow from it.
//!
//! These IRIs are public and permanent: any change to what goes into the digest changes users' data.

use crate::reading::Value;
use jiff::Timestamp;
use oxrdf::NamedNode;
use serde::{Deserialize, Serialize};
use stepgraph_ontology::units::Scale;
use xxhash_rust::xxh3::xxh3_128;

/// The readings of one log that are in one unit. All IRIs are in full.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Channel {
    /// The store's base.
    pub base: String,
    /// The IRI of the source.
    pub source: String,
    /// What a reading's `origin` counts.
    pub origin: Origin,
    /// The IRI of the `sg:Log`.
    pub log: String,
    /// The IRI of the `arm:Assigned_property`.
    pub property: String,
    /// Its `sg:propertyKey`.
    pub property_key: Option<String>,
    /// The IRI of the view that the property describes.
    pub view: Option<String>,
    /// The IRI of the `arm:Unit`.
    pub unit: Option<String>,
    /// The unit's way to SI, if it has one.
    #[serde(with = "scale")]
    pub scale: Option<Scale>,
    /// The IRI of the representation that says more than a reading can hold.
    pub stated_by: Option<String>,
}

/// What states a reading in its source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// A row of a table.
    #[default]
    Row,
    /// An instance of a Part 21 file.
    Instance,
}

impl Channel {
    /// What the IRI of a reading's row or instance has before its number.
    pub fn origin_prefix(&self) -> String {
        let folder = if self.origin == Origin::Row { "/row/" } else { "/" };
        [&self.source, folder].concat()
    }

    /// What gives its readings their IRIs.
    pub fn namer(&self) -> Namer {
        let [view, unit] = [&self.view, &self.unit]
            .map(|iri| iri.as_deref().map(|iri| iri.strip_prefix(&self.base).unwrap_or(iri)));
        let mut key = Vec::new();
        for (tag, part) in [(b'o', view), (b't', self.property_key.as_deref()), (b'o', unit)] {
            field(&mut key, part.map_or(b'-', |_| tag), part.unwrap_or_default().as_bytes());
        }
        // A reading of something that is local to its source is local too.
        let prefix = match [view, unit].iter().flatten().any(|path| path.starts_with("source/")) {
            true => format!("{}/local/reading-", self.source),
            false => format!("{}reading/", self.base),
        };
        Namer { prefix, key }
    }
}

/// Gives readings their IRIs. Readings of equal time and value are one node in all channels that
/// have equal namers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Namer {
    prefix: String,
    key: Vec<u8>,
}

impl Namer {
    /// What each IRI has before its digest.
    pub fn prefix(&self) -> &str {
        &self.prefix
    }

    /// The digest that a reading's IRI ends in.
    pub fn digest(&self, time: Option<Timestamp>, value: &Value) -> u128 {
        let mut key = Vec::with_capacity(self.key.len() + 48);
        key.extend_from_slice(&self.key);
        match time {
            Some(time) => field(&mut key, b'd', &time.as_nanosecond().to_le_bytes()),
            None => field(&mut key, b'-', &[]),
        }
        match value {
            Value::Number(number) => field(&mut key, b'r', &number.to_le_bytes()),
            Value::Text(text) => field(&mut key, b't', text.as_bytes()),
        }
        xxh3_128(&key)
    }

    /// A reading's IRI.
    pub fn iri(&self, time: Option<Timestamp>, value: &Value) -> NamedNode {
        let digest = self.digest(time, value);
        let mut iri = String::with_capacity(self.prefix.len() + DIGITS);
        iri.push_str(&self.prefix);
        let digit = |place: usize| b"0123456789abcdef"[(digest >> (4 * place)) as usize % 16];
        iri.extend((0..DIGITS).rev().map(|place| char::from(digit(place))));
        NamedNode::new_unchecked(iri)
    }

    /// The prefix and the digest of an IRI that has the form of a reading's.
    pub fn split(iri: &str) -> Option<(&str, u128)> {
        let (prefix, digits) = iri.split_at_checked(iri.len().checked_sub(DIGITS)?)?;
        let is_reading = (prefix.ends_with("/reading/") || prefix.ends_with("/local/reading-"))
            && digits.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'));
        is_reading.then(|| Some((prefix, u128::from_str_radix(digits, 16).ok()?)))?
    }
}

const DIGITS: usize = 32;

/// The tag and the length keep one field apart from the next.
fn field(key: &mut Vec<u8>, tag: u8, bytes: &[u8]) {
    key.push(tag);
    key.extend((bytes.len() as u64).to_le_bytes());
    key.extend(bytes);
}

/// By its bits, since JSON's decimals do not always come back as the same double.
mod scale {
    use super::Scale;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(scale: &Option<Scale>, out: S) -> Result<S::Ok, S::Error> {
        scale.map(|scale| [scale.factor, scale.offset].map(f64::to_bits)).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Scale>, D::Error> {
        let numbers = Option::<[u64; 2]>::deserialize(input)?.map(|it| it.map(f64::from_bits));
        Ok(numbers.map(|[factor, offset]| Scale::new(factor, offset)))
    }
}
