//! `stepgraph ask`.

use crate::context::Context;

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _context: &Context) -> anyhow::Result<()> {
        anyhow::bail!("`ask` is not built yet")
    }
}
