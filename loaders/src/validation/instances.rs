//! A file's instances as the evaluator takes them.

use crate::part21::{self, Instance};
use crate::population::{Combination, Fit, Population};
use std::ptr;
use stepgraph_ontology::evaluate::{Instances, Value};
use stepgraph_ontology::express::Rules;
use stepgraph_ontology::schema::{Parameter, Schema};

/// How the instances of one combination are read.
struct Reading {
    kind: usize,
    /// Each attribute, with its place among the values of all records if it can be told.
    places: Vec<(Parameter, Option<usize>)>,
    /// Whether some written values belong to no attribute.
    has_strays: bool,
}

/// The instances, and the indexes of those whose entities the schema lacks.
pub(super) fn of(population: &Population<'_>, rules: &Rules) -> (Instances, Vec<usize>) {
    let (mut instances, mut foreign) = (Instances::default(), Vec::new());
    let Some(schema) = population.schemas().given else { return (instances, foreign) };
    let combinations = population.combinations().iter();
    let readings: Vec<_> =
        combinations.map(|it| reading(population, it, schema, rules, &mut instances)).collect();
    let mut written = Vec::new();
    for instance in population.exchange().instances() {
        let (index, number) = (instance.index(), instance.number());
        let reading = readings[population.combination_id(index)].as_ref();
        written.clear();
        written.extend(instance.records().flat_map(part21::Record::parameters));
        let values = reading.iter().flat_map(|it| &it.places).map(|(parameter, place)| {
            match place.and_then(|place| written.get(place)) {
                // No rule reads this, since the schema derives it.
                _ if parameter.derived => Value::Indeterminate,
                Some(&value) => convert(population, schema, instance, value),
                None => {
                    unreadable(format!("#{number} gives no `{}` that can be read", parameter.name))
                }
            }
        });
        instances.add(number, reading.map(|it| it.kind), values);
        // Part 21 lets partners agree on entities of their own, which are no part of the schema.
        let is_private =
            population.combination(index).parts.iter().all(|it| it.name.starts_with('!'));
        if !is_private && reading.is_none_or(|it| it.has_strays) {
            foreign.extend(reading.is_none().then_some(index));
            instance.for_each_reference(|number| {
                population
                    .index_of(number)
                    .into_iter()
                    .for_each(|it| instances.add_unclear_reference(it));
            });
        }
    }
    (instances, foreign)
}

fn reading(
    population: &Population<'_>,
    combination: &Combination<'_>,
    schema: &Schema,
    rules: &Rules,
    instances: &mut Instances,
) -> Option<Reading> {
    let (mut entities, mut written, mut start) = (Vec::new(), Vec::new(), 0);
    for (part, record) in population.parts(combination.first) {
        if !part.name.starts_with('!') {
            entities.push(part.declared.filter(|(declarer, _)| ptr::eq(*declarer, schema))?.1.id);
            written.extend(part.parameters.iter().map(|it| it.attribute).zip(start..));
        }
        start += record.parameters().len();
    }
    let place = |parameter: Parameter| {
        let place = written.iter().find(|(attribute, _)| *attribute == parameter.attribute);
        (parameter, place.map(|&(_, place)| place))
    };
    (!entities.is_empty()).then(|| Reading {
        kind: instances.add_kind(rules, &entities),
        places: schema.parameters_of(&entities).into_iter().map(place).collect(),
        has_strays: combination.parts.iter().any(|part| part.fit == Fit::Wrong),
    })
}

fn unreadable(cause: String) -> Value {
    Value::Unreadable(cause.into())
}

fn convert(
    population: &Population<'_>,
    schema: &Schema,
    owner: Instance<'_>,
    value: part21::Value<'_>,
) -> Value {
    let lacking =
        |what: &str| unreadable(format!("#{} has {value:.40}, which {what}", owner.number()));
    match value {
        part21::Value::Unset => Value::Indeterminate,
        part21::Value::Integer(number) => Value::Integer(number, None),
        part21::Value::Real(number) => Value::Real(number, None),
        part21::Value::Text(text) => Value::Text(text.into(), None),
        part21::Value::Enumeration(item) => Value::Item(item.into(), None),
        part21::Value::Binary(digits) => Value::Binary(bits(digits).into(), None),
        part21::Value::Reference(number) => match population.index_of(number) {
            Some(index) => Value::Instance(index),
            None => lacking("is not in the file"),
        },
        part21::Value::List(list) => {
            Value::written(list.iter().map(|it| convert(population, schema, owner, it)).collect())
        }
        part21::Value::Typed(typed) => match schema.find_type(typed.name()) {
            // Of two type names around a value, the inner is its own and the outer a select.
            Some(_) if matches!(typed.value(), part21::Value::Typed(_)) => {
                convert(population, schema, owner, typed.value())
            }
            Some(ty) => convert(population, schema, owner, typed.value()).tagged(ty.id),
            None => unreadable(format!(
                "#{} has a value of {}, which the schema lacks",
                owner.number(),
                typed.name()
            )),
        },
        part21::Value::Derived => lacking("the schema does not derive"),
        part21::Value::Resource(_) | part21::Value::Name(_) => lacking("is not in the file"),
    }
}

/// The first digit says how many of the leading bits are padding.
fn bits(digits: &str) -> String {
    let mut digits = digits.chars().filter_map(|digit| digit.to_digit(16));
    let padding = digits.next().unwrap_or(0) as usize;
    let bits = digits.flat_map(|digit| {
        (0..4).rev().map(move |bit| if digit >> bit & 1 == 1 { '1' } else { '0' })
    });
    bits.skip(padding).collect()
}
