//! Warns of new ids that differ from others only in ways that are easily overlooked.

use super::lookup::{FAMILIES, Lookup, Matches, Mentions, of_family};
use crate::tables::error::StoreError;
use crate::tables::known::Family;
use crate::tables::report::{Report, quoted};
use std::collections::BTreeMap;
use stepgraph_ontology::text::loose_id;

/// So many pairs of ids get a warning each.
const SHOWN: usize = 8;

pub fn warnings(
    mentions: &Mentions,
    matches: &Matches,
    lookup: &Lookup<'_>,
) -> Result<Vec<String>, StoreError> {
    let mut warnings = Vec::new();
    for family in FAMILIES {
        let mut new = BTreeMap::<String, Vec<&str>>::new();
        for (text, _) in of_family(mentions, family) {
            if !matches.contains_key(&(family, text.to_owned())) {
                new.entry(loose_id(text)).or_default().push(text);
            }
        }
        let stored = lookup.by_loose_id(family, new.keys())?;
        for (loose, texts) in &new {
            let (other, whose, rest) = match stored.get(loose) {
                Some(id) => (id.as_str(), "the stored", &texts[..]),
                None => (texts[0], "this table's", &texts[1..]),
            };
            warnings.extend(rest.iter().map(|text| warning(family, text, whose, other)));
        }
    }
    if let Some(more) = warnings.len().checked_sub(SHOWN).filter(|more| *more > 1) {
        warnings.truncate(SHOWN);
        warnings.push(format!("{more} more new ids differ from others only in such ways"));
    }
    Ok(warnings)
}

/// Compares the new ids of tables that were read side by side, and so have not seen each other.
pub fn compare_new_ids<'a>(tables: impl Iterator<Item = (&'a str, &'a mut Report)>) {
    let mut firsts = BTreeMap::new();
    for (file, report) in tables {
        for (family, id) in std::mem::take(&mut report.new_ids) {
            let (first, its_file) =
                firsts.entry((family, loose_id(&id))).or_insert((id.clone(), file));
            if *first != id && *its_file != file {
                report.warn(file, warning(family, &id, &format!("{its_file}'s"), first));
            }
        }
    }
}

fn warning(family: Family, id: &str, whose: &str, other: &str) -> String {
    format!(
        "{} is a new {}, though it differs from {whose} {} only in case, blanks, invisible \
         characters or leading zeros; if they are one, correct the id and import with `replace`",
        shown(id),
        family.singular(),
        shown(other)
    )
}

/// With what cannot be seen as its code point.
fn shown(id: &str) -> String {
    let spelled = id.chars().map(|it| match it != ' ' && loose_id(&it.to_string()).is_empty() {
        true => format!("<U+{:04X}>", u32::from(it)),
        false => it.to_string(),
    });
    quoted(&spelled.collect::<String>())
}
