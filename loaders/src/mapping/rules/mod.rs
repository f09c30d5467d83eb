//! The rule language that maps MIM instances to ARM objects and back.

mod cursor;
mod parser;
mod paths;
mod reach;
mod tokens;

use crate::arm::{Name, Policy, Value};
use stepgraph_ontology::schema::{AttributeId, EntityId, Schema, Shape, Type};

/// The rules of all modules, checked against their schemas.
#[derive(Debug, Default)]
pub(crate) struct Rules {
    pub rules: Vec<Rule>,
    pub notices: Vec<Notice>,
}

/// How one ARM entity is stated in the MIM. Of several rules for an entity, the first that fits
/// is used.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// The ARM entity.
    pub entity: EntityId,
    /// Any of them is read; the first is written.
    pub forms: Vec<Form>,
    pub attributes: Vec<AttributeRule>,
    pub policy: Policy,
}

/// Something to tell the user about instances that are deliberately not mapped.
#[derive(Clone, Debug)]
pub(crate) struct Notice {
    pub message: String,
    pub forms: Vec<Form>,
}

/// Instances of a MIM entity that pass some tests.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub entity: EntityId,
    pub tests: Vec<Test>,
}

/// Where the values of one ARM attribute are.
#[derive(Clone, Debug)]
pub(crate) struct AttributeRule {
    pub name: Name,
    /// `None` for an `extra` attribute, which the ARM schema does not have.
    pub declared: Option<AttributeId>,
    /// A second place to write the attribute, never read.
    pub write_only: bool,
    pub choices: Vec<Choice>,
}

/// One of the places where an attribute's values may be.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub source: Source,
    pub cast: Cast,
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    /// What the path reaches.
    Path(Path),
    /// A fixed value, if the tests pass.
    Constant(Value, Vec<Test>),
    /// The texts at two paths, as one text. Never written.
    Joined(Path, Path),
    /// What both paths reach.
    Both(Path, Path),
}

/// Which ARM object an instance at the end of a path stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cast {
    /// The one that suits the attribute's type.
    Declared,
    /// Only one of this ARM entity.
    Only(EntityId),
    /// A further object of this ARM entity, whatever else the instance is.
    New(EntityId),
}

pub(crate) type Path = Vec<Step>;

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// To the values of an attribute.
    Forward(Link),
    /// To the type name that an attribute's value is written with.
    TypeName(AttributeId),
    /// To the instances of an entity whose attribute refers to this one.
    Back(EntityId, AttributeId),
    Filter(Vec<Test>),
    /// The first of the paths that reaches something.
    Either(Vec<Path>),
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub attribute: AttributeId,
    /// The entity that the attribute refers to, unless it is a select.
    pub target: Option<EntityId>,
    /// Only values written with this type name, in upper case.
    pub typed: Option<String>,
}

impl Link {
    pub fn to(attribute: AttributeId) -> Self {
        Self { attribute, target: None, typed: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Test {
    /// The instance is of this MIM entity.
    Entity(EntityId),
    /// The path reaches something.
    Reaches(Path),
    /// The path reaches one of these texts. The first is written.
    Equals(Path, Vec<String>),
    /// The path reaches an instance that stands for this ARM entity.
    Is(Path, EntityId),
    Not(Box<Test>),
    Any(Vec<Test>),
    /// Required when reading, but not written.
    Reads(Box<Test>),
    /// Written, but not required when reading.
    Writes(Box<Test>),
}

/// A rule file that cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{file}:{}:{}: {}", fault.place.line, fault.place.column, fault.cause)]
pub(crate) struct RuleError {
    file: String,
    fault: Fault,
}

#[derive(Debug)]
struct Fault {
    place: Place,
    cause: String,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    line: usize,
    column: usize,
}

impl Rules {
    /// Compiles `(name, text)` files in order. Later ones may use the paths that earlier ones name.
    pub fn compile(files: &[(&str, &str)], arm: &Schema, mim: &Schema) -> Result<Self, RuleError> {
        let mut parser = parser::Parser::new(arm, mim);
        for (name, text) in files {
            parser.file(text).map_err(|fault| RuleError { file: (*name).to_owned(), fault })?;
        }
        Ok(parser.rules)
    }

    /// The rules for an ARM entity, in order of preference.
    pub fn of(&self, entity: EntityId) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(move |rule| rule.entity == entity)
    }
}

/// The entities that an attribute of this type can refer to, and whether any other may do too.
pub(crate) fn targets(schema: &Schema, ty: &Type) -> (Vec<EntityId>, bool) {
    let (mut entities, mut open) = (Vec::new(), false);
    let mut pending = vec![ty.clone()];
    let mut seen = Vec::new();
    while let Some(ty) = pending.pop() {
        match schema.shape(&ty) {
            _ if seen.contains(&ty) => {}
            Shape::Entity(entity) => entities.push(entity),
            Shape::Aggregate(aggregate) => pending.push(aggregate.element.clone()),
            Shape::Select(select) => {
                entities.extend(&select.entities);
                open |= select.open;
                pending.extend(select.types.iter().map(|&id| Type::Defined(id)));
            }
            _ => {}
        }
        seen.push(ty);
    }
    (entities, open)
}
