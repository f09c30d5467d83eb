//! Opening a store: what the folder is, the lock, and tidying up after a crash.

use super::catalogue::{self, Catalogue, Head};
use super::files::{self, DRAFT};
use super::generation::GRAPHS;
use super::lock::{LOCK, Lock};
use super::packs::{Packs, SOURCES};
use super::{CATALOGUE, Embedded, JOURNAL, Listing};
use crate::Deriver;
use crate::error::{At, Error};
use crate::server_note::SERVER_NOTE;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use stepgraph_ontology::iri::DEFAULT_BASE;

/// What a process means to do with a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Read it, beside other readers.
    Read,
    /// Change it, alone.
    Write,
    /// As `Write`, and make the store if there is none. It stays only if something is stored.
    Create,
}

/// Where the graphs are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// In RocksDB. It needs the `rocksdb` feature, and is then the default.
    Disk,
    /// In memory, derived from the sources when they are first needed.
    Memory,
}

/// How to open an [`Embedded`] store.
#[derive(Clone)]
#[non_exhaustive]
pub struct OpenOptions {
    /// What for.
    pub access: Access,
    /// Where the graphs are kept.
    pub engine: Engine,
    /// The base of a new store. An existing store must have this base.
    pub base: Option<String>,
    /// How long to wait for other processes; `None` is without end.
    pub wait: Option<Duration>,
    /// Compacts the graphs first, if large loads have made look-ups slow. A reader does so only
    /// when nobody else has the store.
    pub compact: bool,
    /// What those who wait for this process are told that it is.
    pub holder: String,
    /// Told of whatever holds things up: waiting, rolling forward, deriving again.
    pub notify: Arc<dyn Fn(&str) + Send + Sync>,
}

impl OpenOptions {
    /// The defaults for a kind of access.
    pub fn new(access: Access) -> Self {
        let engine = if cfg!(feature = "rocksdb") { Engine::Disk } else { Engine::Memory };
        let (holder, notify) = ("another program".into(), Arc::new(|_: &str| ()));
        let compact = access == Access::Read;
        Self { access, engine, base: None, wait: None, compact, holder, notify }
    }

    /// Fails if another base was asked for than the one that the store was `found` to have.
    #[doc(hidden)]
    pub fn check_base(&self, found: String) -> Result<(), Error> {
        match self.base.as_deref().map(checked_base).transpose()? {
            Some(wanted) if wanted != found => Err(Error::OtherBase { found, wanted }),
            _ => Ok(()),
        }
    }
}

/// `text` as the base of data IRIs, with a final slash.
pub fn checked_base(text: &str) -> Result<String, Error> {
    let base = if text.ends_with('/') { text.to_owned() } else { format!("{text}/") };
    let rest = base.strip_prefix("http://").or_else(|| base.strip_prefix("https://"));
    let plain = rest.is_some_and(|rest| {
        !rest.starts_with('/') && rest.contains('/') && !rest.contains(['?', '#'])
    });
    if plain && oxrdf::NamedNodeRef::new(&base).is_ok() {
        return Ok(base);
    }
    Err(Error::Invalid(format!(
        "'{text}' cannot be a base: give an address such as https://data.example.com/, without ? or #"
    )))
}

impl Embedded {
    /// Opens the store in `folder`, first completing any change that a crash interrupted.
    pub fn open(
        folder: impl AsRef<Path>,
        deriver: Arc<dyn Deriver>,
        options: &OpenOptions,
    ) -> Result<Self, Error> {
        let folder = folder.as_ref();
        options.base.as_deref().map(checked_base).transpose()?;
        if inspect(folder)?.is_none() && options.access != Access::Create {
            return Err(Error::NoStore(folder.to_owned()));
        }
        let store = match options.access {
            Access::Read => Self::open_to_read(folder, deriver, options)?,
            Access::Write | Access::Create => Self::open_to_write(folder, deriver, options)?,
        };
        options.check_base(store.head().base).map(|()| store)
    }

