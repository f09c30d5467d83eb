//! TYPEOF.

use super::layout::Layout;
use super::machine::{Machine, Outcome, Typing};
use super::value::{Tag, Value};
use crate::express::Rules;
use crate::express::program::{Declared, Logic};
use crate::schema::{AggregateKind, Select, TypeId, TypeKind};
use std::rc::Rc;

impl Machine<'_> {
    /// The names of all types that a value is of, with the selects that take it.
    pub fn type_of(&mut self, value: &Value) -> Outcome {
        let layout = self.layout_of(value)?.cloned();
        let key = match &layout {
            Some(layout) => Typing::Entities(Rc::as_ptr(layout)),
            None => Typing::Simple(simple_types(value), value.tag()),
        };
        let rules = self.rules;
        let names = self.type_names.entry(key).or_insert_with(|| {
            let mut names =
                layout.map_or_else(|| of_tag(rules, value.tag()), |it| of_layout(rules, &it));
            names.extend(simple_types(value).iter().map(|&name| name.to_owned()));
            Value::of_kind(
                AggregateKind::Set,
                names.into_iter().map(|it| Value::Name(it.into())).collect(),
            )
        });
        Ok(names.clone())
    }
}

fn simple_types(value: &Value) -> &'static [&'static str] {
    match value {
        Value::Integer(..) => &["INTEGER", "REAL", "NUMBER"],
        Value::Real(..) => &["REAL", "NUMBER"],
        Value::Logical(Logic::Unknown, _) => &["LOGICAL"],
        Value::Logical(..) => &["BOOLEAN", "LOGICAL"],
        Value::Text(..) | Value::Name(_) => &["STRING"],
        Value::Binary(..) => &["BINARY"],
        Value::Aggregate(aggregate, _) => match aggregate.kind {
            Some(AggregateKind::Array) => &["ARRAY"],
            Some(AggregateKind::Bag) => &["BAG"],
            Some(AggregateKind::Set) => &["SET", "BAG"],
            Some(AggregateKind::List) | None => &["LIST"],
        },
        _ => &[],
    }
}

/// A defined type, and those that it is another name for.
pub(super) fn lineage(rules: &Rules, tag: Tag) -> impl Iterator<Item = TypeId> + Clone {
    std::iter::successors(tag, |id| match rules.types[id.index()].underlying {
        Declared::Defined(next) => Some(next),
        _ => None,
    })
}

fn of_tag(rules: &Rules, tag: Tag) -> Vec<String> {
    let own = lineage(rules, tag);
    let takes = |select: &Select| own.clone().any(|id| select.types.binary_search(&id).is_ok());
    own.clone().chain(selects(rules, takes)).flat_map(|id| type_names(rules, id)).collect()
}

fn of_layout(rules: &Rules, layout: &Layout) -> Vec<String> {
    let takes = |select: &Select| {
        layout.entities.iter().any(|id| select.entities.binary_search(id).is_ok())
    };
    let entities = layout.entities.iter().map(|&id| rules.schema.entity(id));
    let names = entities.flat_map(|entity| qualified(rules, &entity.schema, &entity.name));
    names.chain(selects(rules, takes).flat_map(|id| type_names(rules, id))).collect()
}

fn selects(rules: &Rules, takes: impl Fn(&Select) -> bool) -> impl Iterator<Item = TypeId> {
    let types = rules.schema.types().iter();
    types.filter(move |ty| matches!(&ty.kind, TypeKind::Select(it) if takes(it))).map(|ty| ty.id)
}

fn type_names(rules: &Rules, id: TypeId) -> Vec<String> {
    qualified(rules, &rules.types[id.index()].schema, &rules.schema.defined_type(id).name)
}

/// The name in the schema that declares it, and in the one that imports all others.
fn qualified(rules: &Rules, schema: &str, name: &str) -> Vec<String> {
    let root = Some(rules.schema.name()).filter(|&root| root != schema);
    [schema].into_iter().chain(root).map(|it| format!("{it}.{name}").to_ascii_uppercase()).collect()
}
