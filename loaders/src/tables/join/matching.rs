//! Finds in a store the things that a table names, once, at the time of the import.

use super::lookup::{FAMILIES, Found, Lookup, Matches, Mentions, Store, of_family};
use super::{advice, conflicts};
use crate::tables::error::{JoinError, StoreError};
use crate::tables::known::{Family, Known, Sort, Stored};
use crate::tables::options::Options;
use crate::tables::read::{Parsed, Table};
use crate::tables::report::{counted, listed};
use crate::tables::things::Mention;
use std::collections::BTreeMap;
use stepgraph_ontology::text::{nfc, other_forms};

/// Reads a table as [`read`](crate::tables::read) will once it is stored as the source `name`.
///
/// Names in place of ids, and the versions and views that rows belong to, depend on the store. They
/// are recorded in `options`, so that the source means the same whatever happens to the store
/// later. The report also says what is new, and which readings and limits will not meet.
pub fn join(parsed: Parsed, options: &mut Options, store: &Store<'_>) -> Result<Table, JoinError> {
    let name = &parsed.name;
    let lookup = Lookup { store, source: name };
    options.known.clear();
    let (mut mentions, mut table) = parsed.finish(options);
    let matches = loop {
        let matches = find_all(&mentions, &lookup).map_err(JoinError::Store)?;
        let known = to_record(&mentions, &matches);
        if known == options.known {
            break matches;
        }
        options.known = known;
        let (asked, outcome) = parsed.finish(options);
        table = outcome;
        // What the store says may let a row get further than before, and so name more things.
        let count = mentions.len();
        mentions.extend(asked);
        if mentions.len() == count {
            break matches;
        }
    };
    let mut table = table.map_err(JoinError::Refused)?;
    let report = &mut table.report;
    report.new_ids = mentions.keys().filter(|it| !matches.contains_key(it)).cloned().collect();
    report.notes.extend(creation_notes(&mentions, &matches));
    let warnings = advice::warnings(&mentions, &matches, &lookup, &mut report.notes);
    for warning in warnings.map_err(JoinError::Store)? {
        report.warn(name, warning);
    }
    Ok(table)
}

/// Leaves out what the table's text alone leads to, so that the stored options stay small.
fn to_record(mentions: &Mentions, matches: &Matches) -> Known {
    let mut known = Known::new();
    for (key @ (family, text), found) in matches {
        let stored = match found.stored.clone() {
            stored if mentions[key].in_depth => stored,
            Stored { id, obstacle, .. } => Stored { id, obstacle, ..Stored::default() },
        };
        if stored != Stored::default() {
            known.entry(*family).or_default().insert(text.clone(), stored);
        }
    }
    known
}

fn find_all(mentions: &Mentions, lookup: &Lookup<'_>) -> Result<Matches, StoreError> {
    let mut matches = Matches::new();
    for family in FAMILIES {
        let mut found = find(family, &of_family(mentions, family).collect::<Vec<_>>(), lookup)?;
        find_other_forms(family, mentions, &mut found, lookup)?;
        let is_deep = |text: &String| mentions[&(family, text.clone())].in_depth;
        let deep =
            found.iter_mut().filter(|(text, it)| is_deep(text) && it.stored.obstacle.is_none());
        lookup.add_depth(&mut deep.map(|(_, it)| it).collect::<Vec<_>>())?;
        for (text, mut it) in found {
            let is_product = !matches!(family, Family::Location | Family::Class);
            if is_product && it.stored.sort.family() != family && it.stored.obstacle.is_none() {
                let other = it.stored.sort.family().singular();
                it.stored.obstacle = Some(format!(
                    "is the id of a stored {other}; the {} needs another",
                    family.singular()
                ));
            }
            // Of a product that only has versions, one can still say that it is no individual.
            if it.stored.sort == Sort::Plain && !it.stored.versions.is_empty() {
                it.stored.sort = Sort::Design;
            }
            matches.insert((family, text), it);
        }
    }
    conflicts::bar_other_designs(mentions, &mut matches, lookup)?;
    Ok(matches)
}

/// By id, or else by name.
fn find(
    family: Family,
    mentions: &[(&str, &Mention)],
    lookup: &Lookup<'_>,
) -> Result<BTreeMap<String, Found>, StoreError> {
    let mut found = lookup.by_id(family, &mentions.iter().map(|it| it.0).collect::<Vec<_>>())?;
    let open =
        mentions.iter().filter(|(text, mention)| !mention.is_id && !found.contains_key(*text));
    found.extend(lookup.by_name(family, &open.map(|it| it.0).collect::<Vec<_>>())?);
    Ok(found)
}

/// Texts that are equal in NFC stand for one thing, which keeps the id that it had first.
fn find_other_forms(
    family: Family,
    mentions: &Mentions,
    found: &mut BTreeMap<String, Found>,
    lookup: &Lookup<'_>,
) -> Result<(), StoreError> {
    let mut open: Vec<_> = of_family(mentions, family).collect();
    open.retain(|(text, _)| !text.is_ascii() && !found.contains_key(*text));
    let forms: Vec<_> = open.iter().map(|(text, _)| other_forms(text)).collect();
    let asked = forms
        .iter()
        .zip(&open)
        .flat_map(|(forms, (_, mention))| forms.iter().map(|it| (it.as_str(), *mention)));
    let stored = find(family, &asked.collect::<Vec<_>>(), lookup)?;
    let mut firsts = BTreeMap::new();
    for ((text, _), forms) in open.into_iter().zip(&forms) {
        let (id, mut same) = match forms.iter().find_map(|form| stored.get_key_value(form)) {
            Some((form, same)) => (form.as_str(), same.clone()),
            None => match *firsts.entry(nfc(text)).or_insert(text) {
                first if first == text => continue,
                first => {
                    let mut sorts = [Sort::Environment, Sort::Definition].into_iter();
                    let sort = sorts.find(|sort| sort.family() == family).unwrap_or_default();
                    let stored = Stored { sort, ..Stored::default() };
                    (first, Found { iri: lookup.iri(family, first), stored })
                }
            },
        };
        same.stored.id.get_or_insert_with(|| id.to_owned());
        found.insert(text.to_owned(), same);
    }
    Ok(())
}

/// What the import creates, and what it has found by name.
fn creation_notes(mentions: &Mentions, matches: &Matches) -> Vec<String> {
    let mut notes = Vec::new();
    for family in FAMILIES {
        let (mut new, mut named, mut versions) = (Vec::new(), Vec::new(), Vec::new());
        for (text, mention) in of_family(mentions, family) {
            let Some(Found { stored, .. }) = matches.get(&(family, text.to_owned())) else {
                new.push(text);
                continue;
            };
            named.extend(
                stored
                    .id
                    .iter()
                    .filter(|id| nfc(id) != nfc(text))
                    .map(|id| format!("{text} = {id}")),
            );
            let unknown = mention.versions.iter().filter(|id| !stored.versions.contains_key(*id));
            versions.extend(
                unknown.map(|id| format!("{id} of {text}")).filter(|_| !stored.versions.is_empty()),
            );
        }
        let count = counted(new.len(), family.singular(), &family.plural());
        notes.extend((!new.is_empty()).then(|| format!("created {count}: {}", listed(&new))));
        notes.extend(
            (!versions.is_empty())
                .then(|| format!("created the new version {}", listed(&versions))),
        );
        notes.extend(
            (!named.is_empty()).then(|| {
                format!("found by name among the {}: {}", family.plural(), listed(&named))
            }),
        );
    }
    notes
}
