//! Makes changes whole.
//!
//! The journal is the next catalogue. It is written once the new sources are on disk and before the
//! graphs are touched, and it takes the catalogue's place once they are done. Whoever finds one
//! after a crash repeats the step between the two.

use super::catalogue::Catalogue;
use super::database::Loader;
use super::generation::{self, Generation};
use super::ledger::Record;
use super::step::Step;
use super::{CATALOGUE, Embedded, Engine, JOURNAL, files, home};
use crate::error::{At, Error};
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

impl Embedded {
    /// Goes from the current catalogue to `new`, whose added sources are staged in `loader`.
    pub(super) fn commit(
        &self,
        graphs: &Generation,
        new: Catalogue,
        added: Vec<Record>,
        loader: Loader<'_>,
    ) -> Result<(), Error> {
        let (old, new) = (self.catalogue()?, Arc::new(new));
        let step = Step::new(graphs, &old, &new, added.into_iter())?;
        let handover = step.handover()?;
        let journal = self.folder.join(JOURNAL);
        let _closed = self.gate.close();
        if let Err(error) = new.write(&journal).and_then(|()| step.insert(loader, &handover)) {
            // The graphs are untouched, so the change can still be called off.
            let _ = fs::remove_file(&journal).map(|()| files::sync_parent(&journal));
            return Err(error);
        }
        self.adopt(&new);
        let retracted = step.retract(&handover, &self.derivation(&new.head.base));
        match retracted
            .and_then(|()| graphs.save_state(&self.origin(&new.head), step.after.clone()))
        {
            Ok(()) => {}
            Err(error) if error.is_full_or_read_only() => {
                *self.slot() = None;
                (self.options.notify)(
                    "the change is recorded, and will be completed when it can be",
                );
                return Err(error);
            }
            Err(error) => {
                *self.slot() = None;
                self.abandon(graphs, &error);
            }
        }
        self.close_journal(&new)
    }

    /// Goes to `new` when there are no graphs to keep up with it.
    pub(super) fn commit_without_graphs(&self, new: Catalogue) -> Result<(), Error> {
        let (_closed, new) = (self.gate.close(), Arc::new(new));
        new.write(&self.folder.join(CATALOGUE))?;
        self.adopt(&new);
        *self.slot() = None;
        self.packs.sweep(&new.entries);
        Ok(())
    }

    /// Completes an interrupted change, and deletes what no change came to use. Gives the folder of
    /// the generation that stays.
    pub(super) fn recover(&self) -> Result<Option<PathBuf>, Error> {
        let new = self.catalogue()?;
        if self.folder.join(JOURNAL).exists() {
            if self.options.engine == Engine::Disk {
                self.roll_forward(&new)?;
            }
            self.close_journal(&new)?;
        }
        self.packs.sweep(&new.entries);
        let current = self.origin(&new.head).find(&self.folder);
        for (_, folder) in generation::folders(&self.folder) {
            if Some(&folder) != current.as_ref() {
                home::delete(&folder);
            }
        }
        Ok(current)
    }

    fn roll_forward(&self, new: &Catalogue) -> Result<(), Error> {
        let old = Catalogue::read(&self.folder.join(CATALOGUE))?;
        let Some(folder) = self.origin(&old.head).find(&self.folder) else { return Ok(()) };
        (self.options.notify)("completing a change that was interrupted");
        let graphs = Generation::open(folder, &old.head.base, true, Arc::clone(&self.lock));
        match graphs.and_then(|graphs| self.repeat_step(&graphs, &old, new)) {
            Err(error) if error.is_full_or_read_only() => Err(error),
            // Graphs that are left behind are deleted, and derived again when they are needed.
            _ => Ok(()),
        }
    }

    fn repeat_step(
        &self,
        graphs: &Generation,
        old: &Catalogue,
        new: &Catalogue,
    ) -> Result<(), Error> {
        let (kept, added) =
            new.entries.split_at(new.entries.partition_point(|entry| entry.id < old.next_id()));
        let replaces = kept.len() < old.entries.len();
        let (derivation, mut loader) = (self.derivation(&new.head.base), graphs.database.loader());
        let added = derivation.stage(added, replaces, graphs, &mut loader)?;
        let step = Step::new(graphs, old, new, added.into_iter().map(|entered| entered.record))?;
        let handover = step.handover()?;
        step.insert(loader, &handover)?;
        step.retract(&handover, &derivation)?;
        graphs.save_state(&self.origin(&new.head), step.after.clone())
    }

    fn abandon(&self, graphs: &Generation, reason: &Error) {
        (self.options.notify)(&format!("the graphs will be derived again: {reason}"));
        graphs.keep(false);
    }

    fn close_journal(&self, new: &Catalogue) -> Result<(), Error> {
        let catalogue = self.folder.join(CATALOGUE);
        fs::rename(self.folder.join(JOURNAL), &catalogue).at(&catalogue)?;
        files::sync_parent(&catalogue)?;
        self.packs.sweep(&new.entries);
        Ok(())
    }
}
