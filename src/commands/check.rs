//! `stepgraph check`.

use crate::context::Context;
use std::io::{self, Write};

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let repository = context.read()?;
        let findings = repository.store()?.check()?;
        let mut out = io::stdout().lock();
        if findings.is_empty() {
            let count = repository.sources()?.len();
            let plural = if count == 1 { "" } else { "s" };
            writeln!(
                out,
                "The store is sound: the catalogue, {count} source{plural} and the graphs agree."
            )?;
            return Ok(());
        }
        for finding in &findings {
            // A closed pipe must not turn a failed check into a success.
            let _ = writeln!(out, "problem: {}\n  to do: {}", finding.problem, finding.remedy);
        }
        let plural = if findings.len() == 1 { "" } else { "s" };
        anyhow::bail!("the store has {} problem{plural}", findings.len())
    }
}
