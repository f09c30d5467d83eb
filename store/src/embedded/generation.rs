//! One derivation of all the graphs, with its ledger. It can always be made again from the sources.

use super::catalogue::{Catalogue, Head};
use super::claims::Succession;
use super::database::Database;
use super::derivation::{Derivation, Entered};
use super::files::{self, Series};
use super::ledger::{Account, Ledger};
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

pub(super) type Accounts = Vec<Arc<Account>>;

/// The fields drop in order: the database closes, then its folder may go, then the lock is freed.
pub(super) struct Generation {
    pub database: Database,
    pub ledger: Ledger,
    pub base: String,
    /// One for each catalogue entry. Queries never need them, so they are read on first use.
    accounts: Mutex<Option<Accounts>>,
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
        let accounts = Mutex::new(Some(Vec::new()));
        Ok(Self { database, ledger, base: base.to_owned(), accounts, home: None, _lock: lock })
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
        let ledger = Ledger::Disk(Series { folder: home.folder.join(LEDGER), extension: "runs" });
        let (base, accounts) = (base.to_owned(), Mutex::default());
        Ok(Self { database, ledger, base, accounts, home: Some(home), _lock: lock })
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

    /// The accounts of the catalogue that this generation was derived from.
    pub fn accounts(&self, catalogue: &Catalogue) -> Result<Accounts, Error> {
        let mut cached = self.accounts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(accounts) = &*cached {
            return Ok(accounts.clone());
        }
        let path = self.folder().unwrap_or(Path::new("")).join(STATE);
        let text = fs::read(&path).at(&path)?;
        let accounts: Vec<Account> = files::parse_lines(files::split_head(&text).1)
            .map_err(|error| damaged(&path, error))?;
        let ids = catalogue.entries.iter().map(|entry| entry.id);
        if !accounts.iter().map(|account| account.id).eq(ids) {
            return Err(damaged(&path, "it lists other sources than the catalogue"));
        }
        Ok(cached.insert(accounts.into_iter().map(Arc::new).collect()).clone())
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
        let accounts: Accounts = entered.iter().map(|one| Arc::new(one.account.clone())).collect();
        Succession::between(&self.ledger, &[], &accounts)?.crown(&mut loader)?;
        loader.commit()?;
        if !accounts.is_empty() {
            self.compact()?;
        }
        Ok(entered)
    }

    /// Declares the graphs to be those of `origin`.
    pub fn record(&self, origin: &Origin, mut accounts: Accounts) -> Result<(), Error> {
        for account in accounts.iter_mut().filter(|account| !account.file_layer.is_empty()) {
            Arc::make_mut(account).file_layer.clear();
        }
        if let Some(folder) = self.folder() {
            let mut text = files::json_lines([origin]);
            text.extend(files::json_lines(accounts.iter().map(AsRef::<Account>::as_ref)));
            files::write_whole(&folder.join(STATE), &text)?;
        }
        self.sweep_ledger(&accounts);
        *self.accounts.lock().unwrap_or_else(PoisonError::into_inner) = Some(accounts);
        Ok(())
    }

    pub fn sweep_ledger(&self, accounts: &[Arc<Account>]) {
        if let Ledger::Disk(series) = &self.ledger {
            let extents = accounts.iter().flat_map(|account| account.extents());
            let used: FxHashSet<u64> = extents.map(|extent| extent.file).collect();
            series.sweep(|number| used.contains(&number));
        }
    }
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    let path = path.display();
    Error::Damaged(format!("{path} is damaged ({cause}); `stepgraph rebuild` derives it again"))
}
