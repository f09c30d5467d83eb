//! States one parameter: its values, and its Part 21 text where the values alone would lose something.

use super::Sink;
use super::layout::{self, Slot};
use super::terms::{self, Iris, sg};
use crate::part21::{List, Value};
use crate::population::{Level, Population};
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use stepgraph_ontology::builtin;
use stepgraph_ontology::schema::{Shape, Type};

/// What the name in a typed value means.
#[derive(Clone)]
struct TypeName {
    iri: NamedNode,
    is_real: bool,
    is_short: bool,
}

pub(super) struct Statements<'a, 's, 't> {
    population: &'a Population<'a>,
    iris: &'a Iris<'a>,
    sink: &'s mut Sink<'t>,
    subject: NamedNode,
    combination: usize,
    types: FxHashMap<(usize, &'a str), TypeName>,
}

impl<'a, 's, 't> Statements<'a, 's, 't> {
    pub fn new(population: &'a Population<'a>, iris: &'a Iris<'a>, sink: &'s mut Sink<'t>) -> Self {
        let types = FxHashMap::default();
        Self { population, iris, sink, subject: iris.source(), combination: 0, types }
    }

    pub fn begin(&mut self, subject: NamedNode, combination: usize) {
        (self.subject, self.combination) = (subject, combination);
    }

    #[inline]
    pub fn state(&mut self, property: NamedNode, value: impl Into<Term>) {
        (self.sink)(self.subject.clone(), property, value.into());
    }

    pub fn parameter(&mut self, slot: &Slot, value: Value<'a>) {
        let is_exact = match value {
            Value::Unset => !slot.is_derived,
            Value::Derived => slot.is_derived,
            Value::Typed(typed) => {
                let name = self.type_name(typed.name());
                self.state(beside(slot, "-type"), name.iri);
                self.values(slot, typed.value(), name.is_real) && !name.is_short
            }
            _ => self.values(slot, value, slot.is_real),
        };
        if !is_exact {
            self.state(beside(slot, "-written"), Literal::new_simple_literal(value.to_string()));
        }
    }

    /// Whether the triples give the value back exactly.
    fn values(&mut self, slot: &Slot, value: Value<'a>, is_real: bool) -> bool {
        match value {
            Value::List(list) if list.is_empty() => self.state(slot.property.clone(), rdf::NIL),
            Value::List(list) if has_only_numbers(list) => {
                let mut json = Vec::with_capacity(list.len() * 20);
                write_numbers(value, is_real, &mut json);
                let json = String::from_utf8(json).unwrap_or_default();
                self.state(slot.property.clone(), terms::json(json));
            }
            Value::List(list) if is_ascending_references(list) => {
                list.iter().for_each(|member| _ = self.simple(slot, member, is_real));
                return slot.is_list || list.len() > 1;
            }
            Value::List(list) if list.len() == 1 && list.iter().all(is_simple) => {
                return list.iter().all(|member| self.simple(slot, member, is_real))
                    && slot.is_list;
            }
            Value::List(_) | Value::Typed(_) => {
                self.distinct_members(slot, value, is_real, &mut FxHashSet::default());
                return false;
            }
            _ => return self.simple(slot, value, is_real) && !slot.is_list,
        }
        true
    }

    fn distinct_members(
        &mut self,
        slot: &Slot,
        value: Value<'a>,
        is_real: bool,
        seen: &mut FxHashSet<Term>,
    ) {
        match value {
            Value::List(list) => {
                list.iter().for_each(|member| self.distinct_members(slot, member, is_real, seen));
            }
            Value::Typed(typed) => {
                let is_real = self.type_name(typed.name()).is_real;
                self.distinct_members(slot, typed.value(), is_real, seen);
            }
            _ => {
                let term = self.term(slot, value, is_real).0;
                if let Some(term) = term.filter(|term| seen.insert(term.clone())) {
                    self.state(slot.property.clone(), term);
                }
            }
        }
    }

    #[inline]
    fn simple(&mut self, slot: &Slot, value: Value<'a>, is_real: bool) -> bool {
        let (term, is_exact) = self.term(slot, value, is_real);
        if let Some(term) = term {
            self.state(slot.property.clone(), term);
        }
        is_exact
    }

