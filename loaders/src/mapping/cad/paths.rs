//! Follows attributes of MIM instances by their names.

use crate::mapping::instances::{Data, Datum, Instances};
use stepgraph_ontology::schema::Schema;

pub(super) struct Paths<'i, 'a> {
    pub instances: &'i Instances<'a>,
    pub mim: &'a Schema,
}

impl<'a> Paths<'_, 'a> {
    pub fn all(&self, entity: &str) -> Vec<u32> {
        let entity = self.mim.find_entity(entity).into_iter();
        entity.flat_map(|entity| self.instances.of_entity(entity.id)).collect()
    }

    pub fn is(&self, instance: u32, entity: &str) -> bool {
        self.mim.find_entity(entity).is_some_and(|entity| self.instances.is_a(instance, entity.id))
    }

    /// What a path such as `role.name` leads to.
    pub fn values(&self, instance: u32, path: &str) -> Data<'a> {
        let mut reached = Data::from_iter([Datum::Instance(instance)]);
        for name in path.split('.') {
            for from in std::mem::take(&mut reached).into_iter().filter_map(Datum::instance) {
                let mut entities = self.instances.entities(from).iter();
                if let Some(found) = entities.find_map(|&it| self.mim.entity(it).parameter(name)) {
                    self.instances.values(from, found.attribute, None, &mut reached);
                }
            }
        }
        reached
    }

    pub fn targets(&self, instance: u32, path: &str) -> impl Iterator<Item = u32> {
        self.values(instance, path).into_iter().filter_map(Datum::instance)
    }

    pub fn first(&self, instance: u32, path: &str) -> Option<u32> {
        self.targets(instance, path).next()
    }

    /// Trimmed, and empty if there is none.
    pub fn text(&self, instance: u32, path: &str) -> &'a str {
        let text = self.values(instance, path).into_iter().find_map(Datum::text);
        text.map(str::trim).filter(|text| !["/NULL", "/IGNORE"].contains(text)).unwrap_or_default()
    }

    pub fn number(&self, instance: u32, path: &str) -> Option<f64> {
        self.values(instance, path).first()?.plain()?.number()
    }

    /// The instances of an entity whose attribute refers to `target`.
    pub fn referrers(&self, target: u32, entity: &str, attribute: &str) -> Vec<u32> {
        let found = self.mim.find_entity(entity).and_then(|entity| entity.parameter(attribute));
        found.into_iter().flat_map(|it| self.instances.referrers(target, it.attribute)).collect()
    }
}
