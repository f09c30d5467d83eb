//! `stepgraph import`.

use crate::context::Context;

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _context: &Context) -> anyhow::Result<()> {
        anyhow::bail!("`import` is not built yet")
    }
}
