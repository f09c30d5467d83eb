//! The rules, arranged by the ARM's subtype hierarchy.
//!
//! One instance can stand for several objects: an address is an `Address` and also a location's
//! representation. Entities that descend from one root through their first supertypes are a
//! *family*, and an instance stands for at most one object of each family.

use super::rules::{Rule, Rules, targets};
use rustc_hash::FxHashMap;
use stepgraph_ontology::schema::{AttributeId, EntityId, Schema};

pub(super) struct Tree<'a> {
    pub arm: &'a Schema,
    rules: Vec<Vec<&'a Rule>>,
    /// For each root, the entities of its family that have rules, supertypes first.
    members: FxHashMap<EntityId, Vec<EntityId>>,
    /// Those that stand alone first, each group in the order of the rule files.
    pub roots: Vec<EntityId>,
}

impl<'a> Tree<'a> {
    pub fn new(arm: &'a Schema, all: &'a Rules) -> Self {
        let rules = arm.entities().iter().map(|entity| all.of(entity.id).collect()).collect();
        let mut tree = Self { arm, rules, members: FxHashMap::default(), roots: Vec::new() };
        let mut ordered: Vec<&Rule> = all.rules.iter().collect();
        ordered.sort_by_key(|rule| rule.policy.dependent);
        for rule in ordered {
            let root = tree.root(rule.entity);
            let members = tree.members.entry(root).or_default();
            if members.is_empty() {
                tree.roots.push(root);
            }
            if !members.contains(&rule.entity) {
                members.push(rule.entity);
                members.sort_by_key(|&member| arm.entity(member).ancestors.len());
            }
        }
        tree
    }

    pub fn rules(&self, entity: EntityId) -> &[&'a Rule] {
        &self.rules[entity.index()]
    }

    pub fn members(&self, root: EntityId) -> &[EntityId] {
        self.members.get(&root).map_or(&[], Vec::as_slice)
    }

    pub fn subtypes(&self, entity: EntityId) -> &[EntityId] {
        &self.arm.entity(entity).subtypes
    }

    pub fn root(&self, entity: EntityId) -> EntityId {
        self.arm.entity(entity).ancestors[0]
    }

    /// The nearest supertype in the family that has rules.
    pub fn parent(&self, entity: EntityId) -> Option<EntityId> {
        let first_supertype = |&id: &EntityId| self.arm.entity(id).supertypes.first().copied();
        let mut line = std::iter::successors(first_supertype(&entity), first_supertype);
        line.find(|&id| !self.rules(id).is_empty())
    }

    /// The families that an attribute may refer to, the likeliest first.
    pub fn wanted(&self, attribute: AttributeId) -> Vec<EntityId> {
        let (entities, open) = targets(self.arm, &self.arm.attribute(attribute).ty);
        let named = |root: &EntityId| entities.iter().any(|&entity| self.root(entity) == *root);
        let mut roots: Vec<_> = self.roots.iter().copied().filter(named).collect();
        roots.extend(self.roots.iter().filter(|root| open && !named(root)));
        roots
    }
}
