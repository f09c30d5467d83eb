//! Works out the meaning of a combination, the first time that it is met.

use super::combination::Slot;
use super::layouts::{self, Declared, Whole};
use super::{Combination, Fit, Level, Part, Schemas, edition, level};
use crate::part21::{Exchange, Instance, Record};
use std::borrow::Cow;
use std::ptr;
use stepgraph_ontology::builtin;
use stepgraph_ontology::schema::{AttributeId, Entity, EntityId, Parameter, Schema};

/// The schema name of a file that gives none.
pub(crate) const UNNAMED: &str = "UNNAMED";

/// The schemas of one DATA section.
pub(super) struct Binder<'a> {
    level: Level,
    schema_name: String,
    /// The user's schema, or else the current edition's if the file is written in that.
    given: Option<&'a Schema>,
    built_in: Option<&'a Schema>,
}

impl<'a> Binder<'a> {
    pub fn new(names: &[&str], exchange: &Exchange, schemas: &Schemas<'a>) -> Self {
        let names: Vec<String> = names.iter().map(|name| name.to_uppercase()).collect();
        let mut levels = names.iter().map(|name| (Level::of(name, exchange, schemas), name));
        let step = levels.find(|(level, _)| *level != Level::Other);
        let level = schemas.level.or(step.map(|(level, _)| level)).unwrap_or(Level::Other);
        let name = step.map(|(_, name)| name).or(names.first()).filter(|name| !name.is_empty());
        let given = schemas.given.filter(|given| {
            let is_for = |name: &str| level::is_named(given, name);
            let is_for_another_section = || exchange.schemas().into_iter().any(is_for);
            names.iter().any(|name| is_for(name))
                || given.family() == level.family()
                    && (level != Level::Other || !is_for_another_section())
        });
        let is_current = || level == Level::Arm && edition::is_current_edition(exchange);
        let given = given.or_else(|| is_current().then(builtin::current_arm));
        let schema_name = name.map_or(UNNAMED, String::as_str).to_owned();
        Self { level, schema_name, given, built_in: schemas.of(level) }
    }

    pub fn bind(&self, instance: Instance<'_>) -> Combination<'a> {
        let names: Vec<String> = instance.records().map(|r| self.long_name(r.name())).collect();
        let whole = instance.is_complex().then(|| Whole::new(&names));
        let schemas = [self.given, self.built_in].into_iter().flatten();
        let inherited: Vec<_> = schemas.map(|schema| (schema, inherited(schema, &names))).collect();
        let part = |(name, record): (String, Record<'_>)| {
            let found =
                inherited.iter().find_map(|(s, all)| Some((*s, s.find_entity(&name)?, all)));
            let Some((schema, entity, all)) = found else {
                return Part {
                    name,
                    declared: None,
                    fit: Fit::Unknown,
                    expected: 0,
                    parameters: vec![],
                };
            };
            let is_listed = |p: &&Parameter| whole.is_none() || p.attribute.entity == entity.id;
            let parameters: Vec<_> = all.iter().filter(is_listed).cloned().collect();
            let (expected, declared) = (parameters.len(), Declared { schema, entity, parameters });
            let (fit, parameters) = match &whole {
                Some(whole) => declared.partial_layout(self.level, record.into(), whole),
                None => declared.simple_layout(self.level, record.into()),
            };
            Part { name, declared: Some((schema, entity)), fit, expected, parameters }
        };
        let mut combination = Combination {
            level: self.level,
            schema_name: self.schema_name.clone(),
            is_complex: instance.is_complex(),
            parts: names.into_iter().zip(instance.records()).map(part).collect(),
            entities: Vec::new(),
            first: instance.index(),
            count: 0,
            slots: Vec::new(),
        };
        if let Some(built_in) = self.built_in {
            combination.entities = entities(&combination.parts, built_in);
            combination.slots = slots(&combination.parts, instance, built_in);
        }
        combination
    }

    fn long_name(&self, written: &str) -> String {
        let mut schemas = [self.given, self.built_in].into_iter().flatten();
        let may_be_short =
            self.level == Level::Mim && schemas.all(|schema| schema.find_entity(written).is_none());
        may_be_short.then(|| builtin::long_name(written)).flatten().unwrap_or(written).to_owned()
    }
}

/// The parameters of an instance of all the named entities that the schema has.
fn inherited<'a>(schema: &'a Schema, names: &[String]) -> Cow<'a, [Parameter]> {
    let entities = names.iter().filter_map(|name| schema.find_entity(name));
    match entities.map(|entity| entity.id).collect::<Vec<_>>()[..] {
        [only] => Cow::Borrowed(&schema.entity(only).parameters),
        ref several => Cow::Owned(schema.parameters_of(several)),
    }
}

