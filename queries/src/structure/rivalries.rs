//! What to tell someone who has loaded a file that describes products which others describe too.

use super::library::{Library, Stated};
use super::ruling::Judge;
use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Nodes, Session, step};
use oxrdf::{Literal, NamedNode};
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::iri;
use stepgraph_store::{CancellationToken, Sparql, query};

/// So many notes are spelled out for each source.
const SHOWN: usize = 10;

/// For each source, given with the ids of the products that it shares: where another source gives
/// them other components or materials, and which rules.
pub fn rivalries(
    store: &dyn Sparql,
    sources: &[(&str, &[String])],
    cancel: &CancellationToken,
) -> Result<Vec<Vec<String>>, Error> {
    query::on_large_stack(|| {
        let session = Session::new(store, cancel);
        let ids: BTreeSet<&str> = sources.iter().flat_map(|it| it.1).map(String::as_str).collect();
        let mut versions = BTreeMap::<NamedNode, Nodes>::new();
        session.each(
            step!("accounts-by-id"),
            vec![Values::list("id", ids.into_iter().map(Literal::from))],
            |row| {
                if let Some(version) = row.iri("version") {
                    versions
                        .entry(version.clone())
                        .or_default()
                        .extend(row.iri("account").cloned());
                }
            },
        )?;
        versions.retain(|_, accounts| accounts.len() > 1);
        let mut library = Library::new(session, false);
        library.fetch(versions.keys())?;
        let mut notes: BTreeMap<String, BTreeSet<String>> = sources
            .iter()
            .map(|(name, _)| (iri::source(&library.base, name), BTreeSet::new()))
            .collect();
        for (version, part) in versions.keys().filter_map(|it| Some((it, library.part(it)?))) {
            let mut kinds = BTreeMap::<_, Vec<&Stated>>::new();
            for stated in library.accounts(version).iter().filter(|it| it.file().is_none()) {
                kinds.entry(stated.stage()).or_default().push(stated);
            }
            for (own, rivals) in kinds.values().flat_map(|all| all.iter().map(move |it| (it, all)))
            {
                if let Some(notes) = notes.get_mut(own.source.as_str()) {
                    Judge { exports: &library.exports, part, notes }.against(own, rivals);
                }
            }
        }
        let shown = |(name, _): &(&str, _)| {
            let all = &notes[&iri::source(&library.base, name)];
            let more =
                (all.len() > SHOWN).then(|| format!("and {} more like these", all.len() - SHOWN));
            all.iter().take(SHOWN).cloned().chain(more).collect()
        };
        Ok(sources.iter().map(shown).collect())
    })
}
