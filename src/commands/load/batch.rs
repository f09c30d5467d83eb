//! The files that a command is given, and how it ends when some of them failed.

use super::report;
use clap::error::ErrorKind;
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::Duration;
use stepgraph_loaders::input::{self, Candidate, Input, Inputs, Unreadable};

const NAMED: usize = 20;

/// Files that have been found, to be read one at a time.
pub struct Batch {
    candidates: Vec<Result<Candidate, Unreadable>>,
    name: Option<String>,
}

impl Batch {
    pub fn find(paths: &[PathBuf], name: Option<&str>) -> Result<Self, clap::Error> {
        if name.is_some() && paths.len() > 1 {
            return Err(usage("--name goes with one path only"));
        }
        let candidates = paths.iter().flat_map(|path| input::find(path, name)).collect();
        let is_one_file = paths.iter().all(|path| !path.is_dir());
        Ok(Self { candidates, name: name.filter(|_| is_one_file).map(str::to_owned) })
    }

    /// Keeps the files whose source names pass, and all archives, whose names are not yet known.
    pub fn retain(&mut self, is_wanted: impl Fn(&str) -> bool) {
        let is_kept = |found: &Candidate| found.is_archive() || is_wanted(found.name());
        self.candidates.retain(|found| found.as_ref().map_or(true, is_kept));
    }

    /// Where the outcome of each file is noted.
    pub fn verdict(&self) -> Verdict {
        Verdict { held: self.is_single().then(Vec::new), count: 0, refused: Vec::new() }
    }

    fn is_single(&self) -> bool {
        matches!(&self.candidates[..], [only] if !only.as_ref().is_ok_and(Candidate::is_archive))
    }

    /// A bar over the bytes on disk. It shows only on a terminal.
    pub fn progress_bar(&self) -> ProgressBar {
        let found = self.candidates.iter().flatten();
        let template = match self.candidates.len() {
            1 => "{spinner} {msg} ({elapsed})",
            _ => "{bar:30} {bytes}/{total_bytes} {msg} ({elapsed})",
        };
        let style = ProgressStyle::with_template(template);
        let bar = ProgressBar::new(found.map(Candidate::size).sum())
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message("reading");
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        bar
    }

    /// The sources in order. Of two different files with one name, the second is a failure: it
    /// would replace the first or mix with it.
    pub fn read(self) -> Inputs {
        let is_single = self.is_single();
        let mut inputs = (self.candidates.into_iter())
            .flat_map(|found| match found {
                Ok(candidate) => candidate.read(),
                Err(failure) => Box::new(std::iter::once(Err(failure))),
            })
            .peekable();
        if let Some(name) = self.name {
            let mut first = inputs.next();
            // The only file of an archive takes the given name itself.
            if let (Some(Ok(only)), None) = (&mut first, inputs.peek()) {
                only.name = name;
            }
            return Box::new(first.into_iter().chain(inputs));
        } else if is_single {
            return Box::new(inputs);
        }
        let mut names = Names::default();
        Box::new(inputs.map(move |input| names.admit(input?)))
    }
}

#[derive(Default)]
struct Names {
    hasher: RandomState,
    taken: HashMap<String, (String, u64)>,
}

impl Names {
    fn admit(&mut self, input: Input) -> Result<Input, Unreadable> {
        let digest = self.hasher.hash_one(&input.bytes);
        match self.taken.entry(input.name.clone()) {
            Entry::Occupied(first) if first.get().1 != digest => {
                let cause = format!(
                    "{} has the same name and other content; give a folder that holds both, or \
                     give one of them a --name",
                    first.get().0
                );
                return Err(Unreadable::new(&input.name, &input.file, cause));
            }
            entry => entry.or_insert((input.file.clone(), digest)),
        };
        Ok(input)
    }
}

pub fn usage(message: &str) -> clap::Error {
    clap::Error::raw(ErrorKind::ArgumentConflict, format!("{message}\n"))
}

/// Accepts any text that can be shown on one line.
pub fn source_name(name: &str) -> Result<String, &'static str> {
    match name.trim().is_empty() || name.contains(char::is_control) {
        true => Err("a source's name is printable text, and not empty"),
        false => Ok(name.to_owned()),
    }
}

/// Which files were refused, for the error that ends the command.
pub struct Verdict {
    /// The refusal of a file that stands alone is that error. In a batch each is shown at once.
    held: Option<Vec<String>>,
    count: usize,
    refused: Vec<String>,
}

impl Verdict {
    pub fn accept(&mut self) {
        self.count += 1;
    }

    pub fn refuse(&mut self, bar: &ProgressBar, file: String, cause: String) {
        self.count += 1;
        self.refused.push(file);
        match &mut self.held {
            Some(held) => held.push(report::printable(&cause)),
            None => report::say(bar, &[format!("error: {cause}")]),
        }
    }

    pub fn finish(&self, verb: &str) -> anyhow::Result<()> {
        let count = self.refused.len();
        let mut names = report::printable(&self.refused[..count.min(NAMED)].join(", "));
        if count > NAMED {
            names += &format!(" and {} more", count - NAMED);
        }
        match &self.held {
            _ if count == 0 => Ok(()),
            Some(held) => anyhow::bail!("{}", held.join("\nerror: ")),
            None => anyhow::bail!("{count} of {} files could not be {verb}: {names}", self.count),
        }
    }
}
