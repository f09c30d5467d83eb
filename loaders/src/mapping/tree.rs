//! The rules, arranged by the ARM's subtype hierarchy.
//!
//! One instance can stand for several objects: an address is an `Address` and also a location's
//! representation. Entities that descend from one root through their first supertypes are a
//! *family*, and an instance stands for at most one object of each family.

use super::rules::{Rule, Rules, targets};
use rustc_hash::FxHashMap;
use stepgraph_ontology::schema::{AttributeId, Entity, EntityId, Schema};

#[derive(Debug)]
pub(super) struct Tree {
    /// By entity.
    nodes: Vec<Node>,
    /// Those that stand alone first, each group in the order of the rule files.
    roots: Vec<EntityId>,
    wanted: FxHashMap<AttributeId, Vec<EntityId>>,
}

#[derive(Debug)]
struct Node {
    rules: Vec<Rule>,
    root: EntityId,
    subtypes: Vec<EntityId>,
    parent: Option<EntityId>,
    members: Vec<EntityId>,
}

impl Tree {
    pub fn new(arm: &Schema, all: &Rules) -> Self {
        let node = |entity: &Entity| {
            let first_supertype = |&id: &EntityId| arm.entity(id).supertypes.first().copied();
            let mut line = std::iter::successors(first_supertype(&entity.id), first_supertype);
            Node {
                rules: all.of(entity.id).cloned().collect(),
                root: entity.ancestors[0],
                subtypes: entity.subtypes.clone(),
                parent: line.find(|&id| all.of(id).next().is_some()),
                members: Vec::new(),
            }
        };
        let nodes = arm.entities().iter().map(node).collect();
        let mut tree = Self { nodes, roots: Vec::new(), wanted: FxHashMap::default() };
        let mut ordered: Vec<&Rule> = all.rules.iter().collect();
        ordered.sort_by_key(|rule| rule.policy.dependent);
        for rule in ordered {
            let root = tree.root(rule.entity);
            let members = &mut tree.nodes[root.index()].members;
            if members.is_empty() {
                tree.roots.push(root);
            }
            if !members.contains(&rule.entity) {
                members.push(rule.entity);
                members.sort_by_key(|&member| arm.entity(member).ancestors.len());
            }
        }
        let declared = all.rules.iter().flat_map(|rule| &rule.attributes);
        let declared = declared.filter_map(|attribute| attribute.declared);
        tree.wanted = declared.map(|it| (it, tree.families_for(arm, it))).collect();
        tree
    }

    fn families_for(&self, arm: &Schema, attribute: AttributeId) -> Vec<EntityId> {
        let (entities, open) = targets(arm, &arm.attribute(attribute).ty);
        let named = |root: &EntityId| entities.iter().any(|&entity| self.root(entity) == *root);
        let mut roots: Vec<_> = self.roots.iter().copied().filter(named).collect();
        roots.extend(self.roots.iter().filter(|root| open && !named(root)));
        roots
    }

    pub fn roots(&self) -> &[EntityId] {
        &self.roots
    }

    /// An entity's own rules, in order of preference.
    pub fn rules(&self, entity: EntityId) -> &[Rule] {
        &self.nodes[entity.index()].rules
    }

    /// The entities of a family that have rules, supertypes first.
    pub fn members(&self, root: EntityId) -> &[EntityId] {
        &self.nodes[root.index()].members
    }

    pub fn subtypes(&self, entity: EntityId) -> &[EntityId] {
        &self.nodes[entity.index()].subtypes
    }

    pub fn root(&self, entity: EntityId) -> EntityId {
        self.nodes[entity.index()].root
    }

    /// The nearest supertype in the family that has rules.
    pub fn parent(&self, entity: EntityId) -> Option<EntityId> {
        self.nodes[entity.index()].parent
    }

    /// The families that an attribute may refer to, the likeliest first.
    pub fn wanted(&self, attribute: AttributeId) -> &[EntityId] {
        self.wanted.get(&attribute).map_or(&[], Vec::as_slice)
    }
}
