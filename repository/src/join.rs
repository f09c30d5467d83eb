//! Reads one table, and ties the names in it to what the store already has.

use crate::{Error, Options, Receipt, Repository};
use oxrdf::Term;
use serde::Deserialize;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use stepgraph_loaders::input::{Candidate, Input, Unreadable};
use stepgraph_loaders::source::{self, Prepared};
use stepgraph_loaders::tables::{self, JoinError, Report, Watch};
use stepgraph_store::{Packed, Source};

/// From this size on, a file is compressed on a thread of its own while it is read.
const LARGE: usize = 1 << 20;

/// A longer answer is about what only one file names, and would just take up memory.
const MOST_ROWS_KEPT: usize = 200;

type Rows = Vec<Vec<Option<Term>>>;

/// A table that the store can take without reading it again.
pub(crate) struct Joined {
    pub file: String,
    pub source: Source,
    pub report: Report,
    /// `None` if the store has a source of this name, and so will not derive this one.
    pub prepared: Option<Arc<Prepared>>,
}

/// A table, or the receipt that says why it is refused.
pub(crate) type Attempt = Result<Joined, Box<Receipt>>;

/// What the tables of one import share.
pub(crate) struct Joiner<'a> {
    repository: &'a Repository,
    /// The tables before this one, which the store does not have yet.
    pub earlier: Option<Repository>,
    options: &'a Options,
    /// The options of the stored sources that are not to be replaced, by name.
    stored: HashMap<String, serde_json::Value>,
    /// By the query. A folder of logs asks about the same few things for every file.
    answers: Mutex<HashMap<String, Rows>>,
}

impl<'a> Joiner<'a> {
    pub fn new(repository: &'a Repository, options: &'a Options) -> Result<Self, Error> {
        let kept =
            repository.sources()?.into_iter().filter(|_| !options.replace && !options.dry_run);
        let stored = kept.map(|source| (source.name, source.options)).collect();
        Ok(Self { repository, earlier: None, options, stored, answers: Mutex::default() })
    }

    /// `read` is told how many more of the file's bytes have been read.
    pub fn attempt(
        &self,
        found: Result<Candidate, Unreadable>,
        read: &(dyn Fn(u64) + Sync),
    ) -> Result<Attempt, Error> {
        let Input { name, file, bytes, .. } = match found.and_then(Candidate::read_whole) {
            Ok(input) => input,
            Err(failure) => {
                let mut receipt = Receipt::from(failure);
                receipt.error = receipt.error.map(|cause| format!("cannot read {cause}"));
                return Ok(Err(Box::new(receipt)));
            }
        };
        let mut options = self.options.for_file(if file == "-" { &name } else { &file })?;
        let name = options.name.take().unwrap_or(name);
        if let Some(stored) = self.stored.get(&name) {
            keep_stored_meaning(&mut options.source, stored);
            read(bytes.len() as u64);
            let (source, report) = (options.source_of(name, bytes), Report::default());
            return Ok(Ok(Joined { file, source, report, prepared: None }));
        }
        let (joined, packed) = thread::scope(|scope| {
            let is_large = bytes.len() >= LARGE && !options.dry_run;
            let packing = is_large.then(|| scope.spawn(|| Packed::of(&bytes).ok()));
            let joined = self.join(&name, &bytes, &mut options.source, read);
            (joined, packing.and_then(|packing| packing.join().ok()?))
        });
        let (report, prepared) = match joined {
            _ if self.repository.cancel.is_cancelled() => return Err(Error::Cancelled),
            Ok((report, prepared)) => (report, Arc::new(prepared)),
            Err(JoinError::Store(cause)) => {
                return Err(cause.downcast().map_or_else(Error::input, |it| *it));
            }
            Err(JoinError::Refused(errors)) => {
                return Ok(Err(Box::new(Receipt::refused(file, name, errors.into()))));
            }
        };
        let mut source = options.source_of(name, bytes);
        (source.prepared, source.packed) = (Some(prepared.clone() as _), packed);
        Ok(Ok(Joined { file, source, report, prepared: Some(prepared) }))
    }

    fn select(&self, text: &str) -> Result<Rows, Error> {
        let answers = || self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(rows) = answers().get(text) {
            return Ok(rows.clone());
        }
        let mut rows = Rows::new();
        for data in self.earlier.iter().chain([self.repository]).map(Repository::sparql) {
            let found = stepgraph_queries::select(&**data, text, &[], &self.repository.cancel)?;
            rows.extend(found.iter().map(|row| row.values().to_vec()));
        }
        if self.earlier.is_none() && rows.len() <= MOST_ROWS_KEPT {
            answers().insert(text.to_owned(), rows.clone());
        }
        Ok(rows)
    }

    fn join(
        &self,
        name: &str,
        bytes: &[u8],
        options: &mut source::Options,
        read: &(dyn Fn(u64) + Sync),
    ) -> Result<(Report, Prepared), JoinError> {
        let (cancel, base) = (&self.repository.cancel, &self.repository.base());
        let (namespace, is_replacing) =
            (options.namespace.as_deref(), self.options.replace || self.options.dry_run);
        let store =
            tables::Store { base, namespace, is_replacing, select: &|it| Ok(self.select(it)?) };
        let how = options.table.as_mut().ok_or(JoinError::Refused(Vec::new()))?;
        let watch = Watch { cancel: &|| cancel.is_cancelled(), read };
        let parsed = tables::parse(name, bytes, how, &watch).map_err(JoinError::Refused)?;
        let table = tables::join(parsed, how, &store)?;
        let mut report = table.report.clone();
        let prepared = source::prepare_table(name, table, options, base)
            .map_err(|refusal| JoinError::Refused(refusal.diagnostics))?;
        add_findings(&mut report, prepared.report());
        Ok((report, prepared))
    }
}

/// Adds what showed only when the rows were put together, such as a cycle among places.
fn add_findings(report: &mut Report, whole: &source::Report) {
    let is_new = |group: &&source::Group| !report.warnings.contains(&group.first);
    let warnings: Vec<_> = whole.groups.iter().filter(is_new).map(|it| it.first.clone()).collect();
    let notes: Vec<_> =
        whole.remarks.iter().filter(|it| !report.notes.contains(it)).cloned().collect();
    report.warnings.extend(warnings);
    report.warning_count = whole.warnings.max(report.warnings.len() as u64);
    report.notes.extend(notes);
}

/// The same import again must change nothing, though its names may by now mean other things.
fn keep_stored_meaning(options: &mut source::Options, stored: &serde_json::Value) {
    let stored = source::Options::deserialize(stored).ok().and_then(|stored| stored.table);
    if let (Some(stored), Some(table)) = (stored, &mut options.table)
        && stored.has_same_flags(table)
    {
        *table = stored;
    }
}
