//! A compiled EXPRESS schema: what the readers, the vocabulary and validation are derived from.

mod entity;
mod family;
mod parameters;
mod types;

pub use entity::{
    Attribute, AttributeId, Entity, EntityId, Inverse, OneOf, Parameter, Redeclaration, Rename,
};
pub use family::Family;
pub use types::{Aggregate, AggregateKind, DefinedType, Select, Shape, Type, TypeId, TypeKind};

use rustc_hash::FxHashMap;

/// The entities and defined types of one or more EXPRESS schemas. Names are found in any case.
///
/// ```
/// let text = "SCHEMA shop;
///     ENTITY item; id : STRING; END_ENTITY;
///     ENTITY bolt SUBTYPE OF (item); size : OPTIONAL REAL; END_ENTITY;
/// END_SCHEMA;";
/// let schema = stepgraph_ontology::express::compile(&[("shop.exp", text)])?;
/// let bolt = schema.find_entity("BOLT").expect("declared above");
/// let names: Vec<&str> = bolt.parameters.iter().map(|p| p.name.as_str()).collect();
/// assert_eq!(names, ["id", "size"]);
/// # Ok::<(), stepgraph_ontology::express::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Schema {
    pub(crate) name: String,
    pub(crate) family: Family,
    pub(crate) namespace: String,
    pub(crate) schema_names: Vec<String>,
    pub(crate) entities: Vec<Entity>,
    pub(crate) types: Vec<DefinedType>,
    /// Keyed in upper case, as Part 21 writes names.
    pub(crate) names: FxHashMap<String, Named>,
}

/// What a name stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Named {
    Entity(EntityId),
    Type(TypeId),
}

impl Schema {
    /// The name of the first schema that no other imports.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of all the schemas that were compiled together.
    pub fn schema_names(&self) -> &[String] {
        &self.schema_names
    }

    /// Every entity, in the order of declaration, which is that of [`EntityId::index`].
    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// Every defined type, in the order of declaration, which is that of [`TypeId::index`].
    pub fn types(&self) -> &[DefinedType] {
        &self.types
    }

    /// The entity with an id that this schema gave out.
    pub fn entity(&self, id: EntityId) -> &Entity {
        &self.entities[id.index()]
    }

    /// The defined type with an id that this schema gave out.
    pub fn defined_type(&self, id: TypeId) -> &DefinedType {
        &self.types[id.index()]
    }

    /// The attribute with an id that this schema gave out.
    pub fn attribute(&self, id: AttributeId) -> &Attribute {
        &self.entity(id.entity).attributes[id.index]
    }

    /// The entity of that name. Short names are not resolved: see [`crate::builtin::long_name`].
    pub fn find_entity(&self, name: &str) -> Option<&Entity> {
        match self.find(name)? {
            Named::Entity(id) => Some(self.entity(id)),
            Named::Type(_) => None,
        }
    }

    /// The defined type of that name.
    pub fn find_type(&self, name: &str) -> Option<&DefinedType> {
        match self.find(name)? {
            Named::Type(id) => Some(self.defined_type(id)),
            Named::Entity(_) => None,
        }
    }

    fn find(&self, name: &str) -> Option<Named> {
        if name.bytes().any(|byte| byte.is_ascii_lowercase()) {
            self.names.get(&name.to_ascii_uppercase()).copied()
        } else {
            self.names.get(name).copied()
        }
    }

    /// Whether `entity` is `ancestor` or one of its subtypes, at any depth.
    pub fn is_a(&self, entity: EntityId, ancestor: EntityId) -> bool {
        self.entity(entity).ancestors.contains(&ancestor)
    }

    /// What values of a type look like, with defined types followed to their end.
    pub fn shape<'a>(&'a self, mut ty: &'a Type) -> Shape<'a> {
        // The compiler refuses cycles of defined types.
        loop {
            return match ty {
                Type::Integer => Shape::Integer,
                Type::Real => Shape::Real,
                Type::Number => Shape::Number,
                Type::String => Shape::String,
                Type::Binary => Shape::Binary,
                Type::Boolean => Shape::Boolean,
                Type::Logical => Shape::Logical,
                Type::Generic => Shape::Generic,
                Type::Entity(id) => Shape::Entity(*id),
                Type::Aggregate(aggregate) => Shape::Aggregate(aggregate),
                Type::Defined(id) => match &self.defined_type(*id).kind {
                    TypeKind::Enumeration(items) => Shape::Enumeration(items),
                    TypeKind::Select(select) => Shape::Select(select),
                    TypeKind::Alias(underlying) => {
                        ty = underlying;
                        continue;
                    }
                },
            };
        }
    }

    /// A type as EXPRESS writes it, such as `SET [1:?] OF product`.
    pub fn type_name(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "INTEGER".into(),
            Type::Real => "REAL".into(),
            Type::Number => "NUMBER".into(),
            Type::String => "STRING".into(),
            Type::Binary => "BINARY".into(),
            Type::Boolean => "BOOLEAN".into(),
            Type::Logical => "LOGICAL".into(),
            Type::Generic => "GENERIC".into(),
            Type::Entity(id) => self.entity(*id).name.clone(),
            Type::Defined(id) => self.defined_type(*id).name.clone(),
            Type::Aggregate(aggregate) => {
                let max = aggregate.max.map_or("?".into(), |max| max.to_string());
                let element = self.type_name(&aggregate.element);
                format!("{} [{}:{max}] OF {element}", aggregate.kind.keyword(), aggregate.min)
            }
        }
    }
}
