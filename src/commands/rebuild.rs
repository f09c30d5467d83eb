//! `stepgraph rebuild`.

use crate::context::Context;
use crate::report::counted;

#[derive(clap::Args)]
#[command(after_help = "With --base, all data IRIs move to the new base.")]
pub struct Args {}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let (repository, base) = context.rebase()?;
        repository.store()?.rebuild(base)?;
        let sources = counted(repository.sources()?.len() as u64, "sources");
        eprintln!("Rebuilt the graphs of {sources} under {}", repository.base());
        Ok(())
    }
}
