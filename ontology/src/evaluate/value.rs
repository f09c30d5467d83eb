//! The values of EXPRESS.

use super::layout::Layout;
use crate::express::program::Logic;
use crate::schema::{AggregateKind, TypeId};
use rustc_hash::{FxHashMap, FxHasher};
use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// The defined type that a value is of, which TYPEOF tells.
pub type Tag = Option<TypeId>;

/// A value. Cloning is cheap, and a change copies what is shared.
#[derive(Debug, Clone, Default)]
pub enum Value {
    /// `?`
    #[default]
    Indeterminate,
    Logical(Logic, Tag),
    Integer(i64, Tag),
    Real(f64, Tag),
    Text(Rc<str>, Tag),
    /// A string from TYPEOF or ROLESOF. Names have no case, so it equals a string in any.
    Name(Rc<str>),
    /// The bits, as `0` and `1`.
    Binary(Rc<str>, Tag),
    /// An enumeration's item, in upper case.
    Item(Rc<str>, Tag),
    /// An instance of the file, by its index.
    Instance(usize),
    /// An instance that a constructor made.
    Made(Rc<Made>),
    Aggregate(Rc<Aggregate>, Tag),
    /// What the file fails to give, and why. A rule that reads it is not evaluated.
    Unreadable(Rc<str>),
}

#[derive(Debug, Clone)]
pub struct Made {
    pub(super) layout: Rc<Layout>,
    pub(super) values: Vec<Value>,
    pub(super) depth: usize,
}

#[derive(Debug, Clone)]
pub struct Aggregate {
    /// `None` for `[a, b]` and for a file's `(a, b)`, which take the kind that they are assigned to.
    pub(super) kind: Option<AggregateKind>,
    /// As declared. The lower one of an array is its first index.
    pub(super) bounds: [Option<i64>; 2],
    pub(super) members: Vec<Value>,
    /// Whether it is a file's, whose members stay as written even if it is a set with a repeat.
    pub(super) is_written: bool,
    /// How many levels of aggregates and made instances it has.
    pub(super) depth: usize,
    /// The first position of each [`Value::digest`], once a member has been looked for.
    pub(super) positions: OnceCell<FxHashMap<u64, usize>>,
}

impl Aggregate {
    pub(super) fn new(kind: Option<AggregateKind>, members: Vec<Value>) -> Self {
        let depth = depth_around(&members);
        Self {
            kind,
            bounds: [None; 2],
            members,
            is_written: false,
            depth,
            positions: OnceCell::new(),
        }
    }

    pub(super) fn first_index(&self) -> i64 {
        self.bounds[0].filter(|_| self.kind == Some(AggregateKind::Array)).unwrap_or(1)
    }

    /// The position that an index would have, which may be past the end.
    pub(super) fn position(&self, index: i64) -> Option<usize> {
        usize::try_from(index.checked_sub(self.first_index())?).ok()
    }

    pub(super) fn is_unordered(&self) -> bool {
        self.kind.is_some_and(|kind| !kind.is_ordered())
    }

    pub(super) fn push(&mut self, member: Value) {
        if let Some(positions) = self.positions.get_mut() {
            positions.entry(member.digest()).or_insert(self.members.len());
        }
        self.depth = self.depth.max(member.depth() + 1);
        self.members.push(member);
    }

    /// The members, for a change that may move them.
    pub(super) fn edit(&mut self) -> &mut Vec<Value> {
        self.positions.take();
        &mut self.members
    }
}

pub(super) fn depth_around(values: &[Value]) -> usize {
    1 + values.iter().map(Value::depth).max().unwrap_or(0)
}

impl From<Aggregate> for Value {
    fn from(aggregate: Aggregate) -> Self {
        Self::Aggregate(Rc::new(aggregate), None)
    }
}

impl From<Logic> for Value {
    fn from(logic: Logic) -> Self {
        Self::Logical(logic, None)
    }
}

impl From<bool> for Logic {
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl std::ops::Not for Logic {
    type Output = Self;

    fn not(self) -> Self {
        if self == Self::Unknown { self } else { (self == Self::False).into() }
    }
}

impl Value {
    /// An aggregate as a file writes it, with no kind.
    pub fn written(members: Vec<Self>) -> Self {
        Aggregate { is_written: true, ..Aggregate::new(None, members) }.into()
    }

