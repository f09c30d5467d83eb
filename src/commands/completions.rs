//! `stepgraph completions`.

use crate::cli::Cli;
use clap::CommandFactory;
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  stepgraph completions bash > ~/.local/share/bash-completion/completions/stepgraph"
)]
pub struct Args {
    /// The shell to write them for
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        // The generator panics if it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "stepgraph", &mut script);
        Ok(io::stdout().write_all(&script)?)
    }
}
