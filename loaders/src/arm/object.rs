//! One ARM object and its values.

use super::{Name, ObjectId, says};
use jiff::Timestamp;
use smallvec::SmallVec;
use stepgraph_series as series;

/// Where in its source an object or a reading is stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// A Part 21 instance, by its number.
    Instance(u64),
    /// A row of a table, counted from 1 as a spreadsheet does.
    Row(u64),
    /// The source as a whole, such as what an import's flags name.
    Source,
}

impl Origin {
    /// The number of the instance or row; 0 for the source as a whole.
    pub(crate) fn number(self) -> u64 {
        match self {
            Self::Instance(number) | Self::Row(number) => number,
            Self::Source => 0,
        }
    }
}

/// One value of an attribute.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Value {
    /// Text, or an enumeration's name in lower case.
    Text(String),
    /// A real number.
    Real(f64),
    /// A whole number.
    Integer(i64),
    /// True or false.
    Boolean(bool),
    /// An instant. Only shortcuts hold one.
    Time(Timestamp),
    /// Another object of the same model.
    Object(ObjectId),
}

/// Not exported: `pub` only because indexing a model gives one.
#[derive(Clone, Debug)]
pub struct Object {
    /// Empty once the object has been dropped, so that ids stay valid.
    pub entities: SmallVec<[Name; 4]>,
    /// An attribute is repeated for each member of a set or list.
    pub attributes: Vec<(Name, Value)>,
    pub origin: Origin,
}

impl Object {
    pub fn untyped(origin: Origin) -> Self {
        Self { entities: SmallVec::new(), attributes: Vec::new(), origin }
    }

    pub fn is(&self, entity: &str) -> bool {
        self.entities.contains(&entity)
    }

    pub fn also(&mut self, entity: Name) {
        if !self.is(entity) {
            self.entities.push(entity);
        }
    }

    pub fn is_dropped(&self) -> bool {
        self.entities.is_empty()
    }

    /// Drops the object from its model, and returns what it was.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::untyped(self.origin))
    }

    pub fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Value> {
        self.attributes.iter().filter(move |(key, _)| *key == name).map(|(_, value)| value)
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    /// The attribute's text, unless that is blank.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.get(name)?.text().filter(|text| !text.trim().is_empty())
    }

    /// Whether the attribute has a text that the standard prescribes.
    pub fn says(&self, name: &str, prescribed: &str) -> bool {
        says(self.text(name).unwrap_or_default(), prescribed)
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.number()
    }

    pub fn time(&self, name: &str) -> Option<Timestamp> {
        if let Value::Time(time) = self.get(name)? { Some(*time) } else { None }
    }

    pub fn link(&self, name: &str) -> Option<ObjectId> {
        self.get(name)?.object()
    }

    pub fn links<'a>(&'a self, name: &'a str) -> impl Iterator<Item = ObjectId> {
        self.values(name).filter_map(Value::object)
    }

    pub fn push(&mut self, name: Name, value: impl Into<Value>) {
        self.attributes.push((name, value.into()));
    }

    pub fn extend<V: Into<Value>>(&mut self, name: Name, values: impl IntoIterator<Item = V>) {
        self.attributes.extend(values.into_iter().map(|value| (name, value.into())));
    }

    pub fn remove(&mut self, name: &str) {
        self.attributes.retain(|(key, _)| *key != name);
    }

    /// Replaces all the attribute's values.
    pub fn set(&mut self, name: Name, value: impl Into<Value>) {
        self.remove(name);
        self.push(name, value);
    }
}

impl Value {
    pub(crate) fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub(crate) fn number(&self) -> Option<f64> {
        match self {
            Self::Real(number) => Some(*number),
            Self::Integer(number) => Some(*number as f64),
            _ => None,
        }
    }

    /// The value as a reading holds it.
    pub(crate) fn of_reading(&self) -> Option<series::Value> {
        match self {
            Self::Text(text) => Some(series::Value::Text(text.as_str().into())),
            Self::Boolean(truth) => Some(series::Value::Text(truth.to_string().into())),
            other => other.number().map(series::Value::Number),
        }
    }

    pub(crate) fn object(&self) -> Option<ObjectId> {
        if let Self::Object(id) = self { Some(*id) } else { None }
    }
}

macro_rules! value_from {
    ($($variant:ident($source:ty)),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from!(
    Text(&str),
    Text(String),
    Real(f64),
    Integer(i64),
    Boolean(bool),
    Time(Timestamp),
    Object(ObjectId)
);
