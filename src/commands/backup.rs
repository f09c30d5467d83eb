//! `stepgraph backup`.

use crate::context::Context;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A new or empty folder. The copy opens like any store, with --store
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        context.read_files()?.backup(&self.folder)?;
        eprintln!("Copied the store to {}", self.folder.display());
        Ok(())
    }
}
