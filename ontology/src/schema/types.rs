//! Attribute types and defined types.

use super::EntityId;

/// A defined type's place in its [`Schema`](super::Schema).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub(crate) u32);

impl TypeId {
    /// A dense index, for tables with a row for each defined type.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A type as a declaration writes it. [`Schema::shape`](super::Schema::shape) sees through names.
#[derive(Debug, Clone, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant is the EXPRESS type of that name")]
pub enum Type {
    Integer,
    Real,
    Number,
    String,
    Binary,
    Boolean,
    Logical,
    Generic,
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Box<Aggregate>),
}

/// What the values of a type look like.
#[derive(Debug, Clone, Copy)]
#[expect(missing_docs, reason = "each variant is the EXPRESS type of that name")]
pub enum Shape<'a> {
    Integer,
    Real,
    Number,
    String,
    Binary,
    Boolean,
    Logical,
    Generic,
    Entity(EntityId),
    Enumeration(&'a [String]),
    Select(&'a Select),
    Aggregate(&'a Aggregate),
}

/// An array, bag, list or set.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Aggregate {
    /// Which of the four.
    pub kind: AggregateKind,
    /// The fewest members. An array has as many as it has indices. A computed bound counts as 0.
    pub min: u64,
    /// The most members, unless that is unbounded or computed.
    pub max: Option<u64>,
    /// Whether members must differ: a set, or declared UNIQUE.
    pub unique: bool,
    /// Whether a member may be `$`: an `ARRAY OF OPTIONAL`.
    pub optional_members: bool,
    /// The members' type.
    pub element: Type,
}

/// The kinds of aggregate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each variant is the EXPRESS type of that name")]
pub enum AggregateKind {
    Array,
    Bag,
    List,
    Set,
}

impl AggregateKind {
    /// Whether the order of members means something.
    pub fn is_ordered(self) -> bool {
        matches!(self, Self::Array | Self::List)
    }

    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Array => "ARRAY",
            Self::Bag => "BAG",
            Self::List => "LIST",
            Self::Set => "SET",
        }
    }
}

/// A TYPE declaration.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DefinedType {
    /// Its place in the schema.
    pub id: TypeId,
    /// The name, spelled as declared.
    pub name: String,
    /// What the `--|` remarks before it say.
    pub definition: Option<String>,
    /// What it is.
    pub kind: TypeKind,
}

/// The kinds of defined type.
#[derive(Debug, Clone)]
pub enum TypeKind {
    /// Another name for a type.
    Alias(Type),
    /// The items in lower case, with those of the type's base and extensions.
    Enumeration(Vec<String>),
    /// A choice among named types.
    Select(Select),
}

/// A select, with its base, its extensions and the selects within it flattened.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Select {
    /// The entities whose instances it takes, sorted. Their subtypes are taken too.
    pub entities: Vec<EntityId>,
    /// The defined types whose values it takes, written as `NAME(value)`, sorted. None is a select.
    pub types: Vec<TypeId>,
    /// Whether it takes any entity: a built-in select that protocols extend as they see fit.
    pub open: bool,
}
