//! What is said of each source: lines for people, and JSON for programs.

use indicatif::HumanCount;
use serde::Serialize;
use stepgraph_loaders::input::Unreadable;
use stepgraph_loaders::source::Report;
use stepgraph_store::{Outcome, Status};

const JOINED_SHOWN: usize = 10;

/// What became of one file. Its fields are those of `--json`.
#[derive(Default, Serialize)]
pub struct Account {
    pub file: String,
    source: String,
    pub status: &'static str,
    instances: u64,
    triples: u64,
    warnings: u64,
    joined: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    report: Option<Report>,
}

impl From<Unreadable> for Account {
    fn from(failure: Unreadable) -> Self {
        let error = Some(failure.to_string());
        Self {
            file: failure.file,
            source: failure.name,
            status: "refused",
            error,
            ..Self::default()
        }
    }
}

impl Account {
    pub fn new(file: String, outcome: Outcome) -> Self {
        let mut account = Self {
            file,
            source: outcome.name,
            joined: outcome.joined,
            report: serde_json::from_value(outcome.report).ok(),
            ..Self::default()
        };
        (account.status, account.error) = match outcome.status {
            Status::Added => ("loaded", None),
            Status::Replaced => ("replaced", None),
            Status::Unchanged => ("unchanged", None),
            Status::NameTaken(refusal) => ("refused", Some(refusal.message)),
            Status::Refused(refusal) => {
                account.warnings = refusal.details["warnings"].as_u64().unwrap_or(0);
                ("refused", Some(refusal.message))
            }
        };
        if let Some(info) = outcome.info.filter(|_| account.error.is_none()) {
            (account.instances, account.triples) = (info.instances, info.triples);
            account.warnings = info.warnings;
        }
        account
    }

    pub fn lines(&self) -> Vec<String> {
        if let Some(error) = &self.error {
            return vec![format!("error: {error}")];
        }
        let Some(report) = &self.report else {
            return vec![format!("{} is unchanged", self.source)];
        };
        let counts = [counted(self.instances, "instances"), counted(self.triples, "triples")];
        let mut lines = vec![format!("{} {}: {}", self.status, self.source, counts.join(", "))];
        let found: Vec<_> = report.found.iter().map(|(what, n)| counted(*n as u64, what)).collect();
        if !found.is_empty() {
            lines.push(format!("  found {}", found.join(", ")));
        }
        lines.extend(self.joined_line());
        if let Some(count) = report.geometry_left_out {
            lines.push(format!("  left out {} of geometry", counted(count, "instances")));
        }
        lines.extend(oddities(report).into_iter().map(|line| format!("  {line}")));
        lines
    }

    fn joined_line(&self) -> Option<String> {
        let shown = self.joined.iter().take(JOINED_SHOWN).map(|id| format!("'{id}'"));
        let list = shown.collect::<Vec<_>>().join(", ");
        let more = match self.joined.len() {
            0 => return None,
            1..=JOINED_SHOWN => String::new(),
            all => format!(" and {} more", all - JOINED_SHOWN),
        };
        let count = counted(self.joined.len() as u64, "products");
        Some(format!(
            "  joined {count} already stored: {list}{more} (--namespace keeps them apart)"
        ))
    }
}

/// A report's warnings and remarks.
pub fn oddities(report: &Report) -> Vec<String> {
    let warnings = report.warning_lines().into_iter().map(|line| format!("warning: {line}"));
    warnings.chain(report.remarks.iter().map(|remark| format!("note: {remark}"))).collect()
}

/// `1 class`, `1,200 classes`.
pub fn counted(count: u64, plural: &str) -> String {
    let ending = if plural.ends_with("sses") { "es" } else { "s" };
    let noun = plural.strip_suffix(ending).filter(|_| count == 1).unwrap_or(plural);
    format!("{} {noun}", HumanCount(count))
}

/// Writes to standard error, above the bar.
pub fn say(bar: &indicatif::ProgressBar, lines: &[String]) {
    let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
    let text = printable(&text);
    // A closed standard error is no reason to stop storing.
    bar.suspend(|| _ = std::io::Write::write_all(&mut std::io::stderr(), text.as_bytes()));
}

/// Text from a file must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{FFFD}")
}
