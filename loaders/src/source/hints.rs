//! Tells the user when a flag would get more out of a file.

use crate::file_layer::is_geometry;
use crate::part21::{Record, Value};
use crate::population::{Combination, Fit, Level, Population, UNNAMED};
use std::collections::BTreeMap;
use std::ptr;

const NAMED: usize = 5;

/// An unknown entity that refers to one of these is likely a kind of product, version, view or usage.
const MIM_STRUCTURE: [&str; 5] = [
    "product",
    "product_context",
    "product_definition",
    "product_definition_context",
    "product_definition_formation",
];
const ARM_STRUCTURE: [&str; 4] =
    ["Product", "Product_version", "Product_view_definition", "View_definition_context"];

pub(super) fn for_population(population: &Population<'_>) -> Vec<String> {
    let other = unrecognised_schema(population).or_else(|| other_schema(population));
    let hints = [other, unused_schema(population), unmapped(population)];
    hints.into_iter().flatten().collect()
}

fn unrecognised_schema(population: &Population<'_>) -> Option<String> {
    let is_product = |it: &&Combination<'_>| {
        let names = ["PRODUCT", "PRDCT", "PART", "PRODUCT_AS_INDIVIDUAL", "OBSERVED_ENVIRONMENT"];
        it.level == Level::Other && it.parts.iter().any(|part| names.contains(&&*part.name))
    };
    let product = population.combinations().iter().find(is_product);
    let product = product.filter(|_| population.schemas().level.is_none())?;
    let count = population.instance(product.first).records().next()?.parameters().len();
    let level = match Level::apparent(population.exchange()) {
        Level::Other if count == 4 => Level::Mim,
        Level::Other if count == 3 => Level::Arm,
        Level::Other => return None,
        level => level,
    };
    Some(format!(
        "{}, so its instances are not mapped and no question sees \
         them; they look like STEP products, and ``level: {level}`` would map them",
        not_step(product)
    ))
}

fn other_schema(population: &Population<'_>) -> Option<String> {
    let other = population.combinations().iter().find(|it| it.level == Level::Other);
    let other = other.filter(|_| population.schemas().level.is_none())?;
    Some(format!("{}: its instances are in the file layer only", not_step(other)))
}

fn not_step(combination: &Combination<'_>) -> String {
    match combination.schema_name.as_str() {
        UNNAMED => "the file names no schema".into(),
        name => format!("{} is not known as a STEP schema", name.escape_debug()),
    }
}

fn unused_schema(population: &Population<'_>) -> Option<String> {
    let given = population.schemas().given.filter(|_| !population.is_empty())?;
    let mut parts = population.combinations().iter().flat_map(|combination| &combination.parts);
    let is_used = parts.any(|part| part.declared.is_some_and(|(schema, _)| ptr::eq(schema, given)));
    (!is_used).then(|| format!("the schema {} is not this file's, and was not used", given.name()))
}

fn unmapped(population: &Population<'_>) -> Option<String> {
    let mut counts = BTreeMap::<String, usize>::new();
    for combination in population.combinations() {
        if is_unknown_structure(combination, population) {
            *counts.entry(combination.name()).or_default() += combination.count;
        }
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let named = counts.iter().take(NAMED).map(|(name, count)| format!("{count} {name}"));
    let list = named.collect::<Vec<_>>().join(", ");
    let more = match counts.len() {
        0 => return None,
        1..=NAMED => String::new(),
        all => format!(" and {} more entities", all - NAMED),
    };
    Some(format!(
        "not mapped, because no schema at hand knows them, though they refer to products, versions \
         or views: {list}{more}; ``schema`` with the file's long form would help"
    ))
}

fn is_unknown_structure(combination: &Combination<'_>, population: &Population<'_>) -> bool {
    let Some(schema) = population.schemas().of(combination.level) else { return false };
    if combination.parts.iter().any(|part| part.fit != Fit::Unknown) || is_geometry(combination) {
        return false;
    }
    let names = if combination.level == Level::Mim { &MIM_STRUCTURE[..] } else { &ARM_STRUCTURE };
    let refers_to = |value: Value<'_>, names: &[&str]| {
        population.target(value).is_some_and(|target| {
            let mut entities = names.iter().filter_map(|name| schema.find_entity(name));
            population.combination(target).level == combination.level
                && entities.any(|entity| population.is_a(target, entity.id))
        })
    };
    // Assignments hold products in a set; of the structure, only a product has one, of contexts.
    let mut values = population.instance(combination.first).records().flat_map(Record::parameters);
    values.any(|value| {
        refers_to(value, names) || value.members().any(|it| refers_to(it, &["product_context"]))
    })
}
