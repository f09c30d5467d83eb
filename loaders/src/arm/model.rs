//! ARM objects of one source, before they have IRIs.

use super::facts::Facts;
use super::{Object, Origin, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use stepgraph_series::Columns;

/// The place of an object in its [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(u32);

impl ObjectId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The readings of one source that share a property and what their rows or their file name.
///
/// A log that names no product counts for all that its environment has, and likewise for places
/// and definitions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Log {
    /// The `Assigned_property` of an observed environment's view.
    pub property: ObjectId,
    /// The products, versions, views or groups that the readings count for.
    pub products: Vec<ObjectId>,
    /// The places that were measured.
    pub locations: Vec<ObjectId>,
    /// The environment definitions, or their versions or views, whose limits apply.
    pub definitions: Vec<ObjectId>,
    /// Which probe measured.
    pub sensor: Option<String>,
    /// The source, or the instance by which a STEP export names the source that it had the log from.
    pub origin: Origin,
}

impl Log {
    /// A log that names nothing.
    pub fn of(property: ObjectId) -> Self {
        let (products, locations, definitions) = Default::default();
        Self { property, products, locations, definitions, sensor: None, origin: Origin::Source }
    }

    /// What it names, by the terms that state it.
    pub(crate) fn named(&self) -> [(&'static str, &[ObjectId]); 3] {
        [
            ("sg:countsFor", &self.products),
            ("sg:measuredAt", &self.locations),
            ("sg:checkedAgainst", &self.definitions),
        ]
    }
}

/// What the readings in one channel of the columns share.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Channel {
    pub log: Log,
    pub unit: Option<ObjectId>,
    /// The representation that states the readings, where that says more than they can hold.
    pub stated_by: Option<ObjectId>,
}

/// What one source says, as ARM objects and readings.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) objects: Vec<Object>,
    /// By their numbers in `columns`.
    pub(crate) channels: BTreeMap<u32, Channel>,
    pub(crate) columns: Columns,
    pub(crate) cad: Facts,
    /// About what the source has that was deliberately not made into objects.
    pub(crate) remarks: Vec<String>,
}

/// For each object, those that refer to it in some way.
pub(crate) struct Referrers(FxHashMap<ObjectId, SmallVec<[ObjectId; 2]>>);

impl Referrers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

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

    /// Says what the readings in one channel of the columns are. Channels that say the same are
    /// merged, and readings in a channel of which nothing is said are left out.
    pub fn add_channel(&mut self, number: u32, log: Log, unit: Option<ObjectId>) {
        self.channels.insert(number, Channel { log, unit, stated_by: None });
    }

    /// Gives the model its readings.
    pub fn set_columns(&mut self, columns: Columns) {
        self.columns = columns;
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

    /// The values that a representation's items are made of, such as the ends of a range.
    pub(crate) fn parts_of_items(&self, representation: ObjectId) -> Vec<ObjectId> {
        let mut pending: Vec<ObjectId> = self[representation].links("items").collect();
        let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(item) = pending.pop() {
            for attribute in ["lower_limit", "upper_limit", "item_value", "values"] {
                for part in self[item].links(attribute).filter(|&part| seen.insert(part)) {
                    parts.push(part);
                    pending.push(part);
                }
            }
        }
        parts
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