/// A part's entity and its supertypes, nearest first, each with its namesake in `built_in`.
fn namesakes<'a>(
    part: &Part<'a>,
    built_in: &'a Schema,
) -> impl Iterator<Item = (&'a Entity, &'a Entity)> {
    part.declared.into_iter().flat_map(move |(schema, entity)| {
        let ancestors = entity.ancestors.iter().rev().map(|&id| schema.entity(id));
        ancestors.filter_map(move |own| match ptr::eq(schema, built_in) {
            true => Some((own, own)),
            false => Some((own, built_in.find_entity(&own.name)?)),
        })
    })
}

fn entities(parts: &[Part<'_>], built_in: &Schema) -> Vec<EntityId> {
    let named = parts.iter().flat_map(|part| namesakes(part, built_in)).map(|pair| pair.1.id);
    let mut entities = built_in.ancestors_of(&named.collect::<Vec<_>>());
    let is_named_unit = |part: &Part<'_>| {
        layouts::is_named_or_derived_unit(&part.name)
            && (part.fit == Fit::Alternative
                || !namesakes(part, built_in).any(|(own, _)| is_called(own, "derived_unit")))
    };
    if parts.iter().any(is_named_unit) {
        entities.retain(|&id| !is_called(built_in.entity(id), "derived_unit"));
        let named_unit = built_in.find_entity("named_unit").map(|entity| entity.id);
        entities.extend(named_unit.filter(|id| !entities.contains(id)));
    }
    entities
}

fn is_called(entity: &Entity, name: &str) -> bool {
    entity.name.eq_ignore_ascii_case(name)
}

fn slots(parts: &[Part<'_>], instance: Instance<'_>, built_in: &Schema) -> Vec<Slot> {
    let mut slots = Vec::new();
    for (at, (part, record)) in parts.iter().zip(instance.records()).enumerate() {
        let is_built_in = part.declared.is_some_and(|(schema, _)| ptr::eq(schema, built_in));
        let has_repeat = part.fit == Fit::Alternative && !part.parameters.is_empty();
        let count = if has_repeat { record.parameters().len() } else { part.parameters.len() };
        for position in 0..count {
            let parameter = &part.parameters[position.min(part.parameters.len() - 1)];
            let attribute = match is_built_in {
                true => Some(parameter.attribute),
                false => translate(parameter, part, built_in),
            };
            slots.extend(attribute.map(|attribute| Slot { attribute, part: at, position }));
        }
    }
    slots
}

/// The built-in attribute for one of a user's schema. Editions rename attributes and move them
/// between supertypes, so the declaring entity's name is tried, then the name, then the position.
fn translate(parameter: &Parameter, part: &Part<'_>, built_in: &Schema) -> Option<AttributeId> {
    let declarer = &part.declared?.0.entity(parameter.attribute.entity).name;
    let same = built_in.find_entity(declarer).and_then(|entity| {
        let mut own = entity.parameters.iter().filter(|p| p.attribute.entity == entity.id);
        own.find(|p| p.is_named(&parameter.name))
    });
    let similar = || {
        namesakes(part, built_in).find_map(|(own, namesake)| {
            let position =
                own.parameters.iter().position(|p| p.attribute == parameter.attribute)?;
            namesake.parameter(&parameter.name).or_else(|| {
                let at_place = namesake.parameters.get(position)?;
                let is_same_size = own.parameters.len() == namesake.parameters.len();
                (is_same_size && own.parameter(&at_place.name).is_none()).then_some(at_place)
            })
        })
    };
    same.or_else(similar).map(|found| found.attribute)
}
