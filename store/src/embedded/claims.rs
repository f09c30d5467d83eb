//! Which source's claim rules: of those that make it, the one loaded last.

use super::database::Loader;
use super::fingerprint::{self, Fingerprint};
use super::ledger::{self, Account, Ledger};
use crate::Error;
use oxrdf::{GraphName, Quad};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Some claims of some sources: keys, by a place in a list of accounts.
type Selection = BTreeMap<usize, Vec<Fingerprint>>;

/// The claims that change hands between two states of a store.
pub(super) struct Succession<'a> {
    ledger: &'a Ledger,
    before: &'a [Arc<Account>],
    after: &'a [Arc<Account>],
    deposed: Selection,
    crowned: Selection,
}

impl<'a> Succession<'a> {
    pub fn between(
        ledger: &'a Ledger,
        before: &'a [Arc<Account>],
        after: &'a [Arc<Account>],
    ) -> Result<Self, Error> {
        let ids = |accounts: &[Arc<Account>]| -> FxHashSet<u64> {
            accounts.iter().map(|account| account.id).collect()
        };
        let staying = &ids(before) & &ids(after);
        let mut keys = Vec::new();
        for account in before.iter().chain(after).filter(|account| !staying.contains(&account.id)) {
            for &run in &account.claim_keys {
                keys.extend(ledger.run(run)?);
            }
        }
        let keys = ledger::sorted(keys);
        let (mut deposed, mut crowned) = (Selection::new(), Selection::new());
        let (old, new) = (rulers(ledger, before, &keys)?, rulers(ledger, after, &keys)?);
        for ((key, old), new) in keys.into_iter().zip(old).zip(new) {
            if old.map(|at| before[at].id) != new.map(|at| after[at].id) {
                for (selection, ruler) in [(&mut deposed, old), (&mut crowned, new)] {
                    if let Some(at) = ruler {
                        selection.entry(at).or_default().push(key);
                    }
                }
            }
        }
        Ok(Self { ledger, before, after, deposed, crowned })
    }

    /// Stages the triples of the claims that now rule.
    pub fn crown(&self, loader: &mut Loader<'_>) -> Result<(), Error> {
        self.each_quad(self.after, &self.crowned, &mut |quad| loader.push(quad))
    }

    /// Visits the triples of the claims that no longer rule.
    pub fn depose(&self, visit: &mut dyn FnMut(Quad) -> Result<(), Error>) -> Result<(), Error> {
        self.each_quad(self.before, &self.deposed, visit)
    }

    fn each_quad(
        &self,
        accounts: &[Arc<Account>],
        selection: &Selection,
        visit: &mut dyn FnMut(Quad) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for (&at, keys) in selection {
            let mut claims = self.ledger.claims(&accounts[at])?;
            for triple in keys.iter().filter_map(|key| claims.remove(key)).flatten() {
                visit(triple.in_graph(GraphName::DefaultGraph))?;
            }
        }
        Ok(())
    }
}

/// For each of the sorted keys, the place of the last account that claims it.
fn rulers(
    ledger: &Ledger,
    accounts: &[Arc<Account>],
    keys: &[Fingerprint],
) -> Result<Vec<Option<usize>>, Error> {
    let mut rulers = vec![None; keys.len()];
    for (at, account) in accounts.iter().enumerate() {
        ledger.search(&account.claim_keys, keys, &mut |key| rulers[key] = Some(at))?;
    }
    Ok(rulers)
}

/// Marks those of the sorted `prints` that are triples of a ruling claim.
pub(super) fn mark_ruling(
    ledger: &Ledger,
    accounts: &[Arc<Account>],
    prints: &[Fingerprint],
    marks: &mut [bool],
) -> Result<(), Error> {
    for (at, account) in accounts.iter().enumerate().rev() {
        let mut has_unmarked = false;
        ledger.search(&account.claimed, prints, &mut |print| has_unmarked |= !marks[print])?;
        if !has_unmarked {
            continue;
        }
        let claims = ledger.claims(account)?;
        let keys = ledger::sorted(claims.keys().copied());
        let later = rulers(ledger, &accounts[at + 1..], &keys)?;
        let ruling = keys.iter().zip(later).filter(|(_, later)| later.is_none());
        for triple in ruling.flat_map(|(key, _)| &claims[key]) {
            if let Ok(print) = prints.binary_search(&fingerprint::of_triple(triple.as_ref())) {
                marks[print] = true;
            }
        }
    }
    Ok(())
}
