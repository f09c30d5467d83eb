//! `stepgraph demo`.

use super::load::report::Account;
use crate::context::Context;
use anyhow::bail;
use std::io::{self, Write};
use stepgraph_queries::{Catalogue, Format};
use stepgraph_store::{CancellationToken, IfTaken, Source};

const FLEET: &[u8] = include_bytes!("../../examples/fleet.stp");
const SOURCE_NAME: &str = "demo-fleet.stp";
const FOLDER: &str = "stepgraph-demo";

/// A question in words, its name, and its arguments.
type Example = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const EXAMPLES: [Example; 3] = [
    (
        "Which environments has version A of the sea water pump been through?",
        "environments-for-version",
        &[("product", "P-200"), ("version", "A")],
    ),
    (
        "Which pumps, of any kind, are anywhere in Norway now?",
        "items-in-class-at-location",
        &[("class", "pump"), ("location", "Norway")],
    ),
    (
        "What went outside the limits that it was specified for?",
        "exceedances",
        &[("product", "P-200")],
    ),
];

#[derive(clap::Args)]
#[command(after_help = "The example goes into ./stepgraph-demo, unless a store is named.")]
pub struct Args {}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        // Invented records must not slip into the store that the user's own loads go to.
        let context = context.with_default_folder(FOLDER);
        let store = context.create()?;
        let outcome = store.add_one(Source::new(SOURCE_NAME, FLEET.to_vec()), IfTaken::Replace)?;
        let account = Account::new(SOURCE_NAME.to_owned(), outcome);
        if let Some(error) = account.error {
            bail!(error);
        }
        eprintln!("{}", account.lines().join("\n"));

        let command = format!("stepgraph --store {}", context.folder().display());
        let mut out = io::stdout().lock();
        for (words, name, arguments) in EXAMPLES {
            let flags: Vec<_> =
                arguments.iter().map(|(key, value)| format!("--{key} {value}")).collect();
            writeln!(out, "\n{words}\n$ {command} ask {name} {}\n", flags.join(" "))?;
            let answer = Catalogue::builtin().get(name)?.ask(
                &*store,
                arguments,
                &CancellationToken::new(),
            )?;
            answer.without_iris().write(Format::Table, &mut out)?;
        }
        let next = [
            (format!("{command} ask"), "lists all questions"),
            (format!("{command} serve"), "shows the fleet in a browser"),
            ("stepgraph load FILE.stp".to_owned(), "starts a store of your own"),
        ];
        let width = next[1].0.len();
        writeln!(out, "\nNext:")?;
        for (line, effect) in next {
            writeln!(out, "  {line:width$}   # {effect}")?;
        }
        Ok(())
    }
}
