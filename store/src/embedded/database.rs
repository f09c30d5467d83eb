//! The oxigraph store, on either engine. All that depends on RocksDB is here.

use super::view::{View, Views};
use crate::error::Error;
use oxigraph::store::{BulkLoader, StorageError, Store};
use oxrdf::Quad;
use std::io;
use std::path::{Path, PathBuf};

/// Quads that are sorted and written together. Two batches are in work while two more fill, so this
/// bounds a load's memory. Batches of 25,000 to 100,000 take the same time.
const BATCH: usize = 64_000;
const WRITER_THREADS: usize = 2;

pub(super) struct Database {
    pub store: Store,
    /// `None` in memory.
    folder: Option<PathBuf>,
    /// Whether it is RocksDB, open for writing.
    has_transactions: bool,
    views: Views,
}

impl Database {
    pub fn in_memory() -> Result<Self, Error> {
        let store = Store::new().map_err(|error| failure(error, None))?;
        Ok(Self { store, folder: None, has_transactions: false, views: Views::default() })
    }

    /// The quads as they are now, whatever changes later.
    pub fn view(&self) -> Result<View, Error> {
        match self.has_transactions {
            true => View::in_transaction(&self.store).map_err(|error| self.failure(error)),
            false => Ok(self.views.add(&self.store)),
        }
    }

    pub fn failure(&self, error: StorageError) -> Error {
        failure(error, self.folder.as_deref())
    }

    pub fn loader(&self) -> Loader<'_> {
        // Oxigraph takes a megabyte for a thousand quads; a little more keeps it from splitting.
        let megabytes = (BATCH / 1000 + 1) * WRITER_THREADS;
        let bulk = self.store.bulk_loader().with_num_threads(WRITER_THREADS);
        let bulk = bulk.with_max_memory_size_in_megabytes(megabytes);
        Loader { database: self, bulk, layers: Default::default() }
    }

    pub fn delete<'a>(&self, quads: impl Iterator<Item = &'a Quad>) -> Result<(), Error> {
        let mut transaction =
            self.store.start_transaction().map_err(|error| self.failure(error))?;
        quads.for_each(|quad| transaction.remove(quad));
        transaction.commit().map_err(|error| self.failure(error))
    }
}

#[cfg(feature = "rocksdb")]
impl Database {
    pub fn open(folder: &Path, writable: bool) -> Result<Self, Error> {
        let store = if writable {
            // RocksDB would keep the logs of its last thousand openings, 120 kB each.
            let is_left_over = |it: &String| it.starts_with("bulk-") || it.starts_with("LOG.old.");
            for name in super::files::names_in(folder).into_iter().filter(is_left_over) {
                let _ = std::fs::remove_file(folder.join(name));
            }
            Store::open(folder)
        } else {
            Store::open_read_only(folder)
        };
        let store = store.map_err(|error| failure(error, Some(folder)))?;
        let folder = Some(folder.to_owned());
        Ok(Self { store, folder, has_transactions: writable, views: Views::default() })
    }

    pub fn flush(&self) -> Result<(), Error> {
        self.store.flush().map_err(|error| self.failure(error))
    }

    pub fn compact(&self) -> Result<(), Error> {
        self.store.optimize().map_err(|error| self.failure(error))
    }

    /// A consistent image of an open database, made of hard links where it can be.
    pub fn checkpoint(&self, folder: &Path) -> Result<(), Error> {
        self.store.backup(folder).map_err(|error| failure(error, Some(folder)))
    }
}

#[cfg(not(feature = "rocksdb"))]
impl Database {
    pub fn open(_folder: &Path, _writable: bool) -> Result<Self, Error> {
        Err(Error::Invalid("this stepgraph was built without RocksDB".into()))
    }

    pub fn flush(&self) -> Result<(), Error> {
        Ok(())
    }

    pub fn compact(&self) -> Result<(), Error> {
        Ok(())
    }

    pub fn checkpoint(&self, _folder: &Path) -> Result<(), Error> {
        Ok(())
    }
}

fn failure(error: StorageError, folder: Option<&Path>) -> Error {
    use io::ErrorKind::{
        FileTooLarge, PermissionDenied, QuotaExceeded, ReadOnlyFilesystem, StorageFull,
    };
    // RocksDB passes on the system's words, but not its error number.
    const CAUSES: [(&str, io::ErrorKind); 5] = [
        ("No space left", StorageFull),
        ("File too large", FileTooLarge),
        ("quota exceeded", QuotaExceeded),
        ("Permission denied", PermissionDenied),
        ("Read-only file system", ReadOnlyFilesystem),
    ];
    let (text, path) = (error.to_string(), folder.unwrap_or(Path::new("memory")).to_owned());
    match (CAUSES.iter().find(|(words, _)| text.contains(words)), error) {
        (Some(&(words, kind)), _) => Error::Io { path, cause: io::Error::new(kind, words) },
        (None, StorageError::Io(cause)) if !text.contains("No such file") => {
            Error::Io { path, cause }
        }
        (None, _) => Error::Damaged(format!(
            "the graphs in {} are damaged ({text}); `stepgraph rebuild` derives them again",
            path.display()
        )),
    }
}

/// Stages quads, which all appear at once on [`commit`](Self::commit), or not at all.
pub(super) struct Loader<'a> {
    database: &'a Database,
    bulk: BulkLoader<'a>,
    /// The layers are batched apart: each batch adds a file to search for its layer's look-ups, and
    /// the ARM layer, which questions read, is usually the small one.
    layers: [Vec<Quad>; 2],
}

impl Loader<'_> {
    pub fn push(&mut self, quad: Quad) -> Result<(), Error> {
        let layer = &mut self.layers[usize::from(quad.graph_name.is_default_graph())];
        layer.push(quad);
        if layer.len() < BATCH {
            return Ok(());
        }
        self.bulk.load_quads(layer.drain(..)).map_err(|error| self.database.failure(error))
    }

    pub fn commit(mut self) -> Result<(), Error> {
        // Every change begins with this commit, also one that only deletes.
        let Database { views, store, .. } = self.database;
        views.move_to_copy_of(store).map_err(|error| self.database.failure(error))?;
        let rest = self.layers.into_iter().flatten();
        self.bulk
            .load_quads(rest)
            .and_then(|()| self.bulk.commit())
            .map_err(|error| self.database.failure(error))
    }
}
