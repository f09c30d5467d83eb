//! How a command ends when some of its files failed.

use crate::report;
use indicatif::ProgressBar;
use stepgraph::Files;

/// Which files were refused, for the error that ends the command.
pub struct Verdict {
    /// The refusal of a file that stands alone is that error. In a batch each is shown at once.
    held: Option<Vec<String>>,
    count: usize,
    refused: Vec<String>,
}

impl Verdict {
    pub fn new(files: &Files) -> Self {
        Self { held: files.is_single().then(Vec::new), count: 0, refused: Vec::new() }
    }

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
        let (count, names) = (self.refused.len(), report::listed(&self.refused));
        match &self.held {
            _ if count == 0 => Ok(()),
            Some(held) => anyhow::bail!("{}", held.join("\nerror: ")),
            None => anyhow::bail!("{count} of {} files could not be {verb}: {names}", self.count),
        }
    }
}
