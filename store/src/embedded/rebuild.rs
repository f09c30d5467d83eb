//! Finds the graphs that belong to the catalogue, or derives them.

use super::catalogue::Catalogue;
use super::claims::Handover;
use super::derivation::Entered;
use super::generation::{Generation, Records};
use super::{Access, CATALOGUE, Embedded, Engine, JOURNAL, home};
use crate::Error;
use std::sync::Arc;

impl Embedded {
    /// The graphs, derived first if there are none of this catalogue and this deriver.
    pub(super) fn graphs(&self) -> Result<Arc<Generation>, Error> {
        let mut slot = self.slot();
        if let Some(graphs) = self.fill_from_disk(&mut slot)? {
            return Ok(graphs);
        }
        let catalogue = self.catalogue()?;
        if self.writes_graphs() && !catalogue.entries.is_empty() {
            let count = catalogue.entries.len();
            (self.options.notify)(&format!(
                "the graphs are out of date; deriving them from the sources ({count})"
            ));
        }
        let (graphs, entered) = self.derive(&catalogue, &catalogue.head.base)?;
        graphs.save_state(&self.origin(&catalogue.head), records(&entered))?;
        graphs.keep(true);
        Ok(Arc::clone(slot.insert(Arc::new(graphs))))
    }

    /// The graphs, if they can be had without deriving them.
    pub(super) fn graphs_at_hand(&self) -> Result<Option<Arc<Generation>>, Error> {
        self.fill_from_disk(&mut self.slot())
    }

    fn fill_from_disk(
        &self,
        slot: &mut Option<Arc<Generation>>,
    ) -> Result<Option<Arc<Generation>>, Error> {
        if slot.is_none() && self.options.engine == Engine::Disk {
            if self.writes_graphs() && self.folder.join(JOURNAL).exists() {
                self.recover()?;
            }
            let head = self.head();
            if let Some(folder) = self.origin(&head).find(&self.folder) {
                let graphs = Generation::open(
                    folder,
                    &head.base,
                    self.writes_graphs(),
                    Arc::clone(&self.lock),
                )?;
                *slot = Some(Arc::new(graphs));
            }
        }
        Ok(slot.clone())
    }

    fn writes_graphs(&self) -> bool {
        self.options.engine == Engine::Disk && self.options.access != Access::Read
    }

    fn derive(
        &self,
        catalogue: &Catalogue,
        base: &str,
    ) -> Result<(Generation, Vec<Entered>), Error> {
        let lock = Arc::clone(&self.lock);
        let graphs = match self.writes_graphs() {
            true => Generation::create(&self.folder, base, lock)?,
            false => Generation::in_memory(base, lock)?,
        };
        let mut loader = graphs.database.loader();
        let entered =
            self.derivation(base).stage(&catalogue.entries, false, &graphs, &mut loader)?;
        Handover::between(&graphs, &[], &records(&entered))?.stage_gained(&mut loader)?;
        loader.commit()?;
        if !entered.is_empty() {
            graphs.compact()?;
        }
        Ok((graphs, entered))
    }

    /// Derives a new generation beside the old one. Writing its catalogue is what switches over.
    pub(super) fn derive_again(&self, base: &str) -> Result<(), Error> {
        let old = self.catalogue()?;
        let old_folder = self.origin(&old.head).find(&self.folder);
        let (graphs, entered) = self.derive(&old, base)?;
        let mut entries = old.entries.clone();
        for (entry, entered) in entries.iter_mut().zip(&entered) {
            entered.describe(&mut Arc::make_mut(entry).info);
        }
        let new = Arc::new(old.rebased(base, entries));
        graphs.save_state(&self.origin(&new.head), records(&entered))?;
        let _closed = self.gate.close();
        new.write(&self.folder.join(CATALOGUE))?;
        graphs.keep(true);
        self.adopt(&new);
        match self.slot().replace(Arc::new(graphs)) {
            Some(retired) => retired.keep(false),
            None => old_folder.iter().for_each(|folder| home::delete(folder)),
        }
        Ok(())
    }
}

fn records(entered: &[Entered]) -> Records {
    entered.iter().map(|entered| Arc::new(entered.record.clone())).collect()
}
