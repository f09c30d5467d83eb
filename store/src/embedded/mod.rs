//! The store in a folder.
//!
//! The catalogue and the packs are the truth. A generation of graphs is derived from them, and says
//! from which catalogue; one that is behind is rolled forward or derived again.

mod add;
mod backup;
mod catalogue;
mod check;
mod claims;
mod column_files;
mod compaction;
mod database;
mod dataset;
mod derivation;
mod evaluate;
mod files;
pub(crate) mod fingerprint;
mod gate;
mod generation;
mod home;
mod journal;
mod ledger;
mod lock;
mod open;
mod packs;
mod pipeline;
mod rebuild;
mod retraction;
mod snapshot;
mod step;
mod view;

pub(crate) use open::identity;
pub use open::{Access, Engine, OpenOptions, checked_base};

use crate::{
    Attachment, CancellationToken, Deriver, Error, Event, Finding, Graphs, IfTaken, Quads,
    Repository, Source, SourceInfo, Sparql,
};
use catalogue::{Catalogue, Entry, Head};
use derivation::Derivation;
use generation::{Generation, Origin};
use oxrdf::NamedNode;
use snapshot::Snapshot;
use spareval::QueryResults;
use spargebra::Query;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use stepgraph_series::{Period, Recording};

const CATALOGUE: &str = "catalogue.jsonl";
const JOURNAL: &str = "journal.jsonl";

/// A store in a folder of this machine.
///
/// ```
/// use oxrdf::{GraphName, NamedNode, Quad};
/// use std::sync::Arc;
/// use stepgraph_store::*;
///
/// /// States each source's size.
/// struct Sizes;
///
/// impl Deriver for Sizes {
///     fn version(&self) -> String {
///         "1".into()
///     }
///
///     fn derive(&self, source: &Source, base: &str, emit: &mut dyn FnMut(Quad)) -> Result<Derived, Refusal> {
///         let iri = |name: &str| NamedNode::new_unchecked(format!("{base}{name}"));
///         let size = oxrdf::Literal::from(source.bytes.len() as i64);
///         emit(Quad::new(iri(&source.name), iri("size"), size, GraphName::DefaultGraph));
///         Ok(Derived::default())
///     }
/// }
///
/// let folder = tempfile::tempdir()?;
/// let store = Embedded::open(&folder, Arc::new(Sizes), &OpenOptions::new(Access::Create))?;
/// store.add_one(Source::new("note", b"hello".to_vec()), IfTaken::Refuse)?;
/// assert_eq!(store.original("note")?, b"hello");
/// assert_eq!(store.quads(Graphs::All)?.count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Embedded {
    folder: PathBuf,
    options: OpenOptions,
    deriver: Arc<dyn Deriver>,
    packs: packs::Packs,
    listing: Mutex<Listing>,
    /// Opened or derived on first use.
    graphs: Mutex<Option<Arc<Generation>>>,
    /// Held through each change, and by whatever must not overlap one.
    changing: Mutex<()>,
    gate: gate::Gate,
    /// If this process made the store, the folders that it made for it.
    made: Option<Vec<PathBuf>>,
    lock: Arc<lock::Lock>,
}

/// The catalogue, of which only the head is read until more is needed.
struct Listing {
    head: Head,
    catalogue: Option<Arc<Catalogue>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Embedded {
    fn head(&self) -> Head {
        locked(&self.listing).head.clone()
    }

    /// A journal that a crash left is the catalogue in force.
    fn catalogue_path(&self) -> PathBuf {
        let journal = self.folder.join(JOURNAL);
        if journal.exists() { journal } else { self.folder.join(CATALOGUE) }
    }

    fn catalogue(&self) -> Result<Arc<Catalogue>, Error> {
        match &mut locked(&self.listing).catalogue {
            Some(catalogue) => Ok(Arc::clone(catalogue)),
            unread => {
                Ok(Arc::clone(unread.insert(Arc::new(Catalogue::read(&self.catalogue_path())?))))
            }
        }
    }

    fn adopt(&self, catalogue: &Arc<Catalogue>) {
        *locked(&self.listing) =
            Listing { head: catalogue.head.clone(), catalogue: Some(Arc::clone(catalogue)) };
    }

    fn origin(&self, head: &Head) -> Origin {
        Origin::new(head, self.deriver.version())
    }

    fn derivation<'a>(&'a self, base: &'a str) -> Derivation<'a> {
        Derivation::new(&*self.deriver, &self.packs, base)
    }

    fn slot(&self) -> MutexGuard<'_, Option<Arc<Generation>>> {
        locked(&self.graphs)
    }

