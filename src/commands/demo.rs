//! `stepgraph demo`.

use crate::context::Context;
use crate::report;
use std::io::{self, Write};
use stepgraph::{Files, Format, Options, Progress};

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
        let (repository, files) = (context.create()?, Files::from_bytes(SOURCE_NAME, FLEET.into()));
        repository.add(
            files,
            &Options::default().with([("replace", "true")])?,
            &mut |progress| {
                if let Progress::Done(receipt) = progress {
                    eprintln!(
                        "{}",
                        receipt.error.clone().unwrap_or(report::loaded(&receipt).join("\n"))
                    );
                }
            },
        )?;

        let command = format!("stepgraph --store {}", context.folder().display());
        let mut out = io::stdout().lock();
        for (words, name, arguments) in EXAMPLES {
            let flags: Vec<_> =
                arguments.iter().map(|(key, value)| format!("--{key} {value}")).collect();
            writeln!(out, "\n{words}\n$ {command} ask {name} {}\n", flags.join(" "))?;
            repository.ask(name, arguments)?.without_iris().write(Format::Table, &mut out)?;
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
