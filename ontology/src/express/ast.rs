//! Declarations as written, before their names are resolved.

use super::error::Place;
use crate::schema::{AggregateKind, Type};

#[derive(Debug, Clone, Copy)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub place: Place,
}

pub(super) struct SchemaDecl<'a> {
    pub name: Name<'a>,
    pub imports: Vec<Import<'a>>,
    pub entities: Vec<EntityDecl<'a>>,
    pub types: Vec<TypeDecl<'a>>,
    /// Those of SUBTYPE_CONSTRAINT declarations and of entities' own heads alike.
    pub constraints: Vec<Constraint<'a>>,
    pub constants: Vec<Name<'a>>,
    pub algorithms: Vec<AlgorithmDecl<'a>>,
}

/// A function, procedure or rule, whose text follows its name.
#[derive(Clone, Copy)]
pub(super) struct AlgorithmDecl<'a> {
    pub name: Name<'a>,
    pub kind: AlgorithmKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum AlgorithmKind {
    Function,
    Procedure,
    Rule,
}

/// USE FROM or REFERENCE FROM.
pub(super) struct Import<'a> {
    pub schema: Name<'a>,
    /// Empty when the whole schema is imported.
    pub items: Vec<ImportedItem<'a>>,
}

pub(super) struct ImportedItem<'a> {
    pub original: Name<'a>,
    /// The name after AS, else the original.
    pub local: Name<'a>,
}

pub(super) struct EntityDecl<'a> {
    pub name: Name<'a>,
    pub module: Option<&'a str>,
    pub definition: Option<String>,
    pub supertypes: Vec<Name<'a>>,
    pub explicit: Vec<AttributeDecl<'a>>,
    pub derived: Vec<AttributeDecl<'a>>,
    pub inverses: Vec<InverseDecl<'a>>,
    /// Where its UNIQUE and WHERE clauses start, or else its end.
    pub rules: Place,
}

/// `name`, or `SELF\supertype.name RENAMED renamed`.
#[derive(Clone, Copy)]
pub(super) struct AttributeName<'a> {
    pub name: Name<'a>,
    pub supertype: Option<Name<'a>>,
    pub renamed: Option<Name<'a>>,
}

impl<'a> AttributeName<'a> {
    pub fn current(&self) -> &'a str {
        self.renamed.unwrap_or(self.name).text
    }
}

pub(super) struct AttributeDecl<'a> {
    pub name: AttributeName<'a>,
    pub optional: bool,
    pub ty: TypeExpr<'a>,
}

pub(super) struct InverseDecl<'a> {
    pub name: AttributeName<'a>,
    pub ty: TypeExpr<'a>,
    /// The entity in `FOR entity.attribute`.
    pub qualifier: Option<Name<'a>>,
    pub attribute: Name<'a>,
}

pub(super) struct Constraint<'a> {
    pub entity: Name<'a>,
    pub is_abstract: bool,
    /// For each ONEOF, the entities named in each of its operands.
    pub one_of: Vec<Vec<Vec<Name<'a>>>>,
}

/// Aggregates, outermost first, of a base type.
#[derive(Clone)]
pub(super) struct TypeExpr<'a> {
    pub place: Place,
    pub layers: Vec<Layer>,
    pub base: Base<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub kind: AggregateKind,
    pub min: u64,
    pub max: Option<u64>,
    pub unique: bool,
    pub optional_members: bool,
}

#[derive(Clone)]
pub(super) enum Base<'a> {
    Simple(Type),
    Named(Name<'a>),
}

pub(super) struct TypeDecl<'a> {
    pub name: Name<'a>,
    pub definition: Option<String>,
    pub body: TypeBody<'a>,
    /// Where its WHERE clause starts, or else its end.
    pub rules: Place,
}

pub(super) enum TypeBody<'a> {
    Alias(TypeExpr<'a>),
    Choice(Choice<'a>),
}

/// A select or an enumeration. Both are extended in the same way.
pub(super) struct Choice<'a> {
    pub is_select: bool,
    pub extensible: bool,
    pub generic_entity: bool,
    pub based_on: Option<Name<'a>>,
    pub items: Vec<Name<'a>>,
}
