//! Where a command finds its data.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use stepgraph_store::{Repository, Sparql};

/// The global flags.
#[derive(clap::Args)]
#[command(next_help_heading = "Where the data is")]
pub struct Context {
    /// The store's folder
    #[arg(long, global = true, env = "STEPGRAPH_STORE", value_name = "DIR")]
    #[arg(default_value = "./stepgraph-store")]
    store: PathBuf,
}

/// What `serve` works on.
pub enum Served {
    /// The store in [`Context::folder`], open for writing.
    Store(Arc<dyn Repository>),
    /// The store behind `--endpoint`.
    Endpoint(Arc<dyn Sparql>),
}

impl Context {
    /// The same flags, with the store in another folder.
    pub fn at(&self, folder: &Path) -> Self {
        Self { store: folder.to_owned() }
    }

    /// The store's folder.
    pub fn folder(&self) -> &Path {
        &self.store
    }

    /// For queries: the endpoint if one was given, else as [`read`](Self::read).
    pub fn sparql(&self) -> anyhow::Result<Arc<dyn Sparql>> {
        Ok(self.read()?)
    }

    /// An existing store, to read: directly, or through the server that has it.
    pub fn read(&self) -> anyhow::Result<Arc<dyn Repository>> {
        anyhow::bail!("the store is not built yet")
    }

    /// An existing store, to change.
    pub fn write(&self) -> anyhow::Result<Arc<dyn Repository>> {
        self.read()
    }

    /// A store to add to. A new one stays only if something is stored in it.
    pub fn create(&self) -> anyhow::Result<Arc<dyn Repository>> {
        self.read()
    }

    /// For `serve`: never through another server.
    pub fn serve(&self) -> anyhow::Result<Served> {
        Ok(Served::Store(self.read()?))
    }
}
