//! A schema's rules, functions and constants, with every name resolved. `code` makes them and
//! `evaluate` runs them.

use crate::schema::{AggregateKind, EntityId, Named, Schema, TypeId};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A piece of code, or why it does not compile.
pub(crate) type Compiled<T> = Result<T, String>;

/// Everything in a schema that is computed.
#[derive(Debug)]
pub struct Rules {
    pub(crate) schema: Schema,
    /// By `EntityId`.
    pub(crate) entities: Vec<EntityCode>,
    /// By `TypeId`.
    pub(crate) types: Vec<TypeCode>,
    pub(crate) attributes: Vec<Attribute>,
    /// The number of each attribute name, in upper case.
    pub(crate) attribute_names: FxHashMap<String, usize>,
    /// Functions, procedures and global rules.
    pub(crate) algorithms: Vec<Compiled<Algorithm>>,
    /// Each global rule's name and algorithm.
    pub(crate) globals: Vec<(String, usize)>,
    pub(crate) constants: Vec<Compiled<(Declared, Node)>>,
    /// The strings, binaries and enumeration items that the code mentions.
    pub(crate) literals: Vec<String>,
    pub(crate) faults: Vec<String>,
}

impl Rules {
    /// What does not compile, each with its place.
    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    /// The declaration that an entity knows by an upper-case name: its own, or the nearest above.
    pub(crate) fn attribute_of(&self, entity: EntityId, name: &str) -> Option<&Attribute> {
        let name = *self.attribute_names.get(name)?;
        let ancestors = self.schema.entity(entity).ancestors.iter().rev();
        let mut all = ancestors.flat_map(|&id| self.own_attributes(id));
        all.find(|attribute| attribute.name == name)
    }

    pub(crate) fn own_attributes(&self, entity: EntityId) -> &[Attribute] {
        &self.attributes[self.entities[entity.index()].attributes.clone()]
    }
}

#[derive(Debug, Default)]
pub(crate) struct EntityCode {
    /// Its own declarations in [`Rules::attributes`], the explicit ones first.
    pub attributes: Range<usize>,
    /// Each has the attributes that must differ together.
    pub unique: Vec<Rule<Vec<Node>>>,
    pub wheres: Vec<Rule<Node>>,
}

#[derive(Debug, Default)]
pub(crate) struct TypeCode {
    pub schema: String,
    /// What it is another name for.
    pub underlying: Declared,
    /// What a select lists, with the selects among them left whole.
    pub choices: Vec<Named>,
    pub wheres: Vec<Rule<Node>>,
}

#[derive(Debug)]
pub(crate) struct Rule<T> {
    /// The declaration's name and the rule's label: `product.wr1`.
    pub name: String,
    /// The rule as written, on one line and cut short.
    pub text: String,
    pub code: Compiled<T>,
}

/// A declaration or redeclaration of an attribute.
#[derive(Debug)]
pub(crate) struct Attribute {
    /// From [`Rules::attribute_names`].
    pub name: usize,
    pub owner: EntityId,
    /// The entity's name and its own: `product.id`.
    pub title: String,
    /// Its place in [`Rules::attributes`], and that of the attribute's first declaration.
    pub id: usize,
    pub origin: usize,
    /// The entity of its value, or of its members.
    pub entity: Option<EntityId>,
    pub declared: Declared,
    pub source: Source,
}

#[derive(Debug)]
pub(crate) enum Source {
    Explicit,
    Derived(Compiled<Node>),
    Inverse(Compiled<Inverse>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Inverse {
    pub role: Role,
    /// `None` for a single instance.
    pub kind: Option<AggregateKind>,
    pub min: u64,
    pub max: Option<u64>,
}

/// The use of an instance by an attribute of an entity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Role {
    pub entity: EntityId,
    /// The attribute's first declaration.
    pub origin: usize,
}

/// As much of a declared type as changes the values that are assigned to it.
#[derive(Debug, Clone, Default)]
pub(crate) enum Declared {
    #[default]
    Any,
    Real,
    Logical,
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Box<DeclaredAggregate>),
}

#[derive(Debug, Clone)]
pub(crate) struct DeclaredAggregate {
    /// `None` for AGGREGATE, which takes any kind.
    pub kind: Option<AggregateKind>,
    pub bounds: Option<[Node; 2]>,
    pub element: Declared,
}

