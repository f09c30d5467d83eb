//! `stepgraph man`.

use crate::cli::Cli;
use anyhow::Context as _;
use clap::CommandFactory;
use std::path::PathBuf;
use std::{fs, io};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  stepgraph man | man -l -\n  stepgraph man --output ~/.local/share/man/man1"
)]
pub struct Args {
    /// Write a page for every command into this folder
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let Some(folder) = self.output else {
            return Ok(clap_mangen::Man::new(Cli::command()).render(&mut io::stdout())?);
        };
        fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
            .with_context(|| format!("cannot write to {}", folder.display()))
    }
}
