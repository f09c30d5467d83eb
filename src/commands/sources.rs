//! `stepgraph sources`.

use crate::context::Context;
use anyhow::Context as _;
use std::io::{self, Write};
use std::path::PathBuf;
use stepgraph_queries::{Answer, Cell, Column, ColumnKind, Format};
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
        /// How to print the list
        #[arg(long, default_value = "table", value_parser = ["table", "csv", "tsv", "json"])]
        format: String,
        /// Print a line of JSON for each source, with its checksum and options
        #[arg(long, conflicts_with = "format")]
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
            Action::List { format, json } => {
                let sources = context.read_files()?.sources()?;
                let mut out = io::stdout().lock();
                if json {
                    let line = |source| writeln!(out, "{}", serde_json::json!(source));
                    return Ok(sources.iter().try_for_each(line)?);
                }
                Ok(table(sources)
                    .write(Format::from_name(&format).unwrap_or(Format::Table), out)?)
            }
            Action::Get { name, output } => {
                // The store is let go before writing, in case the pipe leads to `load`.
                let bytes = context.read_files()?.original(&name)?;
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

fn table(sources: Vec<SourceInfo>) -> Answer {
    let counts = ["bytes", "instances", "triples", "warnings"];
    let mut columns =
        vec![Column::new("source", ColumnKind::Text), Column::new("loaded", ColumnKind::Time)];
    columns.extend(counts.map(|name| Column::new(name, ColumnKind::Integer)));
    let row = |source: SourceInfo| {
        let counts = [source.bytes, source.instances, source.triples, source.warnings];
        let mut row =
            vec![Cell::Text(source.name), source.loaded.parse().map_or(Cell::Empty, Cell::Time)];
        row.extend(counts.map(|count| Cell::Integer(count as i64)));
        row
    };
    Answer::new(columns, sources.into_iter().map(row).collect())
}
