//! Opening a repository, asking it, and looking after it.

use crate::Error;
use crate::deriver::Loaders;
use crate::served::Client;
use spareval::QueryResults;
use std::path::Path;
use std::sync::Arc;
use stepgraph_queries::{Answer, Catalogue, results};
use stepgraph_store::query::{self, Limits};
use stepgraph_store::{
    self as store, Access, CancellationToken, Deriver, Embedded, Endpoint, Engine, OpenOptions,
    RemoteOptions, SourceInfo, Sparql,
};
use tempfile::TempDir;

/// Product data and readings, wherever they are kept.
///
/// Clones share the store, which is closed when the last of them is dropped.
#[derive(Clone)]
pub struct Repository {
    data: Arc<dyn Sparql>,
    /// An endpoint has none.
    store: Option<Arc<dyn store::Repository>>,
    questions: Option<Arc<Catalogue>>,
    pub(crate) cancel: CancellationToken,
    /// Last, so that the folder outlives the store in it.
    _scratch: Option<Arc<TempDir>>,
}

impl Repository {
    /// Opens the store in `folder` for reading and writing. A new one stays only if something is
    /// stored in it. Waits for other processes that have it; if a server does, works through that.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(folder, &OpenOptions::new(Access::Create))
    }

    /// As [`open`](Self::open), with a choice of access, base, and how long to wait.
    pub fn open_with(folder: impl AsRef<Path>, options: &OpenOptions) -> Result<Self, Error> {
        match Self::open_directly(folder.as_ref(), options) {
            Err(Error::Busy(store::Error::Served(note))) => {
                let client = Client::connect(&note)?;
                options.check_base(client.base())?;
                Ok(Self::over(Arc::new(client)))
            }
            opened => opened,
        }
    }

    /// An empty repository whose graphs are in memory. Nothing of it outlasts the last clone.
    pub fn in_memory() -> Result<Self, Error> {
        Self::scratch(None)
    }

    pub(crate) fn scratch(base: Option<String>) -> Result<Self, Error> {
        let failed = |cause| store::Error::Io { path: std::env::temp_dir(), cause };
        let scratch = tempfile::tempdir().map_err(failed)?;
        let mut options = OpenOptions::new(Access::Create);
        (options.engine, options.base) = (Engine::Memory, base);
        let opened = Self::open_directly(scratch.path(), &options)?;
        Ok(Self { _scratch: Some(Arc::new(scratch)), ..opened })
    }

    /// The data that was pushed to a SPARQL endpoint, to ask and query. `base` chooses among
    /// several stores there.
    pub fn connect(url: &str, base: Option<&str>, options: &RemoteOptions) -> Result<Self, Error> {
        Ok(Self::new(Arc::new(Endpoint::connect(url, base, options)?), None))
    }

    /// Never through a server.
    #[doc(hidden)]
    pub fn open_directly(folder: &Path, options: &OpenOptions) -> Result<Self, Error> {
        Ok(Self::over(Arc::new(Embedded::open(folder, Arc::new(Loaders), options)?)))
    }

    /// A store that the caller has opened.
    #[doc(hidden)]
    pub fn over(store: Arc<dyn store::Repository>) -> Self {
        Self::new(store.clone(), Some(store))
    }

    fn new(data: Arc<dyn Sparql>, store: Option<Arc<dyn store::Repository>>) -> Self {
        Self { data, store, questions: None, cancel: CancellationToken::new(), _scratch: None }
    }

    /// The same repository, whose calls end in [`Error::Cancelled`] once `token` is cancelled.
    /// No source is then half stored.
    #[must_use]
    pub fn cancelled_by(&self, token: CancellationToken) -> Self {
        Self { cancel: token, ..self.clone() }
    }

    /// The same repository, with these questions in place of the built-in ones.
    #[must_use]
    pub fn with_questions(&self, questions: Catalogue) -> Self {
        Self { questions: Some(Arc::new(questions)), ..self.clone() }
    }

    /// Answers a question, for the names and values of its parameters. Show the answer's notes to
    /// its reader: they say, for example, that there were no readings to check.
    pub fn ask(&self, question: &str, parameters: &[(&str, &str)]) -> Result<Answer, Error> {
        let questions = self.questions.clone().unwrap_or_else(|| Catalogue::builtin().into());
        Ok(questions.get(question)?.ask(&*self.data, parameters, &self.cancel)?)
    }

    /// The results of a SPARQL query as a table. The usual prefixes are predeclared.
    pub fn query(&self, text: &str) -> Result<Answer, Error> {
        Ok(self.query_with(text, results::table)?.map_err(store::Error::from)?)
    }

    /// Hands the results of a SPARQL query to `read` as a stream, on a stack deep enough for them.
    pub fn query_with<T: Send>(
        &self,
        text: &str,
        read: impl FnOnce(QueryResults<'_>) -> T + Send,
    ) -> Result<T, Error> {
        let text = text.trim_start_matches('\u{feff}');
        query::on_large_stack(|| {
            let query = query::parse_with_base(text, Some(&self.base()), &Limits::default());
            Ok(read(self.data.query(&query.map_err(Error::input)?, &self.cancel)?))
        })
    }

    /// The address that the data's IRIs start with.
    pub fn base(&self) -> String {
        self.data.base()
    }

    /// The stored sources, in the order of their loading.
    pub fn sources(&self) -> Result<Vec<SourceInfo>, Error> {
        Ok(self.store()?.sources()?)
    }

    /// The bytes of a source, as they came.
    pub fn original(&self, name: &str) -> Result<Vec<u8>, Error> {
        Ok(self.store()?.original(name)?)
    }

    /// Removes sources, and the facts that no other source states. If a name is unknown, none goes.
    pub fn remove(&self, names: &[impl AsRef<str>]) -> Result<(), Error> {
        let names: Vec<String> = names.iter().map(|name| name.as_ref().to_owned()).collect();
        Ok(self.store()?.remove(&names)?)
    }

    /// Writes an independent copy of the store into a new or empty folder.
    pub fn backup(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        Ok(self.store()?.backup(folder.as_ref())?)
    }

    /// The store itself, which can also rebuild and check. An endpoint has none.
    pub fn store(&self) -> Result<&Arc<dyn store::Repository>, Error> {
        self.store.as_ref().ok_or_else(|| Error::usage("an endpoint keeps no source files"))
    }

    /// The data, for those who evaluate parsed queries.
    pub fn sparql(&self) -> &Arc<dyn Sparql> {
        &self.data
    }

    /// The version of the way in which graphs are derived from sources.
    #[doc(hidden)]
    pub fn derivation() -> String {
        Loaders.version()
    }
}