#[derive(Debug, Default)]
pub(crate) struct Algorithm {
    pub name: String,
    /// How many of the locals are parameters.
    pub parameters: usize,
    pub locals: Vec<Local>,
    pub result: Declared,
    pub body: Vec<Statement>,
    /// Those of a global rule.
    pub wheres: Vec<Rule<Node>>,
    /// Whether it is a function whose result depends on its arguments alone. One that is declared
    /// within another can also read that one's variables.
    pub is_pure: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Local {
    pub declared: Declared,
    pub initial: Option<Node>,
    /// Whether it is a VAR parameter, whose changes the caller sees.
    pub is_var: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Variable {
    pub algorithm: usize,
    pub local: usize,
}

#[derive(Debug)]
pub(crate) enum Statement {
    /// The target is a variable, or a path from one.
    Assign(Node, Node),
    If(Node, Vec<Statement>, Vec<Statement>),
    /// The selector, each action with its labels, and what is done otherwise.
    Case(Node, Vec<(Vec<Node>, Statement)>, Vec<Statement>),
    Repeat(Box<Repeat>),
    Alias {
        variable: Variable,
        target: Node,
        is_changed: bool,
        body: Vec<Statement>,
    },
    Block(Vec<Statement>),
    Call(usize, Vec<Node>),
    /// The list, the new member and the position that it follows.
    Insert(Box<[Node; 3]>),
    Remove(Box<[Node; 2]>),
    Return(Option<Node>),
    Escape,
    Skip,
}

#[derive(Debug)]
pub(crate) struct Repeat {
    /// From, to and by.
    pub count: Option<[Node; 3]>,
    pub before: Option<Node>,
    pub until: Option<Node>,
    pub body: Vec<Statement>,
}

/// The values of LOGICAL, in their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Logic {
    False,
    Unknown,
    True,
}

/// An expression.
#[derive(Debug, Clone)]
pub(crate) enum Node {
    Indeterminate,
    Logical(Logic),
    Integer(i64),
    Real(f64),
    /// This and the next two have a place in [`Rules::literals`].
    Text(usize),
    Binary(usize),
    Item(usize, TypeId),
    /// SELF.
    This,
    Variable(Variable),
    /// The variable of a QUERY or a REPEAT, counted outwards from the innermost.
    Bound(usize),
    Constant(usize),
    /// All instances of an entity.
    Extent(EntityId),
    Not(Box<Node>),
    Negate(Box<Node>),
    /// Operators of one precedence, applied from the left. A long sum is then no deep tree.
    Chain(Box<Node>, Vec<(Operator, Node)>),
    Interval(Box<[Node; 3]>, [Operator; 2]),
    /// Members, each with its repetition.
    Aggregate(Vec<(Node, Option<Node>)>),
    /// The source and the condition.
    Query(Box<[Node; 2]>),
    Path(Box<Node>, Vec<Qualifier>),
    Builtin(Builtin, Vec<Node>),
    Call(usize, Vec<Node>),
    Construct(EntityId, Vec<Node>),
    /// A value given a defined type.
    Cast(TypeId, Box<Node>),
}

impl Node {
    /// The variable that it is, or is a part of.
    pub fn variable(&self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(*variable),
            Self::Path(start, _) => start.variable(),
            _ => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Qualifier {
    /// The first declaration is known where the operand's entity is. It tells apart two inherited
    /// attributes of one name.
    Attribute {
        name: usize,
        origin: Option<usize>,
    },
    Group(EntityId),
    Index(Node),
    Range(Node, Node),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Power,
    Times,
    Divide,
    Div,
    Mod,
    And,
    Combine,
    Plus,
    Minus,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Same,
    NotSame,
    In,
    Like,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    Abs,
    Acos,
    Asin,
    Atan,
    Blength,
    Cos,
    Exists,
    Exp,
    Format,
    HiBound,
    HiIndex,
    Length,
    LoBound,
    Log,
    Log2,
    Log10,
    LoIndex,
    Nvl,
    Odd,
    RolesOf,
    Sin,
    SizeOf,
    Sqrt,
    Tan,
    TypeOf,
    UsedIn,
    Value,
    ValueIn,
    ValueUnique,
}