    fn open_to_read(
        folder: &Path,
        deriver: Arc<dyn Deriver>,
        options: &OpenOptions,
    ) -> Result<Self, Error> {
        let open = || {
            let lock = Lock::shared(folder, options)?;
            let head = inspect(folder)?.ok_or_else(|| Error::NoStore(folder.to_owned()))?;
            Ok(Self::new(folder, Arc::clone(&deriver), options, lock, head))
        };
        let store = open()?;
        let graphs = store.origin(&store.head()).find(folder);
        let is_behind = options.engine == Engine::Disk && graphs.is_none();
        // A writer that ends in good order takes its name out of the lock file.
        let writer_died = fs::metadata(folder.join(LOCK)).is_ok_and(|lock| lock.len() > 0);
        if !is_behind && !writer_died && !store.needs_compaction(graphs.as_deref()) {
            return Ok(store);
        }
        drop(store);
        let wait = if is_behind { options.wait } else { Some(Duration::ZERO) };
        let as_writer = OpenOptions { access: Access::Write, wait, ..options.clone() };
        let caught_up =
            Self::open_to_write(folder, Arc::clone(&deriver), &as_writer).and_then(|writer| {
                if options.engine == Engine::Disk { writer.graphs().map(drop) } else { Ok(()) }
            });
        if let (true, Err(error @ Error::Io { .. })) = (is_behind, caught_up) {
            (options.notify)(&format!(
                "working in memory, as the graphs cannot be written: {error}"
            ));
        }
        open()
    }

    fn open_to_write(
        folder: &Path,
        deriver: Arc<dyn Deriver>,
        options: &OpenOptions,
    ) -> Result<Self, Error> {
        let missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
        let made: Vec<PathBuf> =
            folder.ancestors().take_while(missing).map(Path::to_owned).collect();
        let lock = Lock::exclusive(folder, options)?;
        for name in files::names_in(folder) {
            if name.starts_with(DRAFT) || name == SERVER_NOTE {
                let _ = fs::remove_file(folder.join(name));
            }
        }
        let Some(head) = inspect(folder)? else {
            let base = checked_base(options.base.as_deref().unwrap_or(DEFAULT_BASE))?;
            let empty = Catalogue::empty(base);
            let mut store = Self::new(folder, deriver, options, lock, empty.head.clone());
            store.made = Some(made);
            empty.write(&folder.join(CATALOGUE))?;
            files::sync_parent(folder)?;
            return Ok(store);
        };
        let store = Self::new(folder, deriver, options, lock, head);
        let graphs = store.recover()?;
        if store.needs_compaction(graphs.as_deref()) {
            store.compact()?;
        }
        Ok(store)
    }

    fn new(
        folder: &Path,
        deriver: Arc<dyn Deriver>,
        options: &OpenOptions,
        lock: Lock,
        head: Head,
    ) -> Self {
        Self {
            folder: folder.to_owned(),
            options: options.clone(),
            deriver,
            packs: Packs::of(folder),
            listing: Mutex::new(Listing { head, catalogue: None }),
            graphs: Mutex::default(),
            changing: Mutex::default(),
            gate: super::gate::Gate::default(),
            made: None,
            lock: Arc::new(lock),
        }
    }
}

impl Drop for Embedded {
    /// Takes a new store away again if nothing was ever stored in it.
    fn drop(&mut self) {
        let Some(made) = self.made.take().filter(|_| self.head().revision == 0) else { return };
        *self.slot() = None;
        for name in [GRAPHS, SOURCES] {
            let _ = fs::remove_dir_all(self.folder.join(name));
        }
        for name in [CATALOGUE, LOCK] {
            let _ = fs::remove_file(self.folder.join(name));
        }
        for folder in made {
            let _ = fs::remove_dir(folder);
        }
    }
}

/// What tells the store in `folder` from any other, whoever has it open.
pub(crate) fn identity(folder: &Path) -> Result<String, Error> {
    inspect(folder)?.map(|head| head.id).ok_or_else(|| Error::NoStore(folder.to_owned()))
}

/// The head of the store in `folder`, or `None` where one may be made.
fn inspect(folder: &Path) -> Result<Option<Head>, Error> {
    if folder.is_file() {
        return Err(Error::NotAStore(folder.to_owned()));
    }
    if folder.exists() {
        fs::read_dir(folder).at(folder)?;
    }
    // The names are read first: a store being made has its catalogue before it has anything else.
    let names = files::names_in(folder);
    if let Some(head) = catalogue::read_head(&folder.join(CATALOGUE))? {
        return Ok(Some(catalogue::read_head(&folder.join(JOURNAL))?.unwrap_or(head)));
    }
    let is_harmless = |name: &String| {
        [LOCK, "lost+found", ".DS_Store", &format!("{DRAFT}{CATALOGUE}")].contains(&name.as_str())
    };
    if names.iter().all(is_harmless) {
        Ok(None)
    } else if Packs::of(folder).0.numbers().is_empty() {
        Err(Error::NotAStore(folder.to_owned()))
    } else {
        Err(catalogue::damaged(&folder.join(CATALOGUE), "it is missing"))
    }
}
