//! `stepgraph load`.

pub mod batch;
pub mod flags;
pub mod report;

use crate::context::Context;
use batch::{Batch, Verdict};
use flags::ReadFlags;
use indicatif::ProgressBar;
use report::{Account, counted};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use stepgraph_loaders::input::Unreadable;
use stepgraph_store::{Attachment, Event, IfTaken, Source};

#[derive(clap::Args)]
pub struct Args {
    /// Part 21 files (also .gz and .stpZ), folders and zip archives; `-` is standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The source's name in the store [default: the file's name, or its path under a folder]
    #[arg(long, value_parser = batch::source_name)]
    name: Option<String>,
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
        let batch = Batch::find(&self.paths, self.name.as_deref())?;
        let reading = self.reading.check()?;
        let options = serde_json::to_value(&reading.options)?;
        let attachments = reading.attachments().into_iter();
        let attachments: Vec<_> = attachments.map(|it| Attachment::new(it.0, it.1)).collect();
        let (sender, files) = mpsc::channel();
        let mut tally = Tally::new(&batch, files, self.json);
        let sources = batch.read().filter_map(move |input| {
            let file = input.as_ref().map(|input| input.file.clone()).map_err(Unreadable::clone);
            sender.send(file).ok()?;
            let mut source = input.map(|input| Source::new(input.name, input.bytes)).ok()?;
            (source.options, source.attachments) = (options.clone(), attachments.clone());
            Some(source)
        });
        // The command that feeds standard input may hold the store until it has been read.
        let mut sources = sources.peekable();
        if sources.peek().is_some() {
            let if_taken = if self.replace { IfTaken::Replace } else { IfTaken::Refuse };
            let store = tally.bar.suspend(|| context.create())?;
            store.add(&mut sources, if_taken, &mut |event| tally.observe(event))?;
        }
        tally.finish()
    }
}

/// Reports on each file in the order given, and sums up.
struct Tally {
    bar: ProgressBar,
    /// For each input, where it was found, or why the store never saw it.
    files: Receiver<Result<String, Unreadable>>,
    json: bool,
    triples: u64,
    statuses: BTreeMap<&'static str, usize>,
    verdict: Verdict,
    output_error: Option<io::Error>,
}

impl Tally {
    fn new(batch: &Batch, files: Receiver<Result<String, Unreadable>>, json: bool) -> Self {
        let (bar, verdict, statuses) = (batch.progress_bar(), batch.verdict(), BTreeMap::new());
        Self { bar, files, json, triples: 0, statuses, verdict, output_error: None }
    }

    fn observe(&mut self, event: Event) {
        match event {
            Event::Triples(count) => {
                self.triples += count;
                self.bar.set_message(counted(self.triples, "triples"));
            }
            Event::Read { bytes } => self.bar.inc(bytes),
            Event::Done(outcome) => {
                let file = self.next_readable().unwrap_or_else(|| outcome.name.clone());
                self.record(Account::new(file, *outcome));
            }
            _ => {}
        }
    }

    fn next_readable(&mut self) -> Option<String> {
        loop {
            match self.files.try_recv().ok()? {
                Ok(file) => return Some(file),
                Err(failure) => self.record(failure.into()),
            }
        }
    }

    fn record(&mut self, account: Account) {
        if self.json && self.output_error.is_none() {
            let line = serde_json::to_string(&account).map_err(io::Error::from);
            let print = || writeln!(io::stdout(), "{}", line?);
            self.output_error = self.bar.suspend(print).err();
        }
        *self.statuses.entry(account.status).or_default() += 1;
        match account.error {
            Some(cause) => self.verdict.refuse(&self.bar, account.file, cause),
            None => {
                report::say(&self.bar, &account.lines());
                self.verdict.accept();
            }
        }
    }

    fn finish(mut self) -> anyhow::Result<()> {
        self.next_readable();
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