    fn begin_change(&self) -> Result<MutexGuard<'_, ()>, Error> {
        if self.options.access == Access::Read {
            return Err(Error::Invalid("the store is open for reading only".into()));
        }
        let changing = locked(&self.changing);
        if !self.is_settled() {
            let (_closed, mut slot) = (self.gate.close(), self.slot());
            *slot = None;
            self.adopt(&Arc::new(Catalogue::read(&self.catalogue_path())?));
            self.recover()?;
        }
        Ok(changing)
    }

    /// Whether the disk says what this process believes, which a failed write leaves in doubt.
    fn is_settled(&self) -> bool {
        let on_disk = catalogue::read_head(&self.folder.join(CATALOGUE)).ok().flatten();
        on_disk == Some(self.head()) && !self.folder.join(JOURNAL).exists()
    }

    /// Makes a change, and frees the space of whatever it wrote in vain.
    fn with_clean_up(&self, change: impl FnOnce() -> Result<(), Error>) -> Result<(), Error> {
        let result = change();
        if let (true, Ok(catalogue)) = (self.is_settled(), self.catalogue()) {
            self.packs.sweep(&catalogue.entries);
            let graphs = self.slot().clone();
            let _ = graphs.map(|graphs| graphs.sweep());
        }
        result
    }
}

impl Sparql for Embedded {
    fn base(&self) -> String {
        self.head().base
    }

    fn query(
        &self,
        query: &Query,
        cancel: &CancellationToken,
    ) -> Result<QueryResults<'static>, Error> {
        let pass = self.gate.enter();
        evaluate::query(self.graphs()?, Some(pass), query, cancel)
    }

    fn snapshot(&self) -> Result<Box<dyn Sparql + '_>, Error> {
        let pass = self.gate.enter();
        Ok(Box::new(Snapshot { graphs: self.graphs()?, _pass: Some(pass) }))
    }

    fn has_lateral(&self) -> bool {
        true
    }

    fn quads(&self, graphs: Graphs) -> Result<Quads, Error> {
        self.snapshot()?.quads(graphs)
    }

    fn scan(
        &self,
        logs: &[NamedNode],
        period: Period,
        cancel: &CancellationToken,
    ) -> Result<Vec<Recording>, Error> {
        self.snapshot()?.scan(logs, period, cancel)
    }
}

impl Repository for Embedded {
    fn sources(&self) -> Result<Vec<SourceInfo>, Error> {
        Ok(self.catalogue()?.entries.iter().map(|entry| entry.info.clone()).collect())
    }

    fn original(&self, name: &str) -> Result<Vec<u8>, Error> {
        // A change may move the bytes to another pack.
        let _pass = self.gate.enter();
        self.packs.original(self.catalogue()?.find(name)?)
    }

    fn attachments(&self, name: &str) -> Result<Vec<Attachment>, Error> {
        let _pass = self.gate.enter();
        self.packs.attachments(self.catalogue()?.find(name)?, &mut Vec::new())
    }

    fn add(
        &self,
        sources: &mut (dyn Iterator<Item = Source> + Send),
        if_taken: IfTaken,
        observe: &mut dyn FnMut(Event),
    ) -> Result<(), Error> {
        let mut sources = sources.fuse().peekable();
        while sources.peek().is_some() {
            let _changing = self.begin_change()?;
            self.with_clean_up(|| self.add_group(&mut sources, if_taken, observe))?;
        }
        Ok(())
    }

    fn remove(&self, names: &[String]) -> Result<(), Error> {
        let _changing = self.begin_change()?;
        let old = self.catalogue()?;
        names.iter().try_for_each(|name| old.find(name).map(drop))?;
        let is_named = |entry: &Arc<Entry>| names.contains(&entry.info.name);
        let (gone, mut kept): (Vec<_>, Vec<_>) = old.entries.iter().cloned().partition(is_named);
        self.with_clean_up(|| {
            let mut writer = self.packs.writer(&old.entries);
            self.packs.move_out(&gone, &mut kept, &mut writer)?;
            writer.finish()?;
            let new = old.followed_by(kept);
            // Removal is the way out of a source that no longer derives, so it needs no graphs.
            match self.graphs_at_hand() {
                Ok(Some(graphs)) => self.commit(&graphs, new, Vec::new(), graphs.database.loader()),
                Ok(None) | Err(Error::Damaged(_)) => self.commit_without_graphs(new),
                Err(error) => Err(error),
            }
        })
    }

    fn backup(&self, folder: &Path) -> Result<(), Error> {
        let _changing = locked(&self.changing);
        self.back_up(folder)
    }

    fn rebuild(&self, base: Option<&str>) -> Result<(), Error> {
        let _changing = self.begin_change()?;
        self.derive_again(&base.map_or_else(|| Ok(self.base()), checked_base)?)
    }

    fn check(&self) -> Result<Vec<Finding>, Error> {
        let _changing = locked(&self.changing);
        self.findings()
    }
}
