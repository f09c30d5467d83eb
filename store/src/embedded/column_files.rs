//! The readings of a generation: one Parquet file for each source that has any.
//!
//! A file is written before the journal, like the source's runs in the ledger, and counts from when
//! the generation's state names it. Its index is in the ledger, so a look-up opens no other file.

use super::files::{self, Extent, NumberedFiles};
use super::home::Home;
use super::ledger::{Ledger, LedgerWriter, StoredReadings};
use super::{locked, packs};
use crate::error::{At, Error};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use stepgraph_series::{Bytes, Readings, Storage};
use xxhash_rust::xxh3::xxh3_64;

pub(super) const READINGS: &str = "readings";

#[derive(Default)]
pub(super) struct ColumnFiles {
    /// `None` in memory, where all readings are among the open ones.
    home: Option<Arc<Home>>,
    /// The greatest number that a file has had.
    last: AtomicU64,
    open: Mutex<FxHashMap<u64, (Readings, Weak<ColumnFile>)>>,
}

/// What a log is looked up by. Two logs with one key only cost opening a file too many.
pub(super) fn log_key(iri: &str) -> u64 {
    xxh3_64(iri.as_bytes())
}

fn folder(home: &Home) -> NumberedFiles {
    NumberedFiles { folder: home.folder.join(READINGS), extension: "parquet" }
}

impl ColumnFiles {
    pub fn new(home: Arc<Home>) -> Self {
        Self { home: Some(home), ..Self::default() }
    }

    /// Writes a source's readings. They are safe on disk after [`sync`](Self::sync).
    pub fn write(
        &self,
        readings: Readings,
        ledger: &LedgerWriter,
    ) -> Result<StoredReadings, Error> {
        let file = self.last.fetch_add(1, Ordering::Relaxed) + 1;
        let logs = readings.recordings().map(|recording| log_key(&recording.channel().log));
        let mut logs: Vec<_> = logs.collect();
        logs.sort_unstable();
        logs.dedup();
        let Some(home) = &self.home else {
            locked(&self.open).insert(file, (readings, Weak::new()));
            return Ok(StoredReadings { file, index: Extent::default(), checksum: 0, logs });
        };
        let mut appender = folder(home).create(file)?;
        appender.append(&readings.columns().bytes()?)?;
        appender.sync_data()?;
        let index = packs::compress(&readings.index())?;
        Ok(StoredReadings { file, checksum: xxh3_64(&index), index: ledger.append(&index)?, logs })
    }

    /// Puts the names of the files safely on disk.
    pub fn sync(&self) -> Result<(), Error> {
        let folder = self.home.as_ref().map(|home| folder(home).folder);
        folder.filter(|folder| folder.exists()).map_or(Ok(()), |it| files::sync_folder(&it))
    }

    pub fn open(&self, stored: &StoredReadings, ledger: &Ledger) -> Result<Readings, Error> {
        let mut open = locked(&self.open);
        if let Some((readings, _)) = open.get(&stored.file) {
            return Ok(readings.clone());
        }
        let home = self.home.as_ref().ok_or_else(|| damaged("memory", "they are missing"))?;
        let path = folder(home).path(stored.file);
        let index = match ledger.read(stored.index) {
            Ok(index) if xxh3_64(&index) == stored.checksum => {
                zstd::decode_all(&*index).at(&path)?
            }
            Ok(_) => return Err(damaged(path.display(), "their index has a wrong checksum")),
            Err(cause) => return Err(damaged(path.display(), cause)),
        };
        let file = Arc::new(ColumnFile { path, kept: OnceLock::new(), _home: Arc::clone(home) });
        let readings = Readings::open(&index, file.clone())?;
        match file.path.metadata() {
            Ok(found) if found.len() == readings.columns().size() => {}
            Ok(_) => return Err(damaged(file.name(), "the file has another size than it had")),
            Err(cause) => return Err(damaged(file.name(), cause)),
        }
        open.insert(stored.file, (readings.clone(), Arc::downgrade(&file)));
        Ok(readings)
    }

    /// Deletes all files but the `used` ones. It must be called before the first file is added.
    pub fn sweep(&self, used: &FxHashSet<u64>) {
        // A number is not given out again while a record has it, even if its file is lost.
        self.last.fetch_max(used.iter().copied().max().unwrap_or(0), Ordering::Relaxed);
        let mut open = locked(&self.open);
        let unused = open.extract_if(|number, _| !used.contains(number));
        let unused: Vec<_> = unused.map(|(_, (_, file))| file).collect();
        for file in unused.iter().filter_map(Weak::upgrade) {
            if let Ok(bytes) = std::fs::read(&file.path) {
                file.kept.get_or_init(|| bytes.into());
            }
        }
        if let Some(home) = &self.home {
            folder(home).sweep(|number| used.contains(&number));
        }
    }
}

fn damaged(place: impl ToString, cause: impl ToString) -> Error {
    stepgraph_series::Error::new(place, cause).into()
}

/// Opened for each read, since a store may have more files than a process may keep open.
struct ColumnFile {
    path: PathBuf,
    /// The bytes of a file that was deleted while a query or a scan still had it.
    kept: OnceLock<Bytes>,
    _home: Arc<Home>,
}

impl Storage for ColumnFile {
    fn name(&self) -> String {
        self.path.display().to_string()
    }

    fn read(&self, offset: u64, length: u64) -> io::Result<Bytes> {
        match File::open(&self.path).and_then(|file| files::read_at(&file, offset, length)) {
            Ok(bytes) => Ok(bytes.into()),
            Err(error) => Storage::read(self.kept.get().ok_or(error)?, offset, length),
        }
    }
}
