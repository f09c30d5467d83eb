//! `stepgraph man`.

use crate::context::Context;

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _context: &Context) -> anyhow::Result<()> {
        anyhow::bail!("`man` is not built yet")
    }
}
