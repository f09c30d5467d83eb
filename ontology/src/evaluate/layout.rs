//! The attributes that instances of one combination of entities have.

use crate::express::Rules;
use crate::express::program::Source;
use crate::schema::EntityId;
use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(super) struct Layout {
    /// With all supertypes, each after its own.
    pub entities: Vec<EntityId>,
    /// The first declaration of the attribute at each position of an instance's values.
    pub explicit: Vec<usize>,
    /// By each attribute's first declaration.
    slots: FxHashMap<usize, Slot>,
    /// The first declaration for each name.
    origins: FxHashMap<usize, usize>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Slot {
    /// The declaration that is in force: the last redeclaration.
    pub attribute: usize,
    /// For an explicit attribute, its place among the instance's values.
    pub position: usize,
}

impl Layout {
    pub fn new(rules: &Rules, entities: &[EntityId]) -> Self {
        let entities = rules.schema.ancestors_of(entities);
        let mut explicit = Vec::new();
        let (mut slots, mut origins) = (FxHashMap::default(), FxHashMap::default());
        let is_explicit = |id: usize| matches!(rules.attributes[id].source, Source::Explicit);
        for attribute in entities.iter().flat_map(|&entity| rules.own_attributes(entity)) {
            let (id, origin) = (attribute.id, attribute.origin);
            origins.entry(attribute.name).or_insert(origin);
            let slot =
                slots.entry(origin).or_insert(Slot { attribute: id, position: explicit.len() });
            if id == origin && is_explicit(id) {
                explicit.push(id);
            }
            // One part of a complex instance may narrow what another derives.
            if !is_explicit(id) || is_explicit(slot.attribute) {
                slot.attribute = id;
            }
        }
        Self { entities, explicit, slots, origins }
    }

    pub fn is_a(&self, entity: EntityId) -> bool {
        self.entities.contains(&entity)
    }

    pub fn slot(&self, origin: usize) -> Option<Slot> {
        self.slots.get(&origin).copied()
    }

    pub fn find(&self, name: usize, origin: Option<usize>) -> Option<Slot> {
        origin.and_then(|it| self.slot(it)).or_else(|| self.slot(*self.origins.get(&name)?))
    }
}
