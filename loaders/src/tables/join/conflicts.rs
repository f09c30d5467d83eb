//! Where a table says something else than the store: of an item's design, a place's parent or the
//! versions that there are.

use super::lookup::{Lookup, Matches, Mentions, Store, of_family};
use crate::tables::error::StoreError;
use crate::tables::known::Family;
use crate::tables::report::{listed, quoted};
use crate::tables::things::Mention;
use std::collections::{BTreeMap, BTreeSet};

/// The two ways to say what an individual `?key` is made from.
const DESIGN_LINKS: [&str; 2] = [
    "?link arm:Product_design_to_individual.individual_product ?key . \
     ?link arm:Product_design_to_individual.product_design ?design .",
    "?made arm:Product_version.of_product ?key . \
     ?link arm:Product_design_version_to_individual.individual_product ?made . \
     ?link arm:Product_design_version_to_individual.product_design_version ?version . \
     ?version sg:product ?design .",
];

/// For each of these individuals, the ids of the designs that sources other than `source` give it.
pub fn stored_designs(
    store: &Store<'_>,
    source: &str,
    iris: &[&str],
) -> Result<BTreeMap<String, BTreeSet<String>>, StoreError> {
    let lookup = Lookup { store, source };
    let mut designs = BTreeMap::<_, BTreeSet<_>>::new();
    for link in DESIGN_LINKS {
        let pattern = format!("{link} ?design sg:id ?id {}", lookup.by_others("?link"));
        for (iri, ids) in lookup.rows(iris.iter().map(|it| format!("<{it}>")), ["?id"], &pattern)? {
            designs.entry(iri).or_default().extend(ids.into_iter().flatten());
        }
    }
    Ok(designs)
}

/// Why a serial number that has the `earlier` designs cannot have the `new` ones. The serial
/// numbers of two designs may well be the same, and the items' histories must not merge.
pub fn design_conflict(earlier: &BTreeSet<String>, new: &BTreeSet<String>) -> Option<String> {
    earlier.is_disjoint(new).then(|| {
        format!(
            "is already an individual of {}, so it cannot be one of {} too; if it is another item, \
         give it another id or its file a `namespace`; if the earlier source is wrong, remove or \
         `replace` that",
            listed(earlier),
            listed(new)
        )
    })
}

/// Bars each stored individual that the table makes from another design.
pub fn bar_other_designs(
    mentions: &Mentions,
    matches: &mut Matches,
    lookup: &Lookup<'_>,
) -> Result<(), StoreError> {
    let items = stored(mentions, matches, Family::Product, |it| it.design.is_some());
    let iris: Vec<_> = items.iter().map(|(.., iri)| *iri).collect();
    let designs = stored_designs(lookup.store, lookup.source, &iris)?;
    let barred = items.into_iter().filter_map(|(text, mention, iri)| {
        let design = id(matches, Family::Product, mention.design.as_deref()?).to_owned();
        Some((text.to_owned(), design_conflict(designs.get(iri)?, &[design].into())?))
    });
    for (text, obstacle) in barred.collect::<Vec<_>>() {
        matches.entry((Family::Product, text)).and_modify(|it| it.stored.obstacle = Some(obstacle));
    }
    Ok(())
}

/// A place that is known only by its name, such as "Store 1", may be one of many.
pub fn second_parents(
    mentions: &Mentions,
    matches: &Matches,
    lookup: &Lookup<'_>,
) -> Result<Vec<String>, StoreError> {
    let places = stored(mentions, matches, Family::Location, |it| it.parent.is_some());
    let pattern = format!(
        "?link arm:Location_relationship.related ?key . ?link arm:Location_relationship.relating \
         ?parent . ?key sg:within ?parent FILTER NOT EXISTS {{ ?key sg:alias ?parent }} \
         OPTIONAL {{ ?parent sg:id ?id }} OPTIONAL {{ ?parent arm:Location.name ?name }} {}",
        lookup.by_others("?link")
    );
    let parents = lookup.rows(keys(&places), ["?parent", "?id", "?name"], &pattern)?;
    let warning = |(text, mention, iri): (&str, &Mention, &str)| {
        let (earlier, parent) = (parents.get(iri)?, mention.parent.as_deref()?);
        let own = matches.get(&(Family::Location, parent.to_owned())).map(|found| &found.iri);
        if earlier.iter().any(|[it, _, name]| Some(it) == own || name == parent) {
            return None;
        }
        Some(format!(
            "{} already lies in {}, and is taken to lie in {} too; if these are two places, give \
             each an id in a column 'id', and import with `replace`",
            quoted(text),
            listed(earlier.iter().map(|[_, id, name]| if name.is_empty() { id } else { name })),
            quoted(parent)
        ))
    };
    Ok(places.into_iter().filter_map(warning).collect())
}

/// Versions that the table only refers to, and that are likely mistyped.
pub fn missing_versions(
    mentions: &Mentions,
    matches: &Matches,
    lookup: &Lookup<'_>,
) -> Result<Vec<String>, StoreError> {
    let expects = |mention: &Mention| !mention.expected_versions.is_empty();
    let definitions = stored(mentions, matches, Family::Definition, expects);
    let pattern = "?view sg:product ?key . ?property arm:Assigned_property.described_element ?view . \
                   ?property sg:limit ?limit . ?view sg:version ?version . ?version sg:id ?id";
    let limited = lookup.rows(keys(&definitions), ["?id"], pattern)?;
    let mut warnings = Vec::new();
    for (text, mention, iri) in definitions {
        let known: BTreeSet<_> = limited.get(iri).into_iter().flatten().map(|[id]| id).collect();
        let missing = listed(mention.expected_versions.iter().filter(|id| !known.contains(id)));
        if !known.is_empty() && !missing.is_empty() {
            warnings.push(format!(
                "{} has no version {missing} with limits, only {}; the latest applies until it has",
                quoted(text),
                listed(known)
            ));
        }
    }
    for (text, mention, _) in stored(mentions, matches, Family::Product, expects) {
        let known = &matches[&(Family::Product, text.to_owned())].stored.versions;
        let missing =
            listed(mention.expected_versions.iter().filter(|id| !known.contains_key(*id)));
        if !known.is_empty() && !missing.is_empty() {
            warnings.push(format!(
                "{} has no version {missing}, only {}, so those limits hold for no item yet",
                quoted(text),
                listed(known.keys())
            ));
        }
    }
    Ok(warnings)
}

/// The text, the mention and the IRI of each stored thing that is `wanted`.
fn stored<'a>(
    mentions: &'a Mentions,
    matches: &'a Matches,
    family: Family,
    wanted: impl Fn(&Mention) -> bool,
) -> Vec<(&'a str, &'a Mention, &'a str)> {
    let wanted = of_family(mentions, family).filter(|(_, mention)| wanted(mention));
    let found = |(text, mention): (&'a str, _)| {
        Some((text, mention, &*matches.get(&(family, text.to_owned()))?.iri))
    };
    wanted.filter_map(found).collect()
}

fn keys(things: &[(&str, &Mention, &str)]) -> impl Iterator<Item = String> {
    things.iter().map(|(.., iri)| format!("<{iri}>"))
}

/// The id of the thing that a text of the table stands for.
fn id<'a>(matches: &'a Matches, family: Family, text: &'a str) -> &'a str {
    matches.get(&(family, text.to_owned())).and_then(|it| it.stored.id.as_deref()).unwrap_or(text)
}
