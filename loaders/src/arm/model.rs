//! ARM objects of one source, before they have IRIs.

use jiff::Timestamp;
use smallvec::SmallVec;
use std::borrow::Cow;

/// An entity or attribute name, spelled as the ARM schema spells it.
pub type Name = Cow<'static, str>;

/// The place of an object in its [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(pub(crate) u32);

/// Where in its source an object or a reading is stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// A Part 21 instance, by its number.
    Instance(u64),
    /// A row of a table, counted from 1 as a spreadsheet does.
    Row(u64),
    /// The source as a whole, such as what an import's flags name.
    Source,
}

/// One value of an attribute.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Text, or an enumeration's name in lower case.
    Text(String),
    /// A real number.
    Real(f64),
    /// A whole number.
    Integer(i64),
    /// True or false.
    Boolean(bool),
    /// Another object of the same model.
    Object(ObjectId),
}

/// A value observed for a property of an observed environment's view.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The `Assigned_property`.
    pub property: ObjectId,
    /// When it was observed, if the source says.
    pub time: Option<Timestamp>,
    /// A number or text.
    pub value: Value,
    /// The `Unit` of a number.
    pub unit: Option<ObjectId>,
    /// The representation that states it, where that says more than a reading can hold.
    pub stated_by: Option<ObjectId>,
    /// Where the source states it.
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub entities: SmallVec<[Name; 1]>,
    pub attributes: Vec<(Name, Value)>,
    pub origin: Origin,
}

/// What one source says, as ARM objects and readings.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) objects: Vec<Object>,
    pub(crate) readings: Vec<Reading>,
}

impl Model {
    /// Adds an object. An attribute goes by the name that its declaring entity gives it, and is
    /// repeated for each member of a set or list. `id` on a `Location` is its identifier.
    pub fn add(
        &mut self,
        entity: &'static str,
        origin: Origin,
        attributes: impl IntoIterator<Item = (&'static str, Value)>,
    ) -> ObjectId {
        let attributes = attributes.into_iter().map(|(name, value)| (name.into(), value)).collect();
        self.objects.push(Object { entities: [entity.into()].into(), attributes, origin });
        ObjectId(self.objects.len() as u32 - 1)
    }

    /// Gives an object one more attribute value.
    pub fn push(&mut self, object: ObjectId, attribute: &'static str, value: impl Into<Value>) {
        self.objects[object.0 as usize].attributes.push((attribute.into(), value.into()));
    }

    /// Adds a reading.
    pub fn add_reading(&mut self, reading: Reading) {
        self.readings.push(reading);
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Real(number)
    }
}

impl From<ObjectId> for Value {
    fn from(object: ObjectId) -> Self {
        Self::Object(object)
    }
}
