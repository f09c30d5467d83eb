//! What the commands tell people on standard error.

use clap::error::ErrorKind;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use std::io;
use std::time::Duration;
use stepgraph::{Error, Files, Receipt, Spelling};
use stepgraph_loaders::source::Report;

const NAMED: usize = 20;
const JOINED_SHOWN: usize = 10;

/// What is said of a Part 21 file that is in the store.
pub fn loaded(receipt: &Receipt) -> Vec<String> {
    let Receipt { source, instances, triples, .. } = receipt;
    let Some(report) = &receipt.report else { return vec![format!("{source} is unchanged")] };
    let counts = [counted(*instances, "instances"), counted(*triples, "triples")];
    let mut lines =
        vec![format!("{} {source}: {}", <&str>::from(receipt.status), counts.join(", "))];
    let found: Vec<_> = report.found.iter().map(|(what, n)| counted(*n as u64, what)).collect();
    if !found.is_empty() {
        lines.push(format!("  found {}", found.join(", ")));
    }
    lines.extend(products(&receipt.joined).map(|(count, ids)| {
        format!("  joined {count} already stored: {ids} (--namespace keeps them apart)")
    }));
    lines.extend(products(&receipt.kept_apart).map(|(count, ids)| {
        format!(
            "  kept apart {count} whose id a CAD system made up, and another file has too: {ids}"
        )
    }));
    if let Some(count) = report.geometry_left_out {
        lines.push(format!("  left out {} of geometry", counted(count, "instances")));
    }
    lines.extend(oddities(report).into_iter().map(|line| format!("  {line}")));
    lines.extend(consequences(receipt));
    lines
}

pub fn consequences(receipt: &Receipt) -> impl Iterator<Item = String> {
    receipt.consequences.iter().map(|warning| format!("  warning: {warning}"))
}

/// The first names, and how many more there are.
pub fn listed(names: &[String]) -> String {
    let first = printable(&names[..names.len().min(NAMED)].join(", "));
    match names.len().saturating_sub(NAMED) {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

/// How many products there are, and the first of their ids.
fn products(ids: &[String]) -> Option<(String, String)> {
    let shown: Vec<_> = ids.iter().take(JOINED_SHOWN).map(|id| format!("'{id}'")).collect();
    let more = match ids.len() {
        0 => return None,
        1..=JOINED_SHOWN => String::new(),
        all => format!(" and {} more", all - JOINED_SHOWN),
    };
    Some((counted(ids.len() as u64, "products"), shown.join(", ") + &more))
}

/// A bar over the files' bytes, or a spinner for a single file. It shows only on a terminal.
pub fn progress_bar(files: &Files) -> ProgressBar {
    let bar = ProgressBar::new(files.size()).with_message("reading");
    match files.is_single() {
        true => set_template(&bar, "{spinner} {msg} ({elapsed})"),
        false => show_bytes(&bar),
    }
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar
}

pub fn show_bytes(bar: &ProgressBar) {
    set_template(bar, "{bar:30} {bytes}/{total_bytes} {msg} ({elapsed})");
}

fn set_template(bar: &ProgressBar, template: &str) {
    bar.set_style(ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar()));
}

/// A fault in the flags, which ends the command with status 2.
pub fn usage(message: &str) -> clap::Error {
    clap::Error::raw(ErrorKind::ArgumentConflict, format!("{message}\n"))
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
pub fn say(bar: &ProgressBar, lines: &[String]) {
    let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
    let text = printable(&Spelling::Flag.apply(&text));
    // A closed standard error is no reason to stop storing.
    bar.suspend(|| _ = io::Write::write_all(&mut io::stderr(), text.as_bytes()));
}

/// Text from a file must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{FFFD}")
}

/// Ends the command with this status, and with no further word.
#[derive(Debug, thiserror::Error)]
#[error("status {0}")]
pub struct ExitStatus(pub u8);

/// A reader such as `head` that has seen enough is not a failure.
pub fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let cause = match cause.downcast_ref() {
            Some(Error::Output(cause)) => Some(cause),
            _ => cause.downcast_ref::<io::Error>(),
        };
        cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    })
}
