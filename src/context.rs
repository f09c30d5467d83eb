//! Where a command finds its data.

use crate::report::usage;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use stepgraph::{Access, OpenOptions, RemoteOptions, Repository};
use stepgraph_ontology::iri::DEFAULT_BASE;
use stepgraph_store::{Credentials, Sparql, checked_base};

const DEFAULT_FOLDER: &str = "./stepgraph-store";

/// The global flags.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Where the data is")]
pub struct Context {
    /// The store's folder
    #[arg(long, global = true, env = "STEPGRAPH_STORE", value_name = "DIR")]
    #[arg(default_value = DEFAULT_FOLDER)]
    store: PathBuf,
    /// The address that data IRIs start with, for a new store, `rebuild` and `convert`
    /// [default: http://localhost:10303/]
    #[arg(long, global = true, value_name = "URL", value_parser = checked_base)]
    base: Option<String>,
    /// Give up after waiting this long for a store that another command has [default: keep waiting]
    #[arg(long, global = true, env = "STEPGRAPH_WAIT", value_name = "SECONDS")]
    wait: Option<u64>,
    /// Run `ask`, `query` or `serve` on this SPARQL endpoint, in place of a store's folder
    #[arg(long, global = true, value_name = "URL")]
    endpoint: Option<String>,
    /// A file with `token = ...`, or `user = ...` and `password = ...`, for --endpoint and `push`
    /// [default: STEPGRAPH_REMOTE_TOKEN, or STEPGRAPH_REMOTE_USER and STEPGRAPH_REMOTE_PASSWORD]
    #[arg(long, global = true, env = "STEPGRAPH_CREDENTIALS", value_name = "FILE")]
    credentials: Option<PathBuf>,
}

impl Context {
    /// The same flags, with `folder` in place of the default store.
    pub fn with_default_folder(&self, folder: &str) -> Self {
        let is_default = self.store == Path::new(DEFAULT_FOLDER);
        Self { store: if is_default { folder.into() } else { self.store.clone() }, ..self.clone() }
    }

    /// The store's folder.
    pub fn folder(&self) -> &Path {
        &self.store
    }

    /// The base for work that needs no store.
    pub fn base(&self) -> &str {
        self.base.as_deref().unwrap_or(DEFAULT_BASE)
    }

    /// For queries: the endpoint if one was given, else as [`read`](Self::read).
    pub fn data(&self) -> anyhow::Result<Repository> {
        match &self.endpoint {
            Some(url) => Ok(Repository::connect(url, self.base.as_deref(), &self.remote()?)?),
            None => self.read(),
        }
    }

    /// The same, for those who evaluate parsed queries.
    pub fn sparql(&self) -> anyhow::Result<Arc<dyn Sparql>> {
        Ok(Arc::clone(self.data()?.sparql()))
    }

    /// An existing store, to read: directly, or through the server that has it.
    pub fn read(&self) -> anyhow::Result<Repository> {
        self.repository(self.options(Access::Read))
    }

    /// As [`read`](Self::read), for work that looks nothing up in the graphs.
    pub fn read_files(&self) -> anyhow::Result<Repository> {
        let mut options = self.options(Access::Read);
        options.compact = false;
        self.repository(options)
    }

    /// An existing store, to change.
    pub fn write(&self) -> anyhow::Result<Repository> {
        self.repository(self.options(Access::Write))
    }

    /// A store to add to. A new one stays only if something is stored in it.
    pub fn create(&self) -> anyhow::Result<Repository> {
        self.repository(self.options(Access::Create))
    }

    /// An existing store whatever its base, and the base that was asked for.
    pub fn rebase(&self) -> anyhow::Result<(Repository, Option<&str>)> {
        Ok((Self { base: None, ..self.clone() }.write()?, self.base.as_deref()))
    }

    /// For `serve`: never through another server.
    pub fn serve(&self) -> anyhow::Result<Repository> {
        if self.endpoint.is_some() {
            return self.data();
        }
        let mut options = self.options(Access::Create);
        options.compact = true;
        let repository = Repository::open_directly(&self.store, &options)?;
        // Graphs that are out of date are derived now, and not during the first request.
        drop(repository.sparql().snapshot()?);
        Ok(repository)
    }

    /// How to talk to another server.
    pub fn remote(&self) -> anyhow::Result<RemoteOptions> {
        let mut options = RemoteOptions::default();
        options.credentials = match &self.credentials {
            Some(path) => Credentials::from_file(path)?,
            None => Credentials::from_environment()?,
        };
        options.notify = Arc::new(note);
        Ok(options)
    }

    fn repository(&self, options: OpenOptions) -> anyhow::Result<Repository> {
        if self.endpoint.is_some() {
            let message =
                "this command needs a store's folder; --endpoint is for ask, query and serve";
            return Err(usage(message).into());
        }
        Ok(Repository::open_with(&self.store, &options)?)
    }

    fn options(&self, access: Access) -> OpenOptions {
        let mut options = OpenOptions::new(access);
        options.base.clone_from(&self.base);
        options.wait = self.wait.map(Duration::from_secs);
        options.holder = format!("`stepgraph {}`", running_command());
        options.notify = Arc::new(note);
        options
    }
}

fn note(message: &str) {
    eprintln!("note: {message}");
}

/// The name of this command, for others who find the store in use.
fn running_command() -> String {
    let matches = <crate::cli::Cli as clap::CommandFactory>::command().try_get_matches().ok();
    matches.as_ref().and_then(clap::ArgMatches::subcommand_name).unwrap_or_default().to_owned()
}
