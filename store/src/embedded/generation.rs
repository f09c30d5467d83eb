//! One derivation of all the graphs, with its ledger. It can always be made again from the sources.

use super::catalogue::{Catalogue, Head};
use super::claims::Handover;
use super::database::Database;
use super::derivation::{Derivation, Entered};
use super::files::{self, NumberedFiles};
use super::ledger::{Ledger, Record};
use super::lock::Lock;
use crate::error::{At, Error};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

pub(super) const GRAPHS: &str = "graphs";
pub(super) const DATABASE: &str = "oxigraph";
pub(super) const LEDGER: &str = "ledger";
pub(super) const STATE: &str = "state.jsonl";

/// Changes with the layout of a generation or with its fingerprints.
const LAYOUT: u64 = 1;

/// The first line of the state file: what the graphs were derived from, and by what.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Origin {
    layout: u64,
    derivation: String,
    catalogue: String,
}

impl Origin {
    pub fn new(head: &Head, derivation: String) -> Self {
        Self { layout: LAYOUT, derivation, catalogue: head.stamp.clone() }
    }

    /// The folder of the newest whole generation of this origin.
    pub fn find(&self, store: &Path) -> Option<PathBuf> {
        folders(store).into_iter().rev().map(|(_, folder)| folder).find(|folder| {
            let line = files::first_line(&folder.join(STATE)).unwrap_or_default();
            serde_json::from_slice::<Self>(&line).is_ok_and(|origin| origin == *self)
        })
    }
}

/// The numbers and folders of a store's generations, oldest first.
pub(super) fn folders(store: &Path) -> Vec<(u64, PathBuf)> {
    let graphs = store.join(GRAPHS);
    let numbered = |name: String| Some((name.parse().ok()?, graphs.join(name)));
    let mut folders: Vec<_> = files::names_in(&graphs).into_iter().filter_map(numbered).collect();
    folders.sort();
    folders
}

pub(super) type Records = Vec<Arc<Record>>;

/// The fields drop in order: the database closes, then its folder may go, then the lock is freed.
pub(super) struct Generation {
    pub database: Database,
    pub ledger: Ledger,
    pub base: String,
    /// One for each catalogue entry. Queries never need them, so they are read on first use.
    records: Mutex<Option<Records>>,
    home: Option<Home>,
    _lock: Arc<Lock>,
}

struct Home {
    folder: PathBuf,
    discard: AtomicBool,
}

impl Drop for Home {
    fn drop(&mut self) {
        if *self.discard.get_mut() {
            delete(&self.folder);
        }
    }
}

/// Deletes a generation, its state first so that no half of it is ever taken for whole.
pub(super) fn delete(folder: &Path) {
    let _ = fs::remove_file(folder.join(STATE));
    let _ = fs::remove_dir_all(folder);
}

impl Generation {
    pub fn in_memory(base: &str, lock: Arc<Lock>) -> Result<Self, Error> {
        let (database, ledger) = (Database::in_memory()?, Ledger::Memory(Arc::default()));
        let records = Mutex::new(Some(Vec::new()));
        Ok(Self { database, ledger, base: base.to_owned(), records, home: None, _lock: lock })
    }

