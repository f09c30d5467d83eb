//! `stepgraph push`.

use crate::context::Context;
use indicatif::{HumanCount, ProgressBar};
use stepgraph_ontology::owl;
use stepgraph_store::Push;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  stepgraph push http://localhost:7878/store                     (oxigraph)
  stepgraph push http://localhost:8890/sparql-graph-crud-auth    (Virtuoso)

A second push sends only what changed, and one that was interrupted goes on where it stopped.")]
pub struct Args {
    /// The server's Graph Store Protocol address
    url: String,
    /// The size of a request, in kilobytes
    #[arg(long, value_name = "KB", default_value_t = 4096)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    chunk_size: u32,
    /// How often to repeat a request that fails for a passing reason
    #[arg(long, value_name = "N", default_value_t = 8)]
    retries: u32,
    /// Replace what another store with the same base has pushed to this server
    #[arg(long)]
    take_over: bool,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let mut options = context.remote()?;
        options.retries = self.retries;
        let (repository, derivation) = (context.read()?, stepgraph::Repository::derivation());
        let mut push = Push::new(&**repository.store()?, context.folder(), &derivation);
        push.vocabulary = owl::vocabulary();
        push.chunk_bytes = self.chunk_size as usize * 1024;
        push.take_over = self.take_over;
        let bar = ProgressBar::new_spinner();
        let report = push.run(&self.url, &options, &mut |so_far| {
            let (done, changed, triples) =
                (so_far.done, so_far.changed, HumanCount(so_far.triples));
            bar.set_message(format!("{done} of {changed} graphs, {triples} triples sent"));
            bar.tick();
        });
        bar.finish_and_clear();
        let report = report?;
        eprintln!(
            "Pushed {} triples. Graphs: {} sent, {} unchanged, {} removed.",
            HumanCount(report.triples),
            report.changed,
            report.unchanged,
            report.removed
        );
        Ok(())
    }
}
