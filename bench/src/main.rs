//! Data generators, and benchmarks that run stepgraph beside its peers. Start it with `bench/run`.

mod answers;
mod chart;
mod generate;
mod lab;
mod measure;
mod report;
mod rows;
mod server;
mod workers;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use generate::{cad, fleet, table};
use lab::{Lab, Program, Scale};
use report::Report;
use rows::Row;
use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Data generators, and benchmarks that run stepgraph beside its peers.
#[derive(Parser)]
enum Command {
    /// Run stepgraph and the peers in turn, check that they agree, and print a table
    Run(RunArgs),
    /// Write generated data to standard output
    Generate {
        kind: Kind,
        /// How many individuals, faces or rows
        size: usize,
        /// Which depot or part: those with different numbers share no identifier
        #[arg(long, default_value_t = 0)]
        number: usize,
        #[arg(long, default_value_t = 10303)]
        seed: u64,
    },
    /// Draw the chart of a run that was saved with --json
    Chart { results: PathBuf },
    #[command(hide = true)]
    Parse { file: PathBuf },
    #[command(hide = true)]
    Floor { quads: PathBuf, store: PathBuf },
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// A fleet at MIM level
    Fleet,
    /// A CAD-like part
    Cad,
    /// A logger's table
    Readings,
}

#[derive(clap::Args)]
struct RunArgs {
    /// The rows to measure [default: all]
    rows: Vec<Row>,
    /// Use a fiftieth of the data: enough to check agreement, too little to judge speed
    #[arg(long)]
    quick: bool,
    /// How often to run each short job. Jobs of a minute or so run once
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    #[arg(long, default_value_t = 10303)]
    seed: u64,
    /// The program to measure. The peers are looked for on the PATH too
    #[arg(long, default_value = "stepgraph", value_name = "PROGRAM")]
    stepgraph: PathBuf,
    /// The first release, to compare with
    #[arg(long, default_value = "stepgraph-a073e7e", value_name = "PROGRAM")]
    release: PathBuf,
    /// Where to keep the data while running. It needs 15 GB, and should not be in memory
    #[arg(long, default_value = "target", value_name = "DIR")]
    scratch: PathBuf,
    /// Write the chart here
    #[arg(long, value_name = "FILE.svg")]
    chart: Option<PathBuf>,
    /// Write the figures here
    #[arg(long, value_name = "FILE.json")]
    json: Option<PathBuf>,
}

fn main() -> Result<()> {
    let printed = match Command::parse() {
        Command::Run(args) => return run(&args),
        Command::Generate { kind, size, number, seed } => match kind {
            Kind::Fleet => fleet::depot(seed, number, size).text,
            Kind::Cad => cad::parts(seed, number..number + 1, size).text,
            Kind::Readings => table::log(seed, 0..size, table::Layout::Plain).text,
        },
        Command::Chart { results } => {
            let json = fs::read(&results).with_context(|| results.display().to_string())?;
            chart::draw(&serde_json::from_slice::<Report>(&json)?.lines)
        }
        Command::Parse { file } => workers::parse(&file)?,
        Command::Floor { quads, store } => workers::floor(&quads, &store)?,
    };
    Ok(io::stdout().write_all(printed.as_bytes())?)
}

/// A row that fails does not cost the others their figures.
fn run(args: &RunArgs) -> Result<()> {
    let scale = if args.quick { Scale::QUICK } else { Scale::FULL };
    let programs = [&args.stepgraph, &args.release].map(|path| Program(path.clone()));
    let lab = Lab::new(&args.scratch, programs, scale, args.seed, args.runs.into())?;
    let mut report = Report::new(args.quick);
    let mut failures = 0;
    for row in if args.rows.is_empty() { Row::value_variants() } else { &args.rows } {
        eprintln!("measuring {row:?}");
        match row.measure(&lab) {
            Ok(lines) => report.lines.extend(lines),
            Err(error) => {
                eprintln!("error: {error:#}");
                failures += 1;
            }
        }
    }
    write!(io::stdout(), "{report}")?;
    let chart = (&args.chart, chart::draw(&report.lines));
    for (path, text) in [chart, (&args.json, serde_json::to_string_pretty(&report)?)] {
        if let Some(path) = path {
            fs::write(path, text).with_context(|| path.display().to_string())?;
        }
    }
    anyhow::ensure!(failures == 0, "{failures} of the rows failed or disagreed with their peers");
    Ok(())
}
