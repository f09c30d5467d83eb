//! `stepgraph load`.

pub mod flags;

use crate::context::Context;
use crate::report::{self, counted};
use crate::verdict::Verdict;
use flags::ReadFlags;
use indicatif::ProgressBar;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use stepgraph::{Files, Progress, Receipt, Spelling};

#[derive(clap::Args)]
pub struct Args {
    /// Part 21 files (also .gz and .stpZ), folders and zip archives; `-` is standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Put a file in place of a stored source of the same name
    #[arg(long)]
    replace: bool,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let mut options = self.reading.options()?;
        options.set("replace", &self.replace.to_string())?;
        let files = Files::find(&self.paths, &options)?;
        let repository = context.create()?;
        let mut tally = Tally::new(&files, self.json);
        if !files.passed_over().is_empty() {
            let names = report::listed(files.passed_over());
            report::say(
                &tally.bar,
                &[format!("note: passed over, as they are no Part 21 files: {names}")],
            );
        }
        repository.add(files, &options, &mut |progress| tally.observe(progress))?;
        tally.finish()
    }
}

/// Reports on each file in the order given, and sums up.
struct Tally {
    bar: ProgressBar,
    json: bool,
    triples: u64,
    statuses: BTreeMap<&'static str, usize>,
    verdict: Verdict,
    output_error: Option<io::Error>,
}

impl Tally {
    fn new(files: &Files, json: bool) -> Self {
        let (bar, verdict) = (report::progress_bar(files), Verdict::new(files));
        Self { bar, json, triples: 0, statuses: BTreeMap::new(), verdict, output_error: None }
    }

    fn observe(&mut self, progress: Progress) {
        match progress {
            Progress::Triples(count) => {
                self.triples += count;
                self.bar.set_message(counted(self.triples, "triples"));
            }
            Progress::Read(bytes) => self.bar.inc(bytes),
            Progress::Done(receipt) => self.record(receipt.spelled(Spelling::Flag)),
            _ => {}
        }
    }

    fn record(&mut self, receipt: Receipt) {
        if self.json && self.output_error.is_none() {
            let line = serde_json::to_string(&receipt).map_err(io::Error::from);
            let print = || writeln!(io::stdout(), "{}", line?);
            self.output_error = self.bar.suspend(print).err();
        }
        *self.statuses.entry(receipt.status.into()).or_default() += 1;
        match receipt.error {
            Some(cause) => self.verdict.refuse(&self.bar, receipt.file, cause),
            None => {
                report::say(&self.bar, &report::loaded(&receipt));
                self.verdict.accept();
            }
        }
    }

    fn finish(self) -> anyhow::Result<()> {
        self.bar.finish_and_clear();
        let all: usize = self.statuses.values().sum();
        if all > 1 {
            let parts: Vec<_> =
                self.statuses.iter().map(|it| format!("{} {}", it.1, it.0)).collect();
            report::say(&self.bar, &[format!("{all} files: {}", parts.join(", "))]);
        }
        self.verdict.finish("loaded")?;
        self.output_error.map_or(Ok(()), |error| Err(error.into()))
    }
}
