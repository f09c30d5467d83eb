//! Instances under construction: entities and values are added in any order.

use crate::arm::{ObjectId, Value};
use crate::mapping::rules::Link;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use stepgraph_ontology::schema::{AttributeId, EntityId, Parameter, Schema, Shape, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DraftId(u32);

impl DraftId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cell {
    Plain(Value),
    Instance(DraftId),
}

#[derive(Debug, Default)]
pub(super) struct Draft {
    /// None is a supertype of another.
    pub entities: SmallVec<[EntityId; 2]>,
    pub cells: Vec<(AttributeId, Cell)>,
    /// The type names that values in selects are written with.
    pub type_names: Vec<(AttributeId, String)>,
    /// Only passed on the way to a value, such as a role, and so as good as any that is equal.
    pub incidental: bool,
}

pub(super) struct Drafts<'a> {
    pub schema: &'a Schema,
    pub all: Vec<Draft>,
    /// The instance that stands for each object wherever nothing special is asked of it.
    pub of_objects: FxHashMap<ObjectId, DraftId>,
    /// Entities, each with a supertype whose attributes are not written for it.
    pub without_supertype: Vec<(EntityId, EntityId)>,
}

impl<'a> Drafts<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            all: Vec::new(),
            of_objects: FxHashMap::default(),
            without_supertype: Vec::new(),
        }
    }

    /// What an instance of these entities lists.
    pub fn parameters_of(&self, entities: &[EntityId]) -> Vec<Parameter> {
        let mut parameters = self.schema.parameters_of(entities);
        if let [only] = entities {
            parameters.retain(|it| !self.without_supertype.contains(&(*only, it.attribute.entity)));
        }
        parameters
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn id(&self, index: usize) -> Option<DraftId> {
        (index < self.all.len()).then_some(DraftId(index as u32))
    }

    pub fn add(&mut self) -> DraftId {
        self.all.push(Draft::default());
        DraftId(self.all.len() as u32 - 1)
    }

    pub fn is_a(&self, draft: DraftId, entity: EntityId) -> bool {
        self.all[draft.index()].entities.iter().any(|&has| self.schema.is_a(has, entity))
    }

    pub fn also(&mut self, draft: DraftId, entity: EntityId) {
        if !self.is_a(draft, entity) {
            let entities = &mut self.all[draft.index()].entities;
            entities.retain(|has| !self.schema.is_a(entity, *has));
            entities.push(entity);
        }
    }

    /// Adds to a set or list. Any other attribute keeps the first value that is not empty.
    pub fn put(&mut self, draft: DraftId, link: &Link, cell: Cell) {
        if self.is_taken(draft, link) {
            return;
        }
        if !self.is_aggregate(link) {
            self.clear(draft, link.attribute);
        }
        self.also(draft, link.attribute.entity);
        self.all[draft.index()].cells.push((link.attribute, cell));
        if let Some(name) = &link.typed {
            self.name_type(draft, link.attribute, name);
        }
    }

    pub fn is_taken(&self, draft: DraftId, link: &Link) -> bool {
        let is_empty = |cell: &Cell| matches!(cell, Cell::Plain(value) if value.text() == Some(""));
        let mut cells = self.all[draft.index()].cells.iter();
        !self.is_aggregate(link) && cells.any(|(at, cell)| *at == link.attribute && !is_empty(cell))
    }

    pub fn clear(&mut self, draft: DraftId, attribute: AttributeId) {
        self.all[draft.index()].cells.retain(|(at, _)| *at != attribute);
    }

    pub fn name_type(&mut self, draft: DraftId, attribute: AttributeId, name: &str) {
        let names = &mut self.all[draft.index()].type_names;
        names.retain(|(at, _)| *at != attribute);
        names.push((attribute, name.to_owned()));
    }

    pub fn instance(&self, draft: DraftId, attribute: AttributeId) -> Option<DraftId> {
        self.all[draft.index()].cells.iter().find_map(|(at, cell)| match cell {
            Cell::Instance(target) if *at == attribute => Some(*target),
            _ => None,
        })
    }

    /// The instance that an attribute refers to; a new one if there is none, or room for more.
    pub fn reach(&mut self, from: DraftId, link: &Link) -> DraftId {
        if !self.is_aggregate(link)
            && let Some(known) = self.instance(from, link.attribute)
        {
            return known;
        }
        let target = self.add();
        self.all[target.index()].incidental = true;
        link.target.into_iter().for_each(|entity| self.also(target, entity));
        self.put(from, link, Cell::Instance(target));
        target
    }

    pub fn add_referrer(
        &mut self,
        entity: EntityId,
        attribute: AttributeId,
        to: DraftId,
    ) -> DraftId {
        self.all[to.index()].incidental = false;
        let referrer = self.add();
        self.also(referrer, entity);
        self.put(referrer, &Link::to(attribute), Cell::Instance(to));
        referrer
    }

    fn is_aggregate(&self, link: &Link) -> bool {
        let named = link.typed.as_ref().and_then(|name| self.schema.find_type(name));
        let named = named.map(|defined| Type::Defined(defined.id));
        let ty = named.as_ref().unwrap_or(&self.schema.attribute(link.attribute).ty);
        matches!(self.schema.shape(ty), Shape::Aggregate(_))
    }
}
