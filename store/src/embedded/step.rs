//! Takes the graphs from one catalogue to the next: first the insertions, then the deletions.

use super::catalogue::Catalogue;
use super::claims::Handover;
use super::database::Loader;
use super::derivation::Derivation;
use super::generation::{Generation, Records};
use super::ledger::Record;
use super::retraction::Retraction;
use crate::Error;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The step of a generation from one catalogue to the next. Both halves can be repeated.
pub(super) struct Step<'a> {
    pub graphs: &'a Generation,
    pub old: &'a Catalogue,
    pub new: &'a Catalogue,
    pub before: Records,
    pub after: Records,
}

impl<'a> Step<'a> {
    /// `added` are the records of the entries that only `new` has.
    pub fn new(
        graphs: &'a Generation,
        old: &'a Catalogue,
        new: &'a Catalogue,
        added: impl Iterator<Item = Record>,
    ) -> Result<Self, Error> {
        let before = graphs.records()?.to_vec();
        let kept: FxHashSet<u64> = new.entries.iter().map(|entry| entry.id).collect();
        let staying = before.iter().filter(|record| kept.contains(&record.id)).cloned();
        let after = staying.chain(added.map(Arc::new)).collect();
        Ok(Self { graphs, old, new, before, after })
    }

    pub fn handover(&self) -> Result<Handover<'_>, Error> {
        Handover::between(self.graphs, &self.before, &self.after)
    }

    /// The first half, which happens wholly or not at all.
    pub fn insert(&self, mut loader: Loader<'_>, handover: &Handover<'_>) -> Result<(), Error> {
        handover.stage_gained(&mut loader)?;
        loader.commit()
    }

    /// The second half.
    pub fn retract(
        &self,
        handover: &Handover<'_>,
        derivation: &Derivation<'_>,
    ) -> Result<(), Error> {
        let ids: FxHashSet<u64> = self.new.entries.iter().map(|entry| entry.id).collect();
        let names: FxHashSet<&str> =
            self.new.entries.iter().map(|entry| &*entry.info.name).collect();
        let mut retraction = Retraction::new(self.graphs, &self.after);
        for (entry, record) in self.old.entries.iter().zip(&self.before) {
            if !ids.contains(&entry.id) {
                retraction.source(entry, record, derivation)?;
            }
        }
        handover.visit_lost(&mut |quad| retraction.quad(quad))?;
        let old_names = self.old.entries.iter().map(|entry| &*entry.info.name);
        retraction.finish(old_names.filter(|name| !names.contains(name)))
    }
}
