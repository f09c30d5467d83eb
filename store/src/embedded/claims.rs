//! Which claims are in the graph, and with which IRIs.
//!
//! Of the sources that claim a key, that of the greatest rank rules, and among equals the one loaded
//! last. A source whose made-up products no other source has is *alone*, and its claims have shared
//! IRIs in place of its own.

use super::database::Loader;
use super::fingerprint::{self, Fingerprint};
use super::generation::Generation;
use super::ledger::{Ledger, Record};
use crate::{Claim, Error};
use oxrdf::{GraphName, Quad, Triple};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::sync::Arc;
use stepgraph_ontology::iri;

/// Some claims of some sources: keys, by a place in a list of records.
type Selection = BTreeMap<usize, Vec<Fingerprint>>;

/// The claims that change hands, or change their IRIs, between two states of a store.
pub(super) struct Handover<'a> {
    graphs: &'a Generation,
    before: &'a [Arc<Record>],
    after: &'a [Arc<Record>],
    lost: Selection,
    gained: Selection,
}

impl<'a> Handover<'a> {
    pub fn between(
        graphs: &'a Generation,
        before: &'a [Arc<Record>],
        after: &'a [Arc<Record>],
    ) -> Result<Self, Error> {
        let ledger = &graphs.ledger;
        let ids = |records: &[Arc<Record>]| -> FxHashSet<u64> {
            records.iter().map(|record| record.id).collect()
        };
        let staying = &ids(before) & &ids(after);
        let mut changed: Vec<_> =
            before.iter().chain(after).filter(|record| !staying.contains(&record.id)).collect();
        // The only holder of a made-up product may gain a rival, or have lost its last.
        let made_up = ledger.all_in(changed.iter().flat_map(|record| &record.made_up))?;
        for records in [before, after] {
            let holders = holders(ledger, records, &made_up)?.into_iter();
            changed
                .extend(holders.filter_map(|(count, at)| records.get(at).filter(|_| count == 1)));
        }
        changed.sort_by_key(|record| record.id);
        changed.dedup_by_key(|record| record.id);
        let keys = ledger.all_in(changed.iter().flat_map(|record| &record.claim_keys))?;
        let is_changed = |id| changed.binary_search_by_key(&id, |record| record.id).is_ok();
        let (mut lost, mut gained) = (Selection::new(), Selection::new());
        let (old, new) = (rulers(ledger, before, &keys)?, rulers(ledger, after, &keys)?);
        for ((key, old), new) in keys.into_iter().zip(old).zip(new) {
            let ids = (old.map(|at| before[at].id), new.map(|at| after[at].id));
            if ids.0 != ids.1 || ids.0.is_some_and(is_changed) {
                for (selection, ruler) in [(&mut lost, old), (&mut gained, new)] {
                    if let Some(at) = ruler {
                        selection.entry(at).or_default().push(key);
                    }
                }
            }
        }
        Ok(Self { graphs, before, after, lost, gained })
    }

    /// Stages the triples of the claims that now rule.
    pub fn stage_gained(&self, loader: &mut Loader<'_>) -> Result<(), Error> {
        let push = &mut |it: Triple| loader.push(it.in_graph(GraphName::DefaultGraph));
        each_triple(self.graphs, self.after, &self.gained, push)
    }

    /// Visits the triples of the claims that no longer rule as they did.
    pub fn visit_lost(
        &self,
        visit: &mut dyn FnMut(Quad) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let visit = &mut |it: Triple| visit(it.in_graph(GraphName::DefaultGraph));
        each_triple(self.graphs, self.before, &self.lost, visit)
    }
}

/// Visits the selected claims' triples as they are in a store of these records.
fn each_triple(
    graphs: &Generation,
    records: &[Arc<Record>],
    selection: &Selection,
    visit: &mut dyn FnMut(Triple) -> Result<(), Error>,
) -> Result<(), Error> {
    let ledger = &graphs.ledger;
    let made_up = ledger.all_in(selection.keys().flat_map(|&at| &records[at].made_up))?;
    let sole = holders(ledger, records, &made_up)?.into_iter().zip(made_up);
    let sole: FxHashSet<_> = sole.filter(|((count, _), _)| *count == 1).map(|it| it.1).collect();
    for (&at, keys) in selection {
        let own = ledger.all_in(&records[at].made_up)?;
        let is_alone = !own.is_empty() && own.iter().all(|product| sole.contains(product));
        let mut claims = ledger.claims(&records[at])?;
        for triple in keys.iter().filter_map(|key| claims.remove(key)).flatten() {
            visit(if is_alone { iri::shared_triple(&graphs.base, triple) } else { triple })?;
        }
    }
    Ok(())
}

/// For each of the sorted made-up products, how many records have it, and the place of the last.
fn holders(
    ledger: &Ledger,
    records: &[Arc<Record>],
    products: &[Fingerprint],
) -> Result<Vec<(usize, usize)>, Error> {
    let mut holders = vec![(0, 0); products.len()];
    ledger.search_keys(records, |it| &it.made_up, products, &mut |at, product| {
        holders[product] = (holders[product].0 + 1, at);
    })?;
    Ok(holders)
}

/// For each of the sorted keys, the place of the record whose claim rules.
fn rulers(
    ledger: &Ledger,
    records: &[Arc<Record>],
    keys: &[Fingerprint],
) -> Result<Vec<Option<usize>>, Error> {
    let mut rulers = vec![None::<usize>; keys.len()];
    ledger.search_keys(records, |it| &it.claim_keys, keys, &mut |at, key| {
        if rulers[key].is_none_or(|ruler| records[ruler].rank <= records[at].rank) {
            rulers[key] = Some(at);
        }
    })?;
    Ok(rulers)
}

/// The fingerprints of all that claims can put into the graph.
pub(super) fn prints<'a>(
    claims: &'a [Claim],
    base: &'a str,
    has_made_up: bool,
) -> impl Iterator<Item = Fingerprint> {
    let triples = || claims.iter().flat_map(|(_, triples)| triples);
    let shared =
        triples().filter(move |_| has_made_up).map(|it| iri::shared_triple(base, it.clone()));
    let own = triples().map(|triple| fingerprint::of_triple(triple.as_ref()));
    own.chain(shared.map(|triple| fingerprint::of_triple(triple.as_ref())))
}

/// Marks those of the sorted `prints` that are triples of a ruling claim.
pub(super) fn mark_ruling(
    graphs: &Generation,
    records: &[Arc<Record>],
    prints: &[Fingerprint],
    marks: &mut [bool],
) -> Result<(), Error> {
    let (ledger, mut claimants) = (&graphs.ledger, FxHashSet::default());
    ledger.search_each(records.iter().map(|it| &*it.claimed), prints, &mut |at, print| {
        claimants.extend((!marks[print]).then_some(at));
    })?;
    let keys = ledger.all_in(claimants.iter().flat_map(|&at| &records[at].claim_keys))?;
    let mut ruling = Selection::new();
    for (ruler, key) in rulers(ledger, records, &keys)?.into_iter().zip(keys) {
        if let Some(at) = ruler.filter(|at| claimants.contains(at)) {
            ruling.entry(at).or_default().push(key);
        }
    }
    each_triple(graphs, records, &ruling, &mut |triple| {
        if let Ok(print) = prints.binary_search(&fingerprint::of_triple(triple.as_ref())) {
            marks[print] = true;
        }
        Ok(())
    })
}
