//! Which entities each instance is one of, in whichever schema a reference to it is declared.

use crate::population::{Combination, Fit, Population};
use std::cell::OnceCell;
use stepgraph_ontology::schema::{EntityId, Schema};

/// A bit for each entity of a schema.
pub(super) struct EntitySet(Vec<u64>);

impl EntitySet {
    pub fn contains(&self, id: EntityId) -> bool {
        self.0[id.index() / 64] & (1 << (id.index() % 64)) != 0
    }

    fn insert(&mut self, id: EntityId) {
        self.0[id.index() / 64] |= 1 << (id.index() % 64);
    }
}

pub(super) struct Kinds<'a> {
    population: &'a Population<'a>,
    /// For each combination: in its level's built-in schema, in the user's, and in the current edition's.
    sets: Vec<[OnceCell<Option<EntitySet>>; 3]>,
}

impl<'a> Kinds<'a> {
    pub fn new(population: &'a Population<'a>) -> Self {
        let sets = population.combinations().iter().map(|_| Default::default()).collect();
        Self { population, sets }
    }

    /// `None` if the schema cannot say: the instance has an unknown part, or is of another level.
    #[inline]
    pub fn of(&self, index: usize, schema: &Schema) -> Option<&EntitySet> {
        let (population, id) = (self.population, self.population.combination_id(index));
        let combination = &population.combinations()[id];
        let is_given = population.schemas().given.is_some_and(|given| std::ptr::eq(given, schema));
        if !is_given && combination.level.family() != schema.family() {
            return None;
        }
        let built_in = population.schemas().of(combination.level);
        let is_built_in = built_in.is_some_and(|own| std::ptr::eq(own, schema));
        let set = &self.sets[id][if is_given {
            1
        } else if is_built_in {
            0
        } else {
            2
        }];
        set.get_or_init(|| entity_set(combination, built_in, schema)).as_ref()
    }
}

fn entity_set(
    combination: &Combination<'_>,
    built_in: Option<&Schema>,
    schema: &Schema,
) -> Option<EntitySet> {
    let mut set = EntitySet(vec![0; schema.entities().len().div_ceil(64)]);
    let mut insert = |declarer: &Schema, ids: &[EntityId]| {
        let namesakes = ids.iter().filter_map(|&id| schema.find_entity(&declarer.entity(id).name));
        namesakes.for_each(|entity| set.insert(entity.id));
    };
    for part in &combination.parts {
        let (declarer, entity) = part.declared?;
        insert(declarer, &entity.ancestors);
    }
    // Another edition's layout can bring another edition's supertypes.
    let is_alternative = combination.parts.iter().any(|part| part.fit == Fit::Alternative);
    if let Some(built_in) = built_in.filter(|&own| is_alternative || std::ptr::eq(own, schema)) {
        insert(built_in, &combination.entities);
    }
    Some(set)
}
