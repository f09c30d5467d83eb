//! What is costly to gather and asked for often, kept until the data changes.

use super::{Data, Directory, Environment, Verdicts};
use crate::http::Failure;
use oxrdf::NamedNode;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Nobody tells us when a remote endpoint's data changes.
const REMOTE_LIFE: Duration = Duration::from_secs(10);
/// An open stay runs to now, so verdicts change as time passes.
const VERDICTS_LIFE: Duration = Duration::from_secs(60);
/// Of each kind.
const MOST_KEPT: usize = 4;

pub(crate) struct Caches {
    life: Duration,
    kept: Mutex<Kept>,
}

#[derive(Default)]
struct Kept {
    changes_begun: u64,
    changes_under_way: usize,
    directory: VecDeque<Entry<Directory>>,
    environments: VecDeque<Entry<Environment>>,
    verdicts: VecDeque<Entry<Verdicts>>,
}

struct Entry<T> {
    key: String,
    made: Instant,
    value: Arc<T>,
}

/// Nothing is kept while one of these exists.
pub(crate) struct Change<'a>(&'a Caches);

impl Caches {
    pub fn new(sees_every_change: bool) -> Self {
        let life = if sees_every_change { Duration::MAX } else { REMOTE_LIFE };
        Self { life, kept: Mutex::default() }
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn change(&self) -> Change<'_> {
        let mut kept = self.kept();
        *kept = Kept {
            changes_begun: kept.changes_begun + 1,
            changes_under_way: kept.changes_under_way + 1,
            ..Kept::default()
        };
        Change(self)
    }

    pub fn directory(&self, data: &Data) -> Result<Arc<Directory>, Failure> {
        self.get(|kept| &mut kept.directory, "", self.life, || Directory::read(data))
    }

    pub fn environment(&self, data: &Data, iri: &NamedNode) -> Result<Arc<Environment>, Failure> {
        self.get(
            |kept| &mut kept.environments,
            iri.as_str(),
            self.life,
            || Environment::read(data, iri),
        )
    }

    pub fn verdicts(
        &self,
        arguments: &str,
        judge: impl FnOnce() -> Result<Verdicts, Failure>,
    ) -> Result<Arc<Verdicts>, Failure> {
        self.get(|kept| &mut kept.verdicts, arguments, self.life.min(VERDICTS_LIFE), judge)
    }

    fn get<T>(
        &self,
        shelf: fn(&mut Kept) -> &mut VecDeque<Entry<T>>,
        key: &str,
        life: Duration,
        make: impl FnOnce() -> Result<T, Failure>,
    ) -> Result<Arc<T>, Failure> {
        let settled_at = {
            let mut kept = self.kept();
            shelf(&mut kept).retain(|entry| entry.made.elapsed() < life);
            if let Some(entry) = shelf(&mut kept).iter().find(|entry| entry.key == key) {
                return Ok(Arc::clone(&entry.value));
            }
            (kept.changes_under_way == 0).then_some(kept.changes_begun)
        };
        let value = Arc::new(make()?);
        let mut kept = self.kept();
        if settled_at == Some(kept.changes_begun) {
            let shelf = shelf(&mut kept);
            shelf.retain(|entry| entry.key != key);
            shelf.truncate(MOST_KEPT - 1);
            shelf.push_front(Entry { key: key.into(), made: Instant::now(), value: value.clone() });
        }
        Ok(value)
    }
}

impl Drop for Change<'_> {
    fn drop(&mut self) {
        self.0.kept().changes_under_way -= 1;
    }
}
