//! Warns of what the user probably meant to join, and what will not.

use super::lookup::{FAMILIES, Lookup, Matches, Mentions, of_family};
use super::{conflicts, likeness};
use crate::tables::error::StoreError;
use crate::tables::known::Family;
use crate::tables::report::{listed, quoted};
use std::collections::BTreeSet;
use stepgraph_ontology::{iri, quantity};

const PROPERTIES: &str = "?view sg:product ?owner . ?property \
    arm:Assigned_property.described_element ?view ; arm:Assigned_property.name ?name .";
const LINK: &str = "arm:Observed_environment_to_definition";

/// Also adds to `notes` the readings that meet limits of another name.
pub fn warnings(
    mentions: &Mentions,
    matches: &Matches,
    lookup: &Lookup<'_>,
    notes: &mut Vec<String>,
) -> Result<Vec<String>, StoreError> {
    let mut warnings = likeness::warnings(mentions, matches, lookup)?;
    warnings.extend(conflicts::second_parents(mentions, matches, lookup)?);
    warnings.extend(conflicts::missing_versions(mentions, matches, lookup)?);
    for family in FAMILIES {
        warnings.extend(namesakes(family, mentions, matches, lookup)?);
    }
    warnings.extend(readings_and_limits(mentions, matches, lookup, notes)?);
    Ok(warnings)
}

/// New things for which the store has something of the same name, that they do not join.
fn namesakes(
    family: Family,
    mentions: &Mentions,
    matches: &Matches,
    lookup: &Lookup<'_>,
) -> Result<Vec<String>, StoreError> {
    let new = || {
        of_family(mentions, family)
            .filter(|(text, _)| !matches.contains_key(&(family, (*text).to_owned())))
    };
    let mut warnings = Vec::new();
    let texts: Vec<_> =
        new().map(|(text, _)| text).filter(|_| lookup.store.namespace.is_none()).collect();
    let mut called = lookup.called(family, &texts)?;
    called.retain(|_, things| !things.is_empty());
    if !called.is_empty() {
        let spaces = format!("{}ns/", lookup.store.base);
        let mut iris = called.values().flat_map(|things| things.keys());
        let remedy = match iris.find_map(|iri| iri.strip_prefix(&spaces)?.split('/').next()) {
            Some(namespace) => format!("`namespace: {}`", quoted(&iri::key(namespace))),
            None => "their ids".to_owned(),
        };
        let (names, things) = (listed(called.keys()), family.plural());
        warnings
            .push(format!("stored {things} are called {names} too; to mean those, give {remedy}"));
    }
    // Items are named after their designs, which is no sign of a mistake.
    let names = of_family(mentions, family).filter(|_| family != Family::Product);
    let names: Vec<_> =
        names.filter_map(|(id, it)| it.name.as_deref().filter(|name| *name != id)).collect();
    let earlier = listed(lookup.by_id(family, &names)?.keys());
    if !earlier.is_empty() {
        warnings.push(format!(
            "an earlier source made {} of its own for {earlier}; if they are the same, import that \
             source again with `replace`",
            family.plural()
        ));
    }
    Ok(warnings)
}

/// A reading is checked against limits of its own or a usual name. Any other case must be reported.
fn readings_and_limits(
    mentions: &Mentions,
    matches: &Matches,
    lookup: &Lookup<'_>,
    notes: &mut Vec<String>,
) -> Result<Vec<String>, StoreError> {
    let iri = |text: &str| matches.get(&(Family::Definition, text.to_owned())).map(|it| &it.iri);
    let iris = || {
        of_family(mentions, Family::Definition)
            .filter_map(|(text, _)| Some(format!("<{}>", iri(text)?)))
    };
    let pattern = format!(
        "{} ?property sg:limit ?limit . ?view sg:id ?id ; sg:version ?version . \
         ?version sg:id ?of {}",
        PROPERTIES.replace("?owner", "?key"),
        lookup.by_others("?property")
    );
    let limited = lookup.rows(iris(), ["?of", "?id", "?name"], &pattern)?;
    let pattern = format!(
        "?link {LINK}.defined_environment ?key ; {LINK}.observed_environment ?owner . {PROPERTIES}"
    );
    let has_limits = mentions.values().any(|mention| !mention.limits.is_empty());
    let observed = lookup.rows(iris().filter(|_| has_limits), ["?name"], &pattern)?;
    let mut warnings = Vec::new();
    for (text, mention) in of_family(mentions, Family::Definition) {
        let stored = || iri(text).and_then(|iri| limited.get(iri)).into_iter().flatten();
        let earlier = iri(text).and_then(|iri| observed.get(iri)).into_iter().flatten();
        let linked = of_family(mentions, Family::Environment)
            .filter(|(_, it)| it.definitions.contains(text));
        let read: BTreeSet<_> =
            earlier.flatten().chain(linked.flat_map(|(_, it)| &it.properties)).collect();
        let limits: BTreeSet<_> = stored()
            .map(|[.., name]| name)
            .chain(&mention.properties)
            .map(String::as_str)
            .collect();
        let definition = quoted(text);
        let is_given = |[version, view, name]: &&[String; 3]| {
            mention.limits.contains(&[version.clone(), view.clone(), name.trim().to_lowercase()])
        };
        let again =
            listed(stored().filter(is_given).map(|[.., name]| name).collect::<BTreeSet<_>>());
        if !again.is_empty() {
            warnings.push(format!(
                "another source gives {definition} limits for {again} too, and both apply; to \
                 supersede them, replace that source or give `set: version=ID`"
            ));
        }
        let met = |name: &str| quantity::limit_for(name, limits.iter().copied());
        let used: BTreeSet<_> = read.iter().flat_map(|name| met(name)).collect();
        for limit in &used {
            let is_other =
                |name: &&&String| name.trim().to_lowercase() != limit.trim().to_lowercase();
            let names =
                listed(read.iter().filter(is_other).filter(|name| met(name).contains(limit)));
            if !names.is_empty() {
                let limit = quoted(limit);
                notes.push(format!("readings of {names} meet the limits of {definition} for {limit}, by a usual name"));
            }
        }
        let unchecked = listed(read.iter().filter(|name| met(name).is_empty()));
        let unused = listed(limits.difference(&used));
        if limits.is_empty() && !read.is_empty() {
            warnings.push(format!(
                "{definition} has no limits yet; `stepgraph import limits` adds them"
            ));
        } else if !unchecked.is_empty() && !unused.is_empty() {
            warnings.push(format!(
                "readings of {unchecked} are not checked: {definition} has limits for {unused}, \
                 and the names must agree; `column: HEADER=PROPERTY` renames a log's column"
            ));
        }
    }
    Ok(warnings)
}