    /// A simple value as a term, and whether the term gives it back.
    #[inline]
    fn term(&self, slot: &Slot, value: Value<'_>, is_real: bool) -> (Option<Term>, bool) {
        match value {
            Value::Enumeration(item) if slot.has_own_items || !matches!(item, "T" | "F" | "U") => {
                let item = Literal::new_simple_literal(item.to_ascii_lowercase());
                (Some(item.into()), slot.is_enumeration)
            }
            Value::Text(_) => (plain_term(value, self.iris), !slot.is_enumeration),
            Value::Resource(_) | Value::Name(_) => (plain_term(value, self.iris), false),
            _ => {
                let term = plain_term(as_declared(value, is_real), self.iris);
                let is_exact = term.is_some();
                (term, is_exact)
            }
        }
    }

    fn type_name(&mut self, written: &'a str) -> TypeName {
        let combination = &self.population.combinations()[self.combination];
        let built_in = self.population.schemas().of(combination.level);
        let look_up = || {
            let declaring = combination.parts.iter().filter_map(|part| Some(part.declared?.0));
            let schemas = declaring.chain(built_in);
            let find = |name| schemas.clone().find_map(|it| Some((it, it.find_type(name)?)));
            let may_be_short = combination.level == Level::Mim && find(written).is_none();
            let long = may_be_short.then(|| builtin::long_name(written)).flatten();
            let found = find(long.unwrap_or(written));
            let name = found.map_or(long.unwrap_or(written), |(_, declared)| &declared.name);
            let namespace = layout::namespace(combination, found.map(|(schema, _)| schema));
            let is_real = found.is_some_and(|(schema, declared)| {
                matches!(layout::member_shape(schema, &Type::Defined(declared.id)), Shape::Real)
            });
            let iri = NamedNode::new_unchecked(namespace + &combination.level.family().spell(name));
            TypeName { iri, is_real, is_short: long.is_some() }
        };
        self.types.entry((self.combination, written)).or_insert_with(look_up).clone()
    }
}

/// The term for a simple value; none for `$`, `*`, a list or a typed value.
#[inline]
pub(super) fn plain_term(value: Value<'_>, iris: &Iris<'_>) -> Option<Term> {
    Some(match value {
        Value::Reference(number) => iris.instance(number).into(),
        Value::Text(text) => Literal::new_simple_literal(text).into(),
        Value::Real(real) => Literal::from(real).into(),
        Value::Integer(integer) => Literal::from(integer).into(),
        Value::Enumeration(truth @ ("T" | "F")) => Literal::from(truth == "T").into(),
        Value::Enumeration("U") => sg("unknown").into(),
        Value::Enumeration(item) => Literal::new_simple_literal(item.to_ascii_lowercase()).into(),
        Value::Binary(digits) => Literal::new_typed_literal(digits, sg("binary")).into(),
        Value::Resource(uri) => iris.resource(uri).into(),
        Value::Name(name) => iris.name(name).into(),
        Value::Unset | Value::Derived | Value::List(_) | Value::Typed(_) => return None,
    })
}

/// A hyphen, because the SPARQL parser takes only one dot in a prefixed name.
fn beside(slot: &Slot, suffix: &str) -> NamedNode {
    NamedNode::new_unchecked([slot.property.as_str(), suffix].concat())
}

/// An integer where the schema has a real is that real, if a double can hold it.
#[inline]
fn as_declared(value: Value<'_>, is_real: bool) -> Value<'_> {
    match value {
        Value::Integer(integer) if is_real && integer.unsigned_abs() <= 1 << 53 => {
            Value::Real(integer as f64)
        }
        _ => value,
    }
}

fn is_simple(value: Value<'_>) -> bool {
    !matches!(value, Value::List(_) | Value::Typed(_))
}

fn has_only_numbers(list: List<'_>) -> bool {
    list.iter().all(|member| match member {
        Value::List(inner) => has_only_numbers(inner),
        _ => matches!(member, Value::Real(_) | Value::Integer(_)),
    })
}

/// In such a list the numbers tell the order.
fn is_ascending_references(list: List<'_>) -> bool {
    let mut last = None;
    list.iter().all(|member| match member {
        Value::Reference(number) => last.replace(number) < Some(number),
        _ => false,
    })
}

fn write_numbers(value: Value<'_>, is_real: bool, json: &mut Vec<u8>) {
    match as_declared(value, is_real) {
        // Writing to a vector cannot fail.
        Value::Real(real) => _ = serde_json::to_writer(json, &real),
        Value::Integer(integer) => json.extend(itoa::Buffer::new().format(integer).as_bytes()),
        list => {
            json.push(b'[');
            for (position, member) in list.members().enumerate() {
                json.extend((position > 0).then_some(b','));
                write_numbers(member, is_real, json);
            }
            json.push(b']');
        }
    }
}
