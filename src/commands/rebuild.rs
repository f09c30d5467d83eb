//! `stepgraph rebuild`.

use crate::context::Context;

#[derive(clap::Args)]
#[command(after_help = "With --base, all data IRIs move to the new base.")]
pub struct Args {}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let (store, base) = context.rebase()?;
        store.rebuild(base)?;
        let sources = store.sources()?;
        let plural = if sources.len() == 1 { "" } else { "s" };
        eprintln!("Rebuilt the graphs of {} source{plural} under {}", sources.len(), store.base());
        Ok(())
    }
}
