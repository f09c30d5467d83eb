//! Views of the values in an [`Exchange`](super::Exchange). All are cheap to copy.

use super::tape::{Kind, Tape};
use std::fmt;

/// A parameter, or a member of a list. It prints as Part 21 writes it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// `12`
    Integer(i64),
    /// `1.5`
    Real(f64),
    /// A string, decoded.
    Text(&'a str),
    /// `.METRE.` or `.T.`: in upper case, without the dots.
    Enumeration(&'a str),
    /// `"0FF"`: the hexadecimal digits, in upper case.
    Binary(&'a str),
    /// `#12`: an instance's number.
    Reference(u64),
    /// `(1,2)`
    List(List<'a>),
    /// `LENGTH_MEASURE(2.5)`
    Typed(Typed<'a>),
    /// `<other.stp#bolt>` (edition 3): what stands between the brackets.
    Resource(&'a str),
    /// `@12`, `@PI` or `#ORIGIN` (edition 3): an external value or a constant, with its sign.
    Name(&'a str),
}

impl<'a> Value<'a> {
    #[inline]
    pub(super) fn at(tape: &'a Tape, at: usize) -> Self {
        let node = tape.nodes[at];
        match node.kind {
            Kind::Unset => Self::Unset,
            Kind::Derived => Self::Derived,
            Kind::Integer => Self::Integer(node.payload as i64),
            Kind::Real => Self::Real(f64::from_bits(node.payload)),
            Kind::Reference => Self::Reference(node.payload),
            Kind::Enumeration => Self::Enumeration(&tape.keywords[node.first()]),
            Kind::Text => Self::Text(tape.text_of(node)),
            Kind::Binary => Self::Binary(tape.text_of(node)),
            Kind::Resource => Self::Resource(tape.text_of(node)),
            Kind::Name => Self::Name(tape.text_of(node)),
            Kind::List => Self::List(List { tape, at }),
            Kind::Typed => Self::Typed(Typed { tape, at }),
        }
    }

    /// The value without the type names around it.
    pub fn untyped(mut self) -> Self {
        while let Self::Typed(typed) = self {
            self = typed.value();
        }
        self
    }

    /// The text of a string, typed or not.
    pub fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self.untyped() { Some(text) } else { None }
    }

    /// A real or an integer, typed or not.
    pub fn number(self) -> Option<f64> {
        match self.untyped() {
            Self::Real(number) => Some(number),
            Self::Integer(number) => Some(number as f64),
            _ => None,
        }
    }

    /// The members of a list, typed or not. Any other value is a set of one, and `$` or `*` of none.
    pub fn members(self) -> impl Iterator<Item = Value<'a>> {
        let (list, single) = match (self.untyped(), self) {
            (Self::List(list), _) => (Some(list), None),
            (Self::Unset | Self::Derived, _) => (None, None),
            (_, single) => (None, Some(single)),
        };
        list.into_iter().flatten().chain(single)
    }

    /// Calls `visit` with each instance number in the value, at any depth.
    pub fn for_each_reference(self, mut visit: impl FnMut(u64)) {
        match self {
            Self::Reference(number) => visit(number),
            Self::List(List { tape, at }) | Self::Typed(Typed { tape, at }) => {
                let nodes = tape.nodes[at..tape.end_of(at)].iter();
                nodes.filter(|node| node.kind == Kind::Reference).for_each(|n| visit(n.payload));
            }
            _ => {}
        }
    }
}

/// An aggregate, or the parameters of a record.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub(super) tape: &'a Tape,
    pub(super) at: usize,
}

impl<'a> List<'a> {
    /// The number of members.
    pub fn len(self) -> usize {
        self.tape.nodes[self.at].first()
    }

    /// Whether it is `()`.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The members in order.
    pub fn iter(self) -> Values<'a> {
        Values { tape: self.tape, at: self.at + 1, left: self.len() }
    }

    /// The member at a position, counted from 0. It takes a step for each member before it.
    #[inline]
    pub fn get(self, position: usize) -> Option<Value<'a>> {
        let walk = || (0..position).fold(self.at + 1, |at, _| self.tape.end_of(at));
        (position < self.len()).then(|| Value::at(self.tape, walk()))
    }
}

impl<'a> IntoIterator for List<'a> {
    type Item = Value<'a>;
    type IntoIter = Values<'a>;

    fn into_iter(self) -> Values<'a> {
        self.iter()
    }
}

impl PartialEq for List<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl fmt::Debug for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// The members of a [`List`].
#[derive(Clone)]
pub struct Values<'a> {
    tape: &'a Tape,
    at: usize,
    left: usize,
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        self.left = self.left.checked_sub(1)?;
        let value = Value::at(self.tape, self.at);
        self.at = self.tape.end_of(self.at);
        Some(value)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Values<'_> {}

/// A value with the name of its defined type.
#[derive(Clone, Copy)]
pub struct Typed<'a> {
    tape: &'a Tape,
    at: usize,
}

impl<'a> Typed<'a> {
    /// The type's name as written, in upper case.
    pub fn name(self) -> &'a str {
        &self.tape.keywords[self.tape.nodes[self.at].first()]
    }

    /// The value inside.
    pub fn value(self) -> Value<'a> {
        Value::at(self.tape, self.at + 1)
    }
}

impl PartialEq for Typed<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.value() == other.value()
    }
}

impl fmt::Debug for Typed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.name()).field(&self.value()).finish()
    }
}

/// An entity's name with its parameters: a simple instance, a part of a complex one, or a header entry.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub(super) tape: &'a Tape,
    pub(super) at: usize,
}

impl<'a> Record<'a> {
    /// The entity's name as written, in upper case. That of a user-defined entity starts with `!`.
    pub fn name(self) -> &'a str {
        &self.tape.keywords[self.keyword()]
    }

    /// The parameters in order.
    pub fn parameters(self) -> List<'a> {
        List { tape: self.tape, at: self.at + 1 }
    }

    /// A small number that stands for the name throughout the exchange structure.
    pub(crate) fn keyword(self) -> usize {
        self.tape.nodes[self.at].first()
    }
}

impl PartialEq for Record<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.parameters() == other.parameters()
    }
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
