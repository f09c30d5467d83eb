//! The types of parameters.

use std::fmt;

/// What a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The id, name or IRI of a product of any kind.
    Product,
    /// The id or IRI of a version of the product that an earlier parameter names.
    Version,
    /// The id, name or IRI of an observed environment.
    Environment,
    /// The id, name or IRI of a class.
    Class,
    /// The id, name or IRI of a location.
    Location,
    /// The name or IRI of a material.
    Material,
    /// The name of a property, in any case, or its IRI.
    Property,
    /// The symbol or name of a unit.
    Unit,
    /// An ISO 8601 date or time, or `now`.
    Time,
    /// A number.
    Number,
    /// Any text.
    Text,
    /// Any IRI.
    Iri,
    /// A length of time, such as `90 min`, `2 h` or `PT2H`.
    Duration,
    /// `true` or `false`. As a flag it needs no value.
    Switch,
}

pub(crate) const KINDS: &[(&str, Kind)] = &[
    ("product", Kind::Product),
    ("version", Kind::Version),
    ("environment", Kind::Environment),
    ("class", Kind::Class),
    ("location", Kind::Location),
    ("material", Kind::Material),
    ("property", Kind::Property),
    ("unit", Kind::Unit),
    ("time", Kind::Time),
    ("number", Kind::Number),
    ("text", Kind::Text),
    ("iri", Kind::Iri),
    ("duration", Kind::Duration),
    ("switch", Kind::Switch),
];

impl Kind {
    /// The kind that headers spell this way, as [`Display`](fmt::Display) does.
    pub fn from_name(name: &str) -> Option<Self> {
        KINDS.iter().find(|(known, _)| *known == name).map(|&(_, kind)| kind)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(KINDS.iter().find(|(_, kind)| kind == self).map_or("", |(name, _)| name))
    }
}
