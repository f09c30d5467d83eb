//! What is the same for all instances that name the same entities with as many parameters.

use super::Level;
use stepgraph_ontology::schema::{AttributeId, Entity, EntityId, Parameter, Schema};

/// One way of writing an instance, and what it means.
#[derive(Debug)]
#[non_exhaustive]
pub struct Combination<'a> {
    /// The level of its DATA section.
    pub level: Level,
    /// The schema name that decided the level, in upper case.
    pub schema_name: String,
    /// Whether it is written as a list of records.
    pub is_complex: bool,
    /// One for each record, in the order written.
    pub parts: Vec<Part<'a>>,
    /// The entities of the level's built-in schema that it is an instance of, with all their
    /// supertypes. A user's schema can lead here from a subtype that the built-in one lacks.
    pub entities: Vec<EntityId>,
    /// The index of its first instance.
    pub first: usize,
    /// How many instances it has.
    pub count: usize,
    pub(super) slots: Vec<Slot>,
}

/// Where an attribute of the built-in schema is written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub attribute: AttributeId,
    pub part: usize,
    pub position: usize,
}

/// One record of a [`Combination`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Part<'a> {
    /// The entity's name in upper case, with a short name resolved.
    pub name: String,
    /// Its declaration and the schema that holds it: the user's if that has it, else the built-in.
    pub declared: Option<(&'a Schema, &'a Entity)>,
    /// How the number of its parameters fits the declaration.
    pub fit: Fit,
    /// How many parameters the declaration calls for.
    pub expected: usize,
    /// What each written parameter is, in the terms of the schema in `declared`. It is empty when
    /// the fit is `Wrong` or `Unknown`, and leaves out a last one that only repeats another.
    pub parameters: Vec<Parameter>,
}

/// How a record's parameters fit its entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// As declared.
    Exact,
    /// As another edition or protocol declares it. This deserves no warning.
    Alternative,
    /// Too few, in a way that is known, so that those present have their names. It deserves one.
    Partial,
    /// Any other count. No value has a name.
    Wrong,
    /// No schema knows the entity.
    Unknown,
}

impl Combination<'_> {
    /// The names of its parts: `PRODUCT`, or `LENGTH_UNIT+NAMED_UNIT+SI_UNIT`.
    pub fn name(&self) -> String {
        self.parts.iter().map(|part| part.name.as_str()).collect::<Vec<_>>().join("+")
    }
}
