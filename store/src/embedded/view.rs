//! One state of the database, for a query that looks up many patterns in it.
//!
//! Oxigraph keeps its own snapshots private, and takes a new one for each pattern. With RocksDB, a
//! transaction that writes nothing is a snapshot. In memory it would lock out all changes, so there
//! a change first gives the queries that still run a copy of their own.

use super::locked;
use oxigraph::store::{QuadIter, StorageError, Store, Transaction};
use oxrdf::{GraphNameRef, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, TermRef};
use self_cell::self_cell;
use std::rc::Rc;
use std::sync::{Arc, Mutex, Weak};

pub(super) enum View {
    Transaction(Rc<OwnedTransaction>),
    Shared(Arc<Mutex<Store>>),
}

self_cell!(
    pub(super) struct OwnedTransaction {
        owner: Store,
        #[not_covariant]
        dependent: Transaction,
    }
);

self_cell!(
    struct OwnedQuads {
        owner: Rc<OwnedTransaction>,
        #[not_covariant]
        dependent: QuadIter,
    }
);

type Found<T> = Box<dyn Iterator<Item = Result<T, StorageError>>>;

impl View {
    pub fn in_transaction(store: &Store) -> Result<Self, StorageError> {
        let transaction = OwnedTransaction::try_new(store.clone(), Store::start_transaction)?;
        Ok(Self::Transaction(Rc::new(transaction)))
    }

    pub fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Found<Quad> {
        match self {
            Self::Shared(store) => {
                Box::new(locked(store).quads_for_pattern(subject, predicate, object, graph))
            }
            Self::Transaction(owned) => {
                let mut quads = OwnedQuads::new(Rc::clone(owned), |owned| {
                    owned.with_dependent(|_, it| {
                        it.quads_for_pattern(subject, predicate, object, graph)
                    })
                });
                Box::new(std::iter::from_fn(move || quads.with_dependent_mut(|_, it| it.next())))
            }
        }
    }

    pub fn named_graphs(&self) -> Vec<Result<NamedOrBlankNode, StorageError>> {
        match self {
            Self::Shared(store) => locked(store).named_graphs().collect(),
            Self::Transaction(owned) => owned.with_dependent(|_, it| it.named_graphs().collect()),
        }
    }

    pub fn has_named_graph(&self, name: NamedOrBlankNodeRef<'_>) -> Result<bool, StorageError> {
        match self {
            Self::Shared(store) => locked(store).contains_named_graph(name),
            Self::Transaction(owned) => owned.with_dependent(|_, it| it.contains_named_graph(name)),
        }
    }
}

/// The store that the shared views of the present state look at, while there are any.
#[derive(Default)]
pub(super) struct Views(Mutex<Weak<Mutex<Store>>>);

impl Views {
    pub fn add(&self, store: &Store) -> View {
        let mut current = locked(&self.0);
        let shared = current.upgrade().unwrap_or_else(|| Arc::new(Mutex::new(store.clone())));
        *current = Arc::downgrade(&shared);
        View::Shared(shared)
    }

    /// Frees `store` to be changed.
    pub fn move_to_copy_of(&self, store: &Store) -> Result<(), StorageError> {
        let mut current = locked(&self.0);
        if let Some(shared) = current.upgrade() {
            let copy = Store::new()?;
            copy.extend(store.iter().collect::<Result<Vec<_>, _>>()?)?;
            *locked(&shared) = copy;
        }
        *current = Weak::new();
        Ok(())
    }
}
