//! The top of the command line: which command runs.

use crate::commands;
use crate::context::Context;
use clap::{Parser, Subcommand};

/// A product-data repository: STEP files and logger tables in; lifecycle answers, SPARQL and
/// linked data out.
#[derive(Parser)]
#[command(name = "stepgraph", version, max_term_width = 100)]
pub struct Cli {
    #[command(flatten)]
    context: Context,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Load a small example fleet and answer the headline questions
    Demo(commands::demo::Args),
    /// Load Part 21 files, folders and archives
    Load(commands::load::Args),
    /// Import a table of readings, limits, locations and more
    Import(commands::import::Args),
    /// Answer a lifecycle question, or list the questions
    Ask(commands::ask::Args),
    /// Write an item's verdicts and timeline as one printable page
    Report(commands::report::Args),
    /// Run a SPARQL query
    Query(commands::query::Args),
    /// Serve the SPARQL endpoint, the linked data and the pages
    Serve(commands::serve::Args),
    /// List, fetch or remove what was loaded
    Sources(commands::sources::Args),
    /// Write the store as RDF or as Part 21
    Export(commands::export::Args),
    /// Convert Part 21 files without a store
    Convert(commands::convert::Args),
    /// Check a Part 21 file against its schema
    Validate(commands::validate::Args),
    /// Print the vocabulary as OWL, or its shapes as SHACL
    Ontology(commands::ontology::Args),
    /// Write the items' histories and the environments as a static site
    Publish(commands::publish::Args),
    /// Send the store to another SPARQL server
    Push(commands::push::Args),
    /// Make an independent copy of the store
    Backup(commands::backup::Args),
    /// Derive the graphs again from the stored sources
    Rebuild(commands::rebuild::Args),
    /// Verify the catalogue, the sources and the graphs
    Check(commands::check::Args),
    /// Print shell completions
    Completions(commands::completions::Args),
    /// Print the manual page
    Man(commands::man::Args),
}

impl Cli {
    pub fn run(self) -> anyhow::Result<()> {
        let context = &self.context;
        match self.command {
            Command::Demo(args) => args.run(context),
            Command::Load(args) => args.run(context),
            Command::Import(args) => args.run(context),
            Command::Ask(args) => args.run(context),
            Command::Report(args) => args.run(context),
            Command::Query(args) => args.run(context),
            Command::Serve(args) => args.run(context),
            Command::Sources(args) => args.run(context),
            Command::Export(args) => args.run(context),
            Command::Convert(args) => args.run(context),
            Command::Validate(args) => args.run(context),
            Command::Ontology(args) => args.run(context),
            Command::Publish(args) => args.run(context),
            Command::Push(args) => args.run(context),
            Command::Backup(args) => args.run(context),
            Command::Rebuild(args) => args.run(context),
            Command::Check(args) => args.run(context),
            Command::Completions(args) => args.run(),
            Command::Man(args) => args.run(),
        }
    }
}
