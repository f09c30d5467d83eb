//! An independent copy of a store.

use super::column_files::READINGS;
use super::compaction::COMPACTED;
use super::generation::{DATABASE, GRAPHS, Generation, LEDGER};
use super::home::STATE;
use super::lock::LOCK;
use super::packs::{self, Packs, SOURCES};
use super::{Access, CATALOGUE, Embedded, files};
use crate::error::{At, Error};
use std::fs;
use std::path::Path;
use stepgraph_series::Readings;

impl Embedded {
    pub(super) fn back_up(&self, target: &Path) -> Result<(), Error> {
        if target.is_file() || files::names_in(target).iter().any(|name| name != "lost+found") {
            let target = target.display();
            return Err(Error::Invalid(format!(
                "{target} is not empty; a backup needs a new or empty folder"
            )));
        }
        let existed = target.exists();
        let copied = self.copy_into(target);
        if copied.is_err() {
            for name in [GRAPHS, SOURCES] {
                let _ = fs::remove_dir_all(target.join(name));
            }
            let _ = fs::remove_file(target.join(LOCK));
            if !existed {
                let _ = fs::remove_dir(target);
            }
        }
        copied
    }

    /// The catalogue comes last, so that a copy that was cut short never opens as a store.
    fn copy_into(&self, target: &Path) -> Result<(), Error> {
        let (catalogue, copies) = (self.catalogue()?, Packs::of(target).0);
        fs::create_dir_all(&copies.folder).at(target)?;
        for number in packs::pack_numbers(&catalogue.entries) {
            files::copy_durably(&self.packs.0.path(number), &copies.path(number))?;
        }
        files::sync_folder(&copies.folder)?;
        // Graphs that are out of date or damaged are left out; the copy derives its own.
        if let Ok(Some(graphs)) = self.graphs_at_hand()
            && graphs.readings(|_| true).is_ok_and(|all| all.iter().all(is_whole))
        {
            self.copy_graphs(&graphs, &target.join(GRAPHS).join("1"))?;
        }
        fs::write(target.join(LOCK), "").at(target)?;
        catalogue.write(&target.join(CATALOGUE))?;
        files::sync_parent(target)
    }

    fn copy_graphs(&self, graphs: &Generation, target: &Path) -> Result<(), Error> {
        let Some(folder) = graphs.folder() else { return Ok(()) };
        copy_folder(&folder.join(LEDGER), &target.join(LEDGER))?;
        if folder.join(READINGS).exists() {
            copy_folder(&folder.join(READINGS), &target.join(READINGS))?;
        }
        if self.options.access == Access::Read {
            copy_folder(&folder.join(DATABASE), &target.join(DATABASE))?;
        } else {
            // RocksDB moves files about in the background while it is open for writing.
            let linked = target.join("checkpoint");
            graphs.database.checkpoint(&linked)?;
            copy_folder(&linked, &target.join(DATABASE))?;
            fs::remove_dir_all(&linked).at(&linked)?;
        }
        // Without this note, the copy's first reader would compact for nothing.
        let _ = fs::copy(folder.join(COMPACTED), target.join(COMPACTED));
        files::copy_durably(&folder.join(STATE), &target.join(STATE))?;
        files::sync_folder(target)
    }
}

fn is_whole(readings: &Readings) -> bool {
    readings.columns().verify().is_ok()
}

fn copy_folder(from: &Path, to: &Path) -> Result<(), Error> {
    fs::create_dir_all(to).at(to)?;
    for entry in fs::read_dir(from).at(from)? {
        let name = entry.at(from)?.file_name();
        files::copy_durably(&from.join(&name), &to.join(&name))?;
    }
    files::sync_folder(to)
}
