//! One derivation of all the graphs, with its ledger and its readings. It can always be made again
//! from the sources.

use super::catalogue::Head;
use super::column_files::ColumnFiles;
use super::database::Database;
use super::dataset::ReadingIndex;
use super::files::{self, NumberedFiles};
use super::home::{Home, STATE};
use super::ledger::{Ledger, Record};
use super::lock::Lock;
use super::locked;
use crate::error::{At, Error};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, io};
use stepgraph_series::Readings;
use xxhash_rust::xxh3::xxh3_64;

pub(super) const GRAPHS: &str = "graphs";
pub(super) const DATABASE: &str = "oxigraph";
pub(super) const LEDGER: &str = "ledger";

/// Changes with the layout of a generation or with its fingerprints.
const LAYOUT: u64 = 3;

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

/// The whole first line of the state file.
#[derive(Serialize, Deserialize)]
struct StateHead<O> {
    #[serde(flatten)]
    origin: O,
    /// Of the lines after it. A record that went missing unnoticed would take its readings along.
    checksum: u64,
}

/// The fields drop in order: the database closes, then its folder may go, then the lock is freed.
pub(super) struct Generation {
    pub database: Database,
    pub ledger: Ledger,
    pub columns: ColumnFiles,
    pub base: String,
    /// One for each catalogue entry. Most queries do not need them, so they are read on first use.
    records: Mutex<Option<Arc<Records>>>,
    /// Made by the first query that may match a reading, and good until the records change.
    reading_index: Mutex<Option<Arc<ReadingIndex>>>,
    home: Option<Arc<Home>>,
    _lock: Arc<Lock>,
}

impl Generation {
    pub fn in_memory(base: &str, lock: Arc<Lock>) -> Result<Self, Error> {
        Ok(Self {
            database: Database::in_memory()?,
            ledger: Ledger::Memory(Arc::default()),
            columns: ColumnFiles::default(),
            base: base.to_owned(),
            records: Mutex::new(Some(Arc::default())),
            reading_index: Mutex::default(),
            home: None,
            _lock: lock,
        })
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
        Self::at(Home::new(folder, false), base, true, lock)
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
        let graphs = Self::at(Home::new(folder, true), base, writable, lock)?;
        if writable {
            graphs.sweep()?;
        }
        Ok(graphs)
    }

    fn at(home: Home, base: &str, writable: bool, lock: Arc<Lock>) -> Result<Self, Error> {
        let (folder, home) = (home.folder.clone(), Arc::new(home));
        Ok(Self {
            database: Database::open(&folder.join(DATABASE), writable)?,
            ledger: Ledger::Disk(NumberedFiles { folder: folder.join(LEDGER), extension: "runs" }),
            columns: ColumnFiles::new(Arc::clone(&home)),
            base: base.to_owned(),
            records: Mutex::default(),
            reading_index: Mutex::default(),
            home: Some(home),
            _lock: lock,
        })
    }

    pub fn folder(&self) -> Option<&Path> {
        self.home.as_ref().map(|home| home.folder.as_path())
    }

    /// Whether the folder stays once the last query on it has ended.
    pub fn keep(&self, keep: bool) {
        if let Some(home) = &self.home {
            home.keep(keep);
        }
    }

    /// The records of the catalogue that this generation was derived from.
    pub fn records(&self) -> Result<Arc<Records>, Error> {
        let mut cached = locked(&self.records);
        if let Some(records) = &*cached {
            return Ok(Arc::clone(records));
        }
        let path = self.folder().unwrap_or(Path::new("")).join(STATE);
        let text = fs::read(&path).at(&path)?;
        let (head, body) = files::split_head(&text);
        let head = serde_json::from_slice::<StateHead<Origin>>(head);
        if !head.is_ok_and(|head| head.checksum == xxh3_64(body)) {
            return Err(damaged(&path, "its checksum does not match"));
        }
        let records = files::parse_lines(body).map_err(|error| damaged(&path, error))?;
        Ok(Arc::clone(cached.insert(Arc::new(records.into_iter().map(Arc::new).collect()))))
    }

    /// The readings of the sources for whose logs' keys `wanted` holds.
    pub fn readings(&self, wanted: impl Fn(&[u64]) -> bool) -> Result<Vec<Readings>, Error> {
        let records = self.records()?;
        let stored = records.iter().filter_map(|record| record.readings.as_ref());
        let wanted = stored.filter(|stored| wanted(&stored.logs));
        wanted.map(|stored| self.columns.open(stored, &self.ledger)).collect()
    }

    pub fn reading_index(&self) -> Result<Arc<ReadingIndex>, Error> {
        match &mut *locked(&self.reading_index) {
            Some(index) => Ok(Arc::clone(index)),
            unmade => {
                let index = ReadingIndex::new(&self.readings(|_| true)?);
                Ok(Arc::clone(unmade.insert(Arc::new(index))))
            }
        }
    }

    /// Declares the graphs to be those of `origin`.
    pub fn save_state(&self, origin: &Origin, mut records: Records) -> Result<(), Error> {
        for record in records.iter_mut().filter(|record| !record.file_layer.is_empty()) {
            Arc::make_mut(record).file_layer.clear();
        }
        if let Some(folder) = self.folder() {
            let body = files::json_lines(records.iter().map(AsRef::<Record>::as_ref));
            let head = files::json_lines([StateHead { origin, checksum: xxh3_64(&body) }]);
            files::write_whole(&folder.join(STATE), &[head, body].concat())?;
        }
        *locked(&self.records) = Some(Arc::new(records));
        *locked(&self.reading_index) = None;
        self.sweep()
    }

    /// Deletes the ledger's files and the columns that no record refers to.
    pub fn sweep(&self) -> Result<(), Error> {
        let records = self.records()?;
        if let Ledger::Disk(folder) = &self.ledger {
            let extents = records.iter().flat_map(|record| record.extents());
            let used: FxHashSet<u64> = extents.map(|extent| extent.file).collect();
            folder.sweep(|number| used.contains(&number));
        }
        let readings = records.iter().filter_map(|record| record.readings.as_ref());
        self.columns.sweep(&readings.map(|readings| readings.file).collect());
        Ok(())
    }
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    let path = path.display();
    Error::Damaged(format!("{path} is damaged ({cause}); `stepgraph rebuild` derives it again"))
}
