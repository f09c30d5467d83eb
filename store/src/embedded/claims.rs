//! Which source's claim rules: of those that make it, the one loaded last.

use super::database::Loader;
use super::fingerprint::{self, Fingerprint};
use super::ledger::{self, Ledger, Record};
use crate::Error;
use oxrdf::{GraphName, Quad};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Some claims of some sources: keys, by a place in a list of records.
type Selection = BTreeMap<usize, Vec<Fingerprint>>;

/// The claims that change hands between two states of a store.
pub(super) struct Handover<'a> {
    ledger: &'a Ledger,
    before: &'a [Arc<Record>],
    after: &'a [Arc<Record>],
    lost: Selection,
    gained: Selection,
}

impl<'a> Handover<'a> {
    pub fn between(
        ledger: &'a Ledger,
        before: &'a [Arc<Record>],
        after: &'a [Arc<Record>],
    ) -> Result<Self, Error> {
        let ids = |records: &[Arc<Record>]| -> FxHashSet<u64> {
            records.iter().map(|record| record.id).collect()
        };
        let staying = &ids(before) & &ids(after);
        let mut keys = Vec::new();
        for record in before.iter().chain(after).filter(|record| !staying.contains(&record.id)) {
            for &run in &record.claim_keys {
                keys.extend(ledger.run(run)?);
            }
        }
        let keys = ledger::sorted(keys);
        let (mut lost, mut gained) = (Selection::new(), Selection::new());
        let (old, new) = (rulers(ledger, before, &keys)?, rulers(ledger, after, &keys)?);
        for ((key, old), new) in keys.into_iter().zip(old).zip(new) {
            if old.map(|at| before[at].id) != new.map(|at| after[at].id) {
                for (selection, ruler) in [(&mut lost, old), (&mut gained, new)] {
                    if let Some(at) = ruler {
                        selection.entry(at).or_default().push(key);
                    }
                }
            }
        }
        Ok(Self { ledger, before, after, lost, gained })
    }

    /// Stages the triples of the claims that now rule.
    pub fn stage_gained(&self, loader: &mut Loader<'_>) -> Result<(), Error> {
        self.each_quad(self.after, &self.gained, &mut |quad| loader.push(quad))
    }

    /// Visits the triples of the claims that no longer rule.
    pub fn visit_lost(
        &self,
        visit: &mut dyn FnMut(Quad) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.each_quad(self.before, &self.lost, visit)
    }

    fn each_quad(
        &self,
        records: &[Arc<Record>],
        selection: &Selection,
        visit: &mut dyn FnMut(Quad) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for (&at, keys) in selection {
            let mut claims = self.ledger.claims(&records[at])?;
            for triple in keys.iter().filter_map(|key| claims.remove(key)).flatten() {
                visit(triple.in_graph(GraphName::DefaultGraph))?;
            }
        }
        Ok(())
    }
}

/// For each of the sorted keys, the place of the last record that claims it.
fn rulers(
    ledger: &Ledger,
    records: &[Arc<Record>],
    keys: &[Fingerprint],
) -> Result<Vec<Option<usize>>, Error> {
    let mut rulers = vec![None; keys.len()];
    for (at, record) in records.iter().enumerate() {
        ledger.search(&record.claim_keys, keys, &mut |key| rulers[key] = Some(at))?;
    }
    Ok(rulers)
}

/// Marks those of the sorted `prints` that are triples of a ruling claim.
pub(super) fn mark_ruling(
    ledger: &Ledger,
    records: &[Arc<Record>],
    prints: &[Fingerprint],
    marks: &mut [bool],
) -> Result<(), Error> {
    for (at, record) in records.iter().enumerate().rev() {
        let mut has_unmarked = false;
        ledger.search(&record.claimed, prints, &mut |print| has_unmarked |= !marks[print])?;
        if !has_unmarked {
            continue;
        }
        let claims = ledger.claims(record)?;
        let keys = ledger::sorted(claims.keys().copied());
        let later = rulers(ledger, &records[at + 1..], &keys)?;
        let ruling = keys.iter().zip(later).filter(|(_, later)| later.is_none());
        for triple in ruling.flat_map(|(key, _)| &claims[key]) {
            if let Ok(print) = prints.binary_search(&fingerprint::of_triple(triple.as_ref())) {
                marks[print] = true;
            }
        }
    }
    Ok(())
}