    /// `[a, b]`
    pub(super) fn list(members: Vec<Self>) -> Self {
        Aggregate::new(None, members).into()
    }

    pub(super) fn of_kind(kind: AggregateKind, members: Vec<Self>) -> Self {
        Aggregate::new(Some(kind), members).into()
    }

    pub(super) fn count(count: usize) -> Self {
        Self::Integer(count as i64, None)
    }

    /// The same value, of a defined type. An instance has none.
    #[must_use]
    pub fn tagged(mut self, ty: TypeId) -> Self {
        if let Self::Logical(_, tag)
        | Self::Integer(_, tag)
        | Self::Real(_, tag)
        | Self::Text(_, tag)
        | Self::Binary(_, tag)
        | Self::Item(_, tag)
        | Self::Aggregate(_, tag) = &mut self
        {
            *tag = Some(ty);
        }
        self
    }

    pub(super) fn tag(&self) -> Tag {
        match self {
            Self::Logical(_, tag)
            | Self::Integer(_, tag)
            | Self::Real(_, tag)
            | Self::Text(_, tag)
            | Self::Binary(_, tag)
            | Self::Item(_, tag)
            | Self::Aggregate(_, tag) => *tag,
            _ => None,
        }
    }

    pub(super) fn exists(&self) -> bool {
        !matches!(self, Self::Indeterminate)
    }

    pub(super) fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number, _) => Some(number as f64),
            Self::Real(number, _) => Some(number),
            _ => None,
        }
    }

    /// An integer, or a real that is one: `n / 2` is a real, and schemas use it as an index.
    pub(super) fn whole(&self) -> Option<i64> {
        match *self {
            Self::Integer(number, _) => Some(number),
            Self::Real(number, _) if number.fract() == 0.0 => Some(number as i64),
            _ => None,
        }
    }

    pub(super) fn text(&self) -> Option<&str> {
        if let Self::Text(text, _) | Self::Name(text) = self { Some(text) } else { None }
    }

    /// Its members, if it is an aggregate.
    pub(super) fn members(&self) -> &[Self] {
        if let Self::Aggregate(aggregate, _) = self { &aggregate.members } else { &[] }
    }

    pub(super) fn depth(&self) -> usize {
        match self {
            Self::Aggregate(aggregate, _) => aggregate.depth,
            Self::Made(made) => made.depth,
            _ => 0,
        }
    }

    /// A hash that is the same for values that are instance equal (`:=:`).
    pub(super) fn digest(&self) -> u64 {
        let members = self.members().iter().map(Self::shallow_digest);
        members.fold(self.shallow_digest(), u64::wrapping_add)
    }

    fn shallow_digest(&self) -> u64 {
        let mut hasher = FxHasher::default();
        match self {
            Self::Text(text, _)
            | Self::Name(text)
            | Self::Binary(text, _)
            | Self::Item(text, _) => {
                // The bit that tells the cases apart is set in every byte.
                for piece in text.as_bytes().chunks(8) {
                    let mut word = [0; 8];
                    word[..piece.len()].copy_from_slice(piece);
                    hasher.write_u64(u64::from_le_bytes(word) | 0x2020_2020_2020_2020);
                }
            }
            Self::Instance(index) => index.hash(&mut hasher),
            Self::Made(made) => Rc::as_ptr(made).hash(&mut hasher),
            Self::Aggregate(aggregate, _) => aggregate.members.len().hash(&mut hasher),
            Self::Logical(logic, _) => logic.hash(&mut hasher),
            // Adding zero turns -0 into 0.
            _ => self.number().map(|number| (number + 0.0).to_bits()).hash(&mut hasher),
        }
        hasher.finish()
    }

    /// What sort of value it is, for a message.
    pub(super) fn sort(&self) -> &'static str {
        match self {
            Self::Indeterminate | Self::Unreadable(_) => "an indeterminate value",
            Self::Logical(..) => "a logical",
            Self::Integer(..) => "an integer",
            Self::Real(..) => "a real",
            Self::Text(..) | Self::Name(_) => "a string",
            Self::Binary(..) => "a binary",
            Self::Item(..) => "an enumeration item",
            Self::Instance(_) | Self::Made(_) => "an instance",
            Self::Aggregate(..) => "an aggregate",
        }
    }
}
