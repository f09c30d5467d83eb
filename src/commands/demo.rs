//! `stepgraph demo`.

use crate::context::Context;
use anyhow::bail;
use std::io::{self, Write};
use stepgraph::{Files, Format, Options, Progress, Repository};

const FOLDER: &str = "stepgraph-demo";

type Arguments = &'static [(&'static str, &'static str)];

/// A file's name in the store, its bytes, the kind of table that it is, and its options.
type Input = (&'static str, &'static [u8], Option<&'static str>, Arguments);

macro_rules! table {
    ($kind:literal, $file:literal, $options:expr) => {
        (
            concat!("demo-", $file),
            include_bytes!(concat!("../../examples/batteries/", $file)),
            Some($kind),
            $options,
        )
    };
}

const INPUTS: [Input; 10] = [
    ("demo-fleet.stp", include_bytes!("../../examples/fleet.stp"), None, &[]),
    table!("classes", "classes.csv", &[]),
    table!("locations", "places.csv", &[]),
    table!("items", "batteries.csv", &[]),
    table!("limits", "warranty.csv", &[]),
    table!("placements", "moves.csv", &[]),
    table!("installations", "installations.csv", &[]),
    table!("readings", "store.csv", &[("environment", "STORE"), ("location", "Main store")]),
    table!("readings", "logger-7.csv", &[("environment", "LOGGER-7")]),
    table!("readings", "cabinet.csv", &[("environment", "CABINET"), ("product", "SN-103")]),
];

/// A question in words, its name, and its arguments.
type Example = (&'static str, &'static str, Arguments);

const EXAMPLES: [Example; 6] = [
    ("What has battery BAT-1 been through?", "history", &[("product", "BAT-1")]),
    (
        "Was that within its limits? And for the other batteries?",
        "compliance",
        &[("product", "BAT-24V")],
    ),
    ("When were they outside?", "excursions", &[("product", "BAT-24V")]),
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
        "Which readings of the sea water pumps were outside their limits?",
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
        let repository = context.create()?;
        INPUTS.into_iter().try_for_each(|input| add(&repository, input))?;

        let command = format!("stepgraph --store {}", context.folder().display());
        let mut out = io::stdout().lock();
        for (words, name, arguments) in EXAMPLES {
            let flags: Vec<_> =
                arguments.iter().map(|(key, value)| format!("--{key} {value}")).collect();
            writeln!(out, "\n{words}\n$ {command} ask {name} {}\n", flags.join(" "))?;
            repository.ask(name, arguments)?.without_iris().write(Format::Table, &mut out)?;
        }
        let next = [
            (format!("{command} serve"), "shows the fleet and each timeline in a browser"),
            (format!("{command} report --product BAT-1 --output BAT-1.html"), "for a claim"),
            (format!("{command} ask"), "lists all questions"),
            ("stepgraph load FILE.stp".to_owned(), "starts a store of your own"),
        ];
        let width = next[0].0.len();
        writeln!(out, "\nNext:")?;
        for (line, effect) in next {
            writeln!(out, "  {line:width$}   # {effect}")?;
        }
        Ok(())
    }
}

fn add(repository: &Repository, (name, bytes, kind, options): Input) -> anyhow::Result<()> {
    let defaults = kind.map_or_else(|| Ok(Options::default()), Options::table)?;
    let options =
        defaults.with([("replace", "true")].into_iter().chain(options.iter().copied()))?;
    let mut refusal = None;
    repository.add(Files::from_bytes(name, bytes.into()), &options, &mut |progress| {
        if let Progress::Done(receipt) = progress {
            refusal = receipt.error;
        }
    })?;
    if let Some(refusal) = refusal {
        bail!(refusal);
    }
    eprintln!("{} {name}", if kind.is_some() { "imported" } else { "loaded" });
    Ok(())
}