    /// An empty generation on disk, which deletes itself unless it is [kept](Self::keep).
    pub fn create(store: &Path, base: &str, lock: Arc<Lock>) -> Result<Self, Error> {
        let graphs = store.join(GRAPHS);
        fs::create_dir_all(&graphs).at(&graphs)?;
        let mut number = folders(store).last().map_or(0, |(last, _)| *last);
        // A query that finds no graphs may be making a generation at the same moment.
        let folder = loop {
            number += 1;
            let folder = graphs.join(number.to_string());
            match fs::create_dir(&folder) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => break made.at(&folder).map(|()| folder)?,
            }
        };
        files::sync_parent(&folder)?;
        Self::at(Home { folder, discard: true.into() }, base, true, lock)
    }

    pub fn open(
        folder: PathBuf,
        base: &str,
        writable: bool,
        lock: Arc<Lock>,
    ) -> Result<Self, Error> {
        // RocksDB would put an empty database in the place of a lost one.
        if !folder.join(DATABASE).join("CURRENT").exists() {
            return Err(damaged(&folder, "the database is missing"));
        }
        Self::at(Home { folder, discard: false.into() }, base, writable, lock)
    }

    fn at(home: Home, base: &str, writable: bool, lock: Arc<Lock>) -> Result<Self, Error> {
        let database = Database::open(&home.folder.join(DATABASE), writable)?;
        let ledger =
            Ledger::Disk(NumberedFiles { folder: home.folder.join(LEDGER), extension: "runs" });
        let (base, records) = (base.to_owned(), Mutex::default());
        Ok(Self { database, ledger, base, records, home: Some(home), _lock: lock })
    }

    pub fn folder(&self) -> Option<&Path> {
        self.home.as_ref().map(|home| home.folder.as_path())
    }

    /// Whether the folder stays once the last query on it has ended.
    pub fn keep(&self, keep: bool) {
        if let Some(home) = &self.home {
            home.discard.store(!keep, Ordering::Relaxed);
        }
    }

    /// The records of the catalogue that this generation was derived from.
    pub fn records(&self, catalogue: &Catalogue) -> Result<Records, Error> {
        let mut cached = self.records.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(records) = &*cached {
            return Ok(records.clone());
        }
        let path = self.folder().unwrap_or(Path::new("")).join(STATE);
        let text = fs::read(&path).at(&path)?;
        let records: Vec<Record> = files::parse_lines(files::split_head(&text).1)
            .map_err(|error| damaged(&path, error))?;
        let ids = catalogue.entries.iter().map(|entry| entry.id);
        if !records.iter().map(|record| record.id).eq(ids) {
            return Err(damaged(&path, "it lists other sources than the catalogue"));
        }
        Ok(cached.insert(records.into_iter().map(Arc::new).collect()).clone())
    }

    /// Derives a whole catalogue into this empty generation.
    pub fn fill(
        &self,
        catalogue: &Catalogue,
        derivation: &Derivation<'_>,
    ) -> Result<Vec<Entered>, Error> {
        let mut loader = self.database.loader();
        let entered =
            derivation.stage(&catalogue.entries, false, self.ledger.writer()?, &mut loader)?;
        let records: Records = entered.iter().map(|one| Arc::new(one.record.clone())).collect();
        Handover::between(&self.ledger, &[], &records)?.stage_gained(&mut loader)?;
        loader.commit()?;
        if !records.is_empty() {
            self.compact()?;
        }
        Ok(entered)
    }

    /// Declares the graphs to be those of `origin`.
    pub fn save_state(&self, origin: &Origin, mut records: Records) -> Result<(), Error> {
        for record in records.iter_mut().filter(|record| !record.file_layer.is_empty()) {
            Arc::make_mut(record).file_layer.clear();
        }
        if let Some(folder) = self.folder() {
            let mut text = files::json_lines([origin]);
            text.extend(files::json_lines(records.iter().map(AsRef::<Record>::as_ref)));
            files::write_whole(&folder.join(STATE), &text)?;
        }
        self.sweep_ledger(&records);
        *self.records.lock().unwrap_or_else(PoisonError::into_inner) = Some(records);
        Ok(())
    }

    pub fn sweep_ledger(&self, records: &[Arc<Record>]) {
        if let Ledger::Disk(folder) = &self.ledger {
            let extents = records.iter().flat_map(|record| record.extents());
            let used: FxHashSet<u64> = extents.map(|extent| extent.file).collect();
            folder.sweep(|number| used.contains(&number));
        }
    }
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    let path = path.display();
    Error::Damaged(format!("{path} is damaged ({cause}); `stepgraph rebuild` derives it again"))
}
