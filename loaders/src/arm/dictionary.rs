//! What the ARM schema and the rules say about each entity, arranged for look-up by name.

use super::{Name, Object, intern};
use crate::mapping::rules::{Rules, targets};
use oxrdf::NamedNode;
use rustc_hash::FxHashMap;
use stepgraph_ontology::schema::{Attribute, Entity, EntityId, Schema, Shape};

/// How the objects of an entity, and of its subtypes, are kept.
#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    /// Kept only while another object refers to it.
    pub dependent: bool,
    /// Dropped without a value for one of these.
    pub needs: Vec<Name>,
    /// Made into one object for each value of these.
    pub each: Vec<Name>,
    /// Unless this is set, an object is identified by all its attributes.
    pub identity: Option<Identity>,
}

#[derive(Clone, Debug)]
pub(crate) enum Identity {
    /// The IRI spells the key out.
    Key(Key),
    /// The IRI has a digest of the key.
    Digest(Key),
    /// Never the same as an object of another source.
    Local,
}

#[derive(Clone, Debug)]
pub(crate) struct Key {
    pub folder: Name,
    /// Each part is the first of its attributes that has a value.
    pub parts: Vec<Vec<Name>>,
}

#[derive(Debug)]
pub(crate) struct Dictionary {
    entries: Vec<Entry>,
    by_name: FxHashMap<Name, usize>,
}

#[derive(Debug)]
pub(crate) struct Entry {
    pub id: EntityId,
    pub name: Name,
    pub class: NamedNode,
    /// Supertypes first, and the entity itself last.
    pub lineage: Vec<Name>,
    /// Those that the entity itself declares.
    pub attributes: Vec<Slot>,
    /// Inherited attributes, with the further properties that they are stated under.
    pub renamed: Vec<(Name, NamedNode)>,
    pub policy: Policy,
}

#[derive(Debug)]
pub(crate) struct Slot {
    pub name: Name,
    pub property: NamedNode,
    pub optional: bool,
    pub count: Count,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    One,
    Set,
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    Integer,
    /// Any object at all: the attribute says something about that very object.
    Subject,
    Other,
}

impl Dictionary {
    pub fn new(arm: &Schema, rules: &Rules) -> Self {
        let entries: Vec<_> = arm.entities().iter().map(|it| Entry::new(arm, it, rules)).collect();
        let by_name = entries.iter().enumerate().map(|(at, entry)| (entry.name, at)).collect();
        Self { entries, by_name }
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn entry(&self, id: EntityId) -> &Entry {
        &self.entries[id.index()]
    }

    pub fn find(&self, name: &str) -> Option<&Entry> {
        self.by_name.get(name).map(|&at| &self.entries[at])
    }

    pub fn of<'a>(&'a self, object: &'a Object) -> impl DoubleEndedIterator<Item = &'a Entry> {
        object.entities.iter().filter_map(|name| self.find(name))
    }

    pub fn slots<'a>(&'a self, object: &'a Object) -> impl Iterator<Item = &'a Slot> {
        self.of(object).flat_map(|entry| &entry.attributes)
    }

    pub fn is_dependent(&self, object: &Object) -> bool {
        self.of(object).any(|entry| entry.policy.dependent)
    }
}

impl Entry {
    fn new(arm: &Schema, entity: &Entity, rules: &Rules) -> Self {
        let spell = |id: &EntityId| intern(&arm.family().spell(&arm.entity(*id).name));
        let renamed = entity.redeclarations.iter().filter_map(|change| {
            let property = arm.property_iri(entity.id, change.renamed.as_ref()?);
            let name = intern(&arm.attribute(change.attribute).name.to_ascii_lowercase());
            Some((name, NamedNode::new_unchecked(property)))
        });
        Self {
            id: entity.id,
            name: spell(&entity.id),
            class: NamedNode::new_unchecked(arm.class_iri(entity.id)),
            lineage: entity.ancestors.iter().map(spell).collect(),
            attributes: entity.attributes.iter().map(|it| Slot::new(arm, entity, it)).collect(),
            renamed: renamed.collect(),
            policy: rules.of(entity.id).next().map(|rule| rule.policy.clone()).unwrap_or_default(),
        }
    }
}

impl Slot {
    fn new(arm: &Schema, entity: &Entity, attribute: &Attribute) -> Self {
        let (count, member) = match arm.shape(&attribute.ty) {
            Shape::Aggregate(all) if all.kind.is_ordered() => (Count::List, &all.element),
            Shape::Aggregate(all) => (Count::Set, &all.element),
            _ => (Count::One, &attribute.ty),
        };
        let kind = match arm.shape(member) {
            Shape::String => Kind::Text,
            Shape::Integer => Kind::Integer,
            _ if targets(arm, member).1 => Kind::Subject,
            _ => Kind::Other,
        };
        Self {
            name: intern(&attribute.name.to_ascii_lowercase()),
            property: NamedNode::new_unchecked(arm.property_iri(entity.id, &attribute.name)),
            optional: attribute.optional,
            count,
            kind,
        }
    }

    /// The property that holds a list's order.
    pub fn order_property(&self) -> NamedNode {
        NamedNode::new_unchecked(format!("{}-order", self.property.as_str()))
    }
}
