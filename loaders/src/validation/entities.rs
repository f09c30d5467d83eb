//! Faults in the entities that an instance names. They are the same for its whole combination.

use super::{Check, Findings};
use crate::part21::Record;
use crate::population::{Combination, Fit, Level, Part, Population};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use stepgraph_ontology::schema::{Entity, Schema};

pub(super) fn breaches(
    population: &Population<'_>,
    combination: &Combination<'_>,
) -> Vec<(Check, String)> {
    let parts = &combination.parts;
    let mut breaches: Vec<_> = population.parts(combination.first).filter_map(count).collect();
    let mut named = FxHashSet::default();
    for part in parts.iter().filter(|part| !named.insert(part.name.as_str())) {
        breaches.push((Check::ComplexInstance, format!("{} is listed twice", part.name)));
    }
    let Some((schema, _)) = parts.iter().find_map(|part| part.declared) else { return breaches };
    let known: Vec<_> =
        named.iter().filter_map(|name| Some(schema.find_entity(name)?.id)).collect();
    let mut ids = schema.ancestors_of(&known);
    ids.sort_unstable();
    let is_all_known = known.len() == named.len();
    let is_as_declared = parts.iter().all(|part| part.fit != Fit::Alternative);
    for entity in ids.iter().map(|&id| schema.entity(id)) {
        let name = keyword(entity);
        if entity.is_abstract && is_all_known && !entity.subtypes.iter().any(|id| ids.contains(id))
        {
            let message = format!("{name} is abstract: only its subtypes have instances");
            breaches.push((Check::AbstractEntity, message));
        }
        if !combination.is_complex {
            continue;
        }
        // Editions differ in supertypes that have no attributes, and nothing is lost without one.
        if is_as_declared && !entity.attributes.is_empty() && !named.contains(name.as_str()) {
            let message = format!("the complex instance lacks the part for its supertype {name}");
            breaches.push((Check::ComplexInstance, message));
        }
        for (a, b) in entity.one_of.iter().filter_map(|one_of| one_of.clash(&ids)) {
            let (a, b) = (keyword(schema.entity(a)), keyword(schema.entity(b)));
            breaches.push((Check::Oneof, format!("{a} and {b} exclude each other (ONEOF)")));
        }
    }
    breaches
}

fn keyword(entity: &Entity) -> String {
    entity.name.to_ascii_uppercase()
}

fn count((part, record): (&Part<'_>, Record<'_>)) -> Option<(Check, String)> {
    let (Part { name, expected, .. }, found) = (part, record.parameters().len());
    let plural = if *expected == 1 { "" } else { "s" };
    let message = || format!("{name}: expected {expected} parameter{plural}, found {found}");
    matches!(part.fit, Fit::Wrong | Fit::Partial).then(|| (Check::ParameterCount, message()))
}

/// One finding for each entity that the schema lacks, at its first instance.
pub(super) fn unknown(population: &Population<'_>, findings: &mut Findings) {
    let mut found: Vec<(String, usize, usize)> = Vec::new();
    let mut places = FxHashMap::default();
    for combination in population.combinations() {
        let given = given_for(population, combination);
        let messages = combination.parts.iter().filter_map(|part| lack(part, combination, given));
        for message in messages.collect::<BTreeSet<_>>() {
            let place = *places.entry(message).or_insert_with_key(|message| {
                found.push((message.clone(), combination.first, 0));
                found.len() - 1
            });
            found[place].2 += combination.count;
        }
    }
    for (message, first, count) in found {
        let others = if count > 1 { format!(" ({count} instances)") } else { String::new() };
        let warning = || population.instance(first).warning(message + &others);
        findings.add(Check::UnknownEntity, warning);
    }
}

/// The user's schema, unless it is for another level than the combination's.
fn given_for<'a>(population: &Population<'a>, combination: &Combination<'_>) -> Option<&'a Schema> {
    population.schemas().given.filter(|given| given.family() == combination.level.family())
}

fn lack(part: &Part<'_>, combination: &Combination<'_>, given: Option<&Schema>) -> Option<String> {
    let name = &part.name;
    match given {
        // Part 21 lets partners agree on entities of their own.
        _ if name.starts_with('!') => None,
        Some(given) => (given.find_entity(name).is_none())
            .then(|| format!("unknown entity {name}: it is not in {}", given.name())),
        None if part.declared.is_some() => None,
        None if combination.level == Level::Other => Some(format!(
            "the schema {} is unknown, so its entities are not checked; give it with `schema`",
            combination.schema_name
        )),
        None => Some(format!(
            "unknown entity {name}: it is not built in; if the file's schema has it, give that \
             with `schema`"
        )),
    }
}
