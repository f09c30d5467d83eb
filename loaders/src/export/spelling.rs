//! Writes drafts as Part 21, with what the schema demands and the ARM does not give left blank.

use super::drafts::{Cell, Draft, DraftId, Drafts};
use crate::arm::{ObjectId, Value};
use crate::mapping::rules::Link;
use crate::part21::{Parameter as Written, Writer};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::io::{self, Write};
use stepgraph_ontology::schema::{EntityId, Parameter, Schema, Select, Shape, Type};

/// The members of a select that say least about a value, for when nothing says more.
const NEUTRAL_TYPES: [&str; 4] =
    ["any_number_value", "any_string_value", "numeric_measure", "descriptive_measure"];

type Layouts = FxHashMap<SmallVec<[EntityId; 2]>, Vec<Parameter>>;

/// The instances that have been written.
pub(super) struct Numbers {
    pub of_objects: FxHashMap<ObjectId, u64>,
    pub last: u64,
}

pub(super) fn write(mut drafts: Drafts, writer: &mut Writer<impl Write>) -> io::Result<Numbers> {
    let layouts = add_blanks(&mut drafts);
    let numbers = number(&drafts);
    let speller = Speller { schema: drafts.schema, numbers: &numbers };
    let mut written = 0;
    for (draft, &number) in drafts.all.iter().zip(&numbers) {
        if number <= written {
            continue;
        }
        written = number;
        let layout = &layouts[&draft.entities];
        let name = |entity: EntityId| drafts.schema.entity(entity).name.as_str();
        let values = |of: Option<EntityId>| -> Vec<Written> {
            let own =
                layout.iter().filter(|it| of.is_none_or(|entity| it.attribute.entity == entity));
            own.map(|parameter| speller.parameter(draft, parameter)).collect()
        };
        if let [entity] = draft.entities[..] {
            writer.instance(number, name(entity), &values(None))?;
        } else {
            let parts = drafts.schema.ancestors_of(&draft.entities).into_iter();
            writer.complex(
                number,
                &parts.map(|it| (name(it), values(Some(it)))).collect::<Vec<_>>(),
            )?;
        }
    }
    let of_objects = drafts.of_objects.iter().map(|(id, draft)| (*id, numbers[draft.index()]));
    Ok(Numbers { of_objects: of_objects.collect(), last: written })
}

/// Gives each mandatory reference that is still unset one blank instance of its entity, such as
/// the context of all products. Returns the parameters of every combination of entities in use.
fn add_blanks(drafts: &mut Drafts) -> Layouts {
    let schema = drafts.schema;
    let mut layouts = Layouts::default();
    let mut blanks = FxHashMap::default();
    let mut next = 0;
    while let Some(draft) = drafts.id(next) {
        let entities = drafts.all[next].entities.clone();
        for parameter in layouts.entry(entities).or_insert_with_key(|it| drafts.parameters_of(it)) {
            let member = match schema.shape(&parameter.ty) {
                Shape::Aggregate(all) if all.min > 0 => schema.shape(&all.element),
                shape => shape,
            };
            if let Shape::Entity(entity) = member
                && !(parameter.optional || parameter.derived)
                && drafts.instance(draft, parameter.attribute).is_none()
            {
                let blank = *blanks.entry(entity).or_insert_with(|| drafts.add());
                drafts.also(blank, entity);
                drafts.put(draft, &Link::to(parameter.attribute), Cell::Instance(blank));
            }
        }
        next += 1;
    }
    layouts
}

/// Numbers the drafts from 1. Equal incidental ones get the number of the first.
fn number(drafts: &Drafts) -> Vec<u64> {
    let mut known = FxHashMap::default();
    let mut last = 0;
    let number = |draft: &Draft| {
        let mut next = || {
            last += 1;
            last
        };
        if draft.incidental {
            *known.entry(format!("{draft:?}")).or_insert_with(next)
        } else {
            next()
        }
    };
    drafts.all.iter().map(number).collect()
}

struct Speller<'a> {
    schema: &'a Schema,
    numbers: &'a [u64],
}

impl Speller<'_> {
    fn parameter(&self, draft: &Draft, parameter: &Parameter) -> Written {
        let own = draft.cells.iter().filter(|(attribute, _)| *attribute == parameter.attribute);
        let cells: Vec<&Cell> = own.map(|(_, cell)| cell).collect();
        if parameter.derived {
            return Written::Derived;
        }
        if cells.is_empty() && parameter.optional {
            return Written::Unset;
        }
        let named =
            draft.type_names.iter().find(|(attribute, _)| *attribute == parameter.attribute);
        match named.and_then(|(_, name)| self.schema.find_type(name)) {
            Some(defined) => {
                Written::typed(&defined.name, self.value(&cells, &Type::Defined(defined.id)))
            }
            None => self.value(&cells, &parameter.ty),
        }
    }

    fn value(&self, cells: &[&Cell], ty: &Type) -> Written {
        match (self.schema.shape(ty), cells.first()) {
            (Shape::Aggregate(all), _) => {
                let mut seen = FxHashSet::<DraftId>::default();
                let is_new = |cell: &&&Cell| match cell {
                    Cell::Instance(target) if all.unique => seen.insert(*target),
                    _ => true,
                };
                let members =
                    cells.iter().filter(is_new).map(|&cell| self.value(&[cell], &all.element));
                Written::List(members.collect())
            }
            (_, Some(Cell::Instance(target))) => Written::Reference(self.numbers[target.index()]),
            (Shape::Select(select), Some(Cell::Plain(value))) => self.in_select(select, value),
            (shape, Some(Cell::Plain(value))) => plain(value, shape),
            (Shape::String, None) => "".into(),
            (_, None) => Written::Unset,
        }
    }

    fn in_select(&self, select: &Select, value: &Value) -> Written {
        let suits = |ty: &Type| match self.schema.shape(ty) {
            Shape::String => value.text().is_some(),
            Shape::Real | Shape::Number => value.number().is_some(),
            _ => false,
        };
        let types = select.types.iter().map(|&id| self.schema.defined_type(id));
        let is_neutral = |name: &str| NEUTRAL_TYPES.iter().any(|it| it.eq_ignore_ascii_case(name));
        let chosen =
            types.filter(|it| suits(&Type::Defined(it.id))).min_by_key(|it| !is_neutral(&it.name));
        let bare = plain(value, Shape::Generic);
        chosen.map_or(bare.clone(), |defined| Written::typed(&defined.name, bare))
    }
}

fn plain(value: &Value, shape: Shape) -> Written {
    match (value, shape) {
        (Value::Text(item), Shape::Enumeration(items)) if items.contains(item) => {
            Written::Enumeration(item.clone())
        }
        (Value::Text(text), _) => Written::Text(text.clone()),
        (Value::Integer(number), Shape::Real) => Written::Real(*number as f64),
        (Value::Integer(number), _) => Written::Integer(*number),
        (Value::Real(number), _) => Written::Real(*number),
        (Value::Boolean(truth), _) => Written::Enumeration(if *truth { "T" } else { "F" }.into()),
        (Value::Time(_) | Value::Object(_), _) => Written::Unset,
    }
}
