//! ARM objects of one source, before they have IRIs.

use super::{Object, Origin, Value};
use jiff::Timestamp;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::ops::{Index, IndexMut};

/// The place of an object in its [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(u32);

impl ObjectId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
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

/// What one source says, as ARM objects and readings.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) objects: Vec<Object>,
    pub(crate) readings: Vec<Reading>,
    /// About what the source has that was deliberately not made into objects.
    pub(crate) remarks: Vec<String>,
}

/// For each object, those that refer to it in some way.
pub(crate) struct Referrers(FxHashMap<ObjectId, SmallVec<[ObjectId; 2]>>);

impl Referrers {
    pub fn of(&self, target: ObjectId) -> &[ObjectId] {
        self.0.get(&target).map_or(&[], SmallVec::as_slice)
    }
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
        let attributes = attributes.into_iter().collect();
        self.insert(Object { entities: smallvec![entity], attributes, origin })
    }

    /// Gives an object one more attribute value.
    pub fn push(&mut self, object: ObjectId, attribute: &'static str, value: impl Into<Value>) {
        self[object].push(attribute, value);
    }

    /// Adds a reading.
    pub fn add_reading(&mut self, reading: Reading) {
        self.readings.push(reading);
    }

    pub(crate) fn insert(&mut self, object: Object) -> ObjectId {
        self.objects.push(object);
        ObjectId(self.objects.len() as u32 - 1)
    }

    /// A copy to change, where others may refer to the original.
    pub(crate) fn duplicate(&mut self, original: ObjectId) -> ObjectId {
        self.insert(self[original].clone())
    }

    /// The objects that have not been dropped.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (ObjectId, &Object)> {
        (0..).map(ObjectId).zip(&self.objects).filter(|(_, object)| !object.is_dropped())
    }

    pub(crate) fn ids(&self) -> Vec<ObjectId> {
        self.iter().map(|(id, _)| id).collect()
    }

    pub(crate) fn all(&self, entity: &str) -> Vec<ObjectId> {
        self.iter().filter(|(_, object)| object.is(entity)).map(|(id, _)| id).collect()
    }

    /// The object that an attribute refers to.
    pub(crate) fn follow(&self, from: ObjectId, attribute: &str) -> Option<&Object> {
        self[from].link(attribute).map(|id| &self[id])
    }

    /// Whether an attribute refers to an object of that entity.
    pub(crate) fn leads_to(&self, from: ObjectId, attribute: &str, entity: &str) -> bool {
        self.follow(from, attribute).is_some_and(|target| target.is(entity))
    }

    /// The product that a product, version or view is or belongs to.
    pub(crate) fn product_of(&self, item: ObjectId) -> Option<ObjectId> {
        let version = self[item].link("defined_version").unwrap_or(item);
        let product = self[version].link("of_product").unwrap_or(version);
        self[product].is("Product").then_some(product)
    }

    pub(crate) fn referrers(&self, entity: &str, attribute: &str) -> Referrers {
        let mut referrers = FxHashMap::<_, SmallVec<_>>::default();
        for (id, object) in self.iter().filter(|(_, object)| object.is(entity)) {
            for target in object.links(attribute) {
                referrers.entry(target).or_default().push(id);
            }
        }
        Referrers(referrers)
    }
}

impl Index<ObjectId> for Model {
    type Output = Object;

    fn index(&self, id: ObjectId) -> &Object {
        &self.objects[id.index()]
    }
}

impl IndexMut<ObjectId> for Model {
    fn index_mut(&mut self, id: ObjectId) -> &mut Object {
        &mut self.objects[id.index()]
    }
}
