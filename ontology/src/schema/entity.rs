//! Entities and their attributes.

use super::Type;

/// An entity's place in its [`Schema`](super::Schema).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EntityId(pub(crate) u32);

impl EntityId {
    /// A dense index, for tables with a row for each entity.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An explicit attribute, by the entity that declares it and its place among that entity's own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AttributeId {
    /// The declaring entity.
    pub entity: EntityId,
    /// The index in [`Entity::attributes`].
    pub index: usize,
}

/// An entity declaration, with what it inherits worked out.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Entity {
    /// Its place in the schema.
    pub id: EntityId,
    /// The name, spelled as declared.
    pub name: String,
    /// The EXPRESS schema that declares it.
    pub schema: String,
    /// The part of the standard that it is from, as the last `--@` remark before it says.
    pub module: Option<String>,
    /// What the `--|` remarks before it say.
    pub definition: Option<String>,
    /// Whether it can only be instantiated with one of its subtypes.
    pub is_abstract: bool,
    /// The direct supertypes, left to right.
    pub supertypes: Vec<EntityId>,
    /// All supertypes in the order in which Part 21 lists their attributes, then the entity itself.
    pub ancestors: Vec<EntityId>,
    /// The direct subtypes.
    pub subtypes: Vec<EntityId>,
    /// The ONEOF constraints among its subtypes.
    pub one_of: Vec<OneOf>,
    /// The explicit attributes that it adds: what its part of a complex instance lists.
    pub attributes: Vec<Attribute>,
    /// The inherited attributes that it narrows, renames or derives.
    pub redeclarations: Vec<Redeclaration>,
    /// Its INVERSE attributes.
    pub inverses: Vec<Inverse>,
    /// What a simple instance lists, in order.
    pub parameters: Vec<Parameter>,
}

impl Entity {
    /// The position of the parameter with that original or RENAMED name, in any case. Of two
    /// inherited attributes with one name, this is the first.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.is_named(name))
    }

    /// The parameter at [`Entity::position`].
    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.is_named(name))
    }
}

/// Subtypes that exclude each other.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OneOf {
    /// The entities named in each operand. An instance draws on one operand at most.
    pub branches: Vec<Vec<EntityId>>,
}

impl OneOf {
    /// Two of these entities that exclude each other. An entity can stand in several operands.
    pub fn clash(&self, entities: &[EntityId]) -> Option<(EntityId, EntityId)> {
        let is_named = |id: &EntityId| self.branches.iter().any(|branch| branch.contains(id));
        let named: Vec<EntityId> = entities.iter().copied().filter(is_named).collect();
        let pairs = named.iter().enumerate();
        let mut pairs = pairs.flat_map(|(at, &a)| named[at + 1..].iter().map(move |&b| (a, b)));
        pairs.find(|(a, b)| !self.branches.iter().any(|one| one.contains(a) && one.contains(b)))
    }
}

/// An explicit attribute, as its entity declares it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Attribute {
    /// The name, spelled as declared.
    pub name: String,
    /// The declared type.
    pub ty: Type,
    /// Whether it may be `$`.
    pub optional: bool,
}

/// A subtype's change to an inherited attribute: `SELF\supertype.attribute`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Redeclaration {
    /// The attribute, where it was first declared.
    pub attribute: AttributeId,
    /// The name after RENAMED.
    pub renamed: Option<String>,
    /// The narrowed type.
    pub ty: Type,
    /// Whether it may still be `$`.
    pub optional: bool,
    /// Whether it is redeclared under DERIVE, and so written as `*`.
    pub derived: bool,
}

/// An INVERSE attribute. It takes no place in an instance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inverse {
    /// The name, spelled as declared.
    pub name: String,
    /// The entity that refers to this one.
    pub source: EntityId,
    /// The attribute by which it refers.
    pub attribute: AttributeId,
    /// The fewest referrers allowed.
    pub min: u64,
    /// The most referrers allowed.
    pub max: Option<u64>,
}

/// One place in an instance's parameter list, with all redeclarations applied.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Parameter {
    /// The attribute, where it was first declared.
    pub attribute: AttributeId,
    /// Its original name.
    pub name: String,
    /// The further names that it was given, supertypes' first.
    pub renames: Vec<Rename>,
    /// The narrowest type.
    pub ty: Type,
    /// Whether it may be `$`.
    pub optional: bool,
    /// Whether it is written as `*`.
    pub derived: bool,
}

impl Parameter {
    /// Whether this is its original name or a RENAMED one, in any case.
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
            || self.renames.iter().any(|rename| rename.name.eq_ignore_ascii_case(name))
    }

    /// The last name that it was given.
    pub fn current_name(&self) -> &str {
        self.renames.last().map_or(&self.name, |rename| &rename.name)
    }
}

/// A name that a subtype gave to an inherited attribute.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rename {
    /// The subtype.
    pub entity: EntityId,
    /// The new name.
    pub name: String,
}
