//! Takes the graphs from one catalogue to the next: first the insertions, then the deletions.

use super::catalogue::Catalogue;
use super::claims::Succession;
use super::database::Loader;
use super::derivation::Derivation;
use super::generation::{Accounts, Generation};
use super::ledger::Account;
use super::retraction::Retraction;
use crate::Error;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The step of a generation from one catalogue to the next. Both halves can be repeated.
pub(super) struct Step<'a> {
    pub graphs: &'a Generation,
    pub old: &'a Catalogue,
    pub new: &'a Catalogue,
    pub before: Accounts,
    pub after: Accounts,
}

impl<'a> Step<'a> {
    /// `added` are the accounts of the entries that only `new` has.
    pub fn new(
        graphs: &'a Generation,
        old: &'a Catalogue,
        new: &'a Catalogue,
        added: impl Iterator<Item = Account>,
    ) -> Result<Self, Error> {
        let before = graphs.accounts(old)?;
        let kept: FxHashSet<u64> = new.entries.iter().map(|entry| entry.id).collect();
        let staying = before.iter().filter(|account| kept.contains(&account.id)).cloned();
        let after = staying.chain(added.map(Arc::new)).collect();
        Ok(Self { graphs, old, new, before, after })
    }

    pub fn succession(&self) -> Result<Succession<'_>, Error> {
        Succession::between(&self.graphs.ledger, &self.before, &self.after)
    }

    /// The first half, which happens wholly or not at all.
    pub fn insert(&self, mut loader: Loader<'_>, succession: &Succession<'_>) -> Result<(), Error> {
        succession.crown(&mut loader)?;
        loader.commit()
    }

    /// The second half.
    pub fn retract(
        &self,
        succession: &Succession<'_>,
        derivation: &Derivation<'_>,
    ) -> Result<(), Error> {
        let ids: FxHashSet<u64> = self.new.entries.iter().map(|entry| entry.id).collect();
        let names: FxHashSet<&str> =
            self.new.entries.iter().map(|entry| &*entry.info.name).collect();
        let mut retraction = Retraction::new(self.graphs, &self.after);
        for (entry, account) in self.old.entries.iter().zip(&self.before) {
            if !ids.contains(&entry.id) {
                retraction.source(entry, account, derivation)?;
            }
        }
        succession.depose(&mut |quad| retraction.quad(quad))?;
        let old_names = self.old.entries.iter().map(|entry| &*entry.info.name);
        retraction.finish(old_names.filter(|name| !names.contains(name)))
    }
}
