//! `stepgraph check`.

use crate::context::Context;

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _context: &Context) -> anyhow::Result<()> {
        anyhow::bail!("`check` is not built yet")
    }
}
