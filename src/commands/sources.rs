//! `stepgraph sources`.

use crate::context::Context;
use anyhow::Context as _;
use std::io::{self, Write};
use std::path::PathBuf;
use stepgraph_store::SourceInfo;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the sources, in the order of their loading
    List {
        /// Print one line of JSON for each source
        #[arg(long)]
        json: bool,
    },
    /// Write a source's original bytes
    Get {
        /// The source's name
        name: String,
        /// Write to this file, and not to standard output
        #[arg(long, short, value_name = "PATH")]
        output: Option<PathBuf>,
    },
    /// Remove sources, and the facts that no other source states
    Remove {
        /// The sources' names
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        match self.action {
            Action::List { json } => {
                let sources = context.read()?.sources()?;
                list(&sources, json)
            }
            Action::Get { name, output } => {
                // The store is let go before writing, in case the pipe leads to `load`.
                let bytes = context.read()?.original(&name)?;
                match output {
                    Some(path) => {
                        std::fs::write(&path, bytes).with_context(|| path.display().to_string())
                    }
                    None => {
                        let mut out = io::stdout().lock();
                        Ok(out.write_all(&bytes).and_then(|()| out.flush())?)
                    }
                }
            }
            Action::Remove { names } => {
                context.write()?.remove(&names)?;
                names.iter().for_each(|name| eprintln!("Removed {name}"));
                Ok(())
            }
        }
    }
}

fn list(sources: &[SourceInfo], json: bool) -> anyhow::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    for source in sources {
        writeln!(
            out,
            "{}",
            if json { serde_json::to_string(source)? } else { source.name.clone() }
        )?;
    }
    Ok(out.flush()?)
}
