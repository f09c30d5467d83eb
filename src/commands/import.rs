//! `stepgraph import`.

mod flags;

use super::load::flags::pairs;
use crate::context::Context;
use crate::report::{self, counted, say, usage};
use crate::verdict::Verdict;
use std::io::{self, Write};
use std::path::PathBuf;
use stepgraph::{Files, Progress, Receipt, Spelling, Status};
use stepgraph_loaders::tables::{Kind, Report};

const EXAMPLES: &str = "\
Columns, in any order and case ([optional]):
  readings       time, and a column for each property; or time, property, value, unit;
                 [environment, product, location, sensor, definition]
  limits         definition, property, lower, upper, unit,
                 [version, start, allowance, product, product-version]
  locations      id, name, [parent, latitude, longitude, altitude, street, town, country, ...]
  placements     item, location, [start, end, version, role]
  installations  item, assembly, [start, end, position]
  classes        id, name, [parent, description]; or class, item, [role]
  items          id, [name, design, version, class, location, start, material]
  materials      product, material, [version, property, value, unit, conditions]

Examples:
  stepgraph import limits limits.csv
  stepgraph import readings log.csv --environment SEA-2010 --product SN-7 \\
      --definition TEMPERATE --timezone=-08:00 --column temp=temperature:degF
  stepgraph import readings downloads/ --environment {stem} --definition COLD-CHAIN";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// readings, limits, locations, placements, installations, classes, items or materials
    kind: Kind,
    /// Text tables, workbooks, Parquet files, or folders of them; `-` is standard input. All are
    /// stored or none. `{stem}` in any flag's value stands for each file's name without its ending
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Show how the table is understood, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// The source's name in the store [default: the file's name, or its path under a folder]
    #[arg(long)]
    name: Option<String>,
    /// Put the table in place of a stored source of the same name
    #[arg(long)]
    replace: bool,
    /// Keep the table's ids apart from those of sources with another namespace
    #[arg(long, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    namespace: Option<String>,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    meaning: Box<flags::Meaning>,
    #[command(flatten)]
    form: Box<flags::Form>,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let options = flags::options(&self.kind.to_string(), &self.meaning, &self.form)?;
        let options = options.with(pairs(&[
            ("name", self.name.as_slice()),
            ("namespace", self.namespace.as_slice()),
            ("replace", &[self.replace.to_string()]),
            ("dry-run", &[self.dry_run.to_string()]),
        ]))?;
        if self.paths.iter().any(|path| path == "-") && self.name.is_none() {
            return Err(usage("standard input needs a --name").into());
        }
        let files = Files::find(&self.paths, &options)?;
        let repository = context.create()?;
        let (bar, mut verdict) = (report::progress_bar(&files), Verdict::new(&files));
        if !files.passed_over().is_empty() {
            let names = report::listed(files.passed_over());
            say(&bar, &[format!("note: not imported, as no table's name ends like this: {names}")]);
        }
        report::show_bytes(&bar);
        let mut receipts = Vec::new();
        let added = repository.add(files, &options, &mut |progress| match progress {
            Progress::Read(bytes) => bar.inc(bytes),
            Progress::Triples(_) => bar.set_message("storing"),
            Progress::Done(receipt) => receipts.push(receipt.spelled(Spelling::Flag)),
            _ => {}
        });
        bar.finish_and_clear();
        added?;
        let mut printed = Ok(());
        for receipt in &receipts {
            let table = &receipt.table.clone().unwrap_or_default();
            printed = printed.and_then(|()| match receipt.status {
                Status::Previewed => self.print(table, || explanation(&receipt.source, table)),
                _ => self.print(receipt, Vec::new),
            });
            match (&receipt.error, receipt.status) {
                (Some(cause), _) => verdict.refuse(&bar, receipt.file.clone(), cause.clone()),
                (None, Status::Previewed | Status::Withheld) => verdict.accept(),
                (None, _) => {
                    say(&bar, &self.imported(receipt, table));
                    verdict.accept();
                }
            }
        }
        if receipts.len() > 1 && receipts.iter().all(|it| it.error.is_none()) && !self.dry_run {
            say(&bar, &[summary(&receipts)]);
        }
        verdict.finish("imported, so none was").and(printed)
    }

    fn imported(&self, receipt: &Receipt, table: &Report) -> Vec<String> {
        let name = &receipt.source;
        if receipt.status == Status::Unchanged {
            return vec![format!("{name} is unchanged")];
        }
        let mut counts = vec![counted(table.rows, "rows")];
        counts.extend(readings(receipt).map(|count| counted(count, "readings")));
        counts.push(counted(receipt.triples, "triples"));
        let verb = if receipt.status == Status::Replaced { "replaced" } else { "imported" };
        let mut lines = vec![format!("{verb} {name}: {}", counts.join(", "))];
        if self.kind == Kind::Readings {
            let read =
                table.columns.iter().filter_map(|it| Some((&it.header, it.meaning.as_ref()?)));
            let read = read.filter(|(_, meaning)| meaning.starts_with("readings"));
            lines.extend(read.map(|(header, meaning)| format!("  '{header}' gave {meaning}")));
        }
        lines.extend(oddities(table));
        lines.extend(report::consequences(receipt));
        lines
    }

    fn print(
        &self,
        json: &impl serde::Serialize,
        lines: impl FnOnce() -> Vec<String>,
    ) -> anyhow::Result<()> {
        let lines = if self.json { vec![serde_json::to_string(json)?] } else { lines() };
        Ok(lines.iter().try_for_each(|line| writeln!(io::stdout(), "{line}"))?)
    }
}

fn readings(receipt: &Receipt) -> Option<u64> {
    let found = &receipt.report.as_ref()?.found;
    found.iter().find(|(what, _)| what == "readings").map(|(_, count)| *count as u64)
}

/// The last line for several files, so that a warning among many lines is not missed.
fn summary(receipts: &[Receipt]) -> String {
    let count = |test: fn(&Receipt) -> bool| receipts.iter().filter(|it| test(it)).count() as u64;
    let unchanged = count(|it| it.status == Status::Unchanged);
    let warned = count(|it| it.warnings > 0 || !it.consequences.is_empty());
    let readings: u64 = receipts.iter().filter_map(readings).sum();
    let parts = [
        (receipts.len() as u64 - unchanged, "imported"),
        (unchanged, "unchanged"),
        (warned, "with warnings"),
    ];
    let mut parts: Vec<_> =
        parts.iter().filter(|it| it.0 > 0).map(|it| format!("{} {}", it.0, it.1)).collect();
    parts.extend((readings > 0).then(|| format!("{} in all", counted(readings, "readings"))));
    format!("{} files: {}", receipts.len(), parts.join(", "))
}

fn explanation(name: &str, report: &Report) -> Vec<String> {
    let mut lines =
        vec![format!("{name}: {}; {} of data", report.form, counted(report.rows, "rows"))];
    let width = report.columns.iter().map(|it| it.header.chars().count()).max().unwrap_or(0);
    lines.push("columns:".to_owned());
    lines.extend(report.columns.iter().map(|column| {
        format!("  {:width$}  {}", column.header, column.meaning.as_deref().unwrap_or("(not read)"))
    }));
    lines.push("it begins:".to_owned());
    lines.extend(report.preview.iter().map(|line| format!("  {line}")));
    let oddities = oddities(report);
    let more = if oddities.is_empty() { "" } else { "; an import would report:" };
    lines.push(format!("nothing was stored{more}"));
    lines.extend(oddities);
    lines
}

fn oddities(report: &Report) -> Vec<String> {
    let notes = report.notes.iter().map(|note| format!("  {note}"));
    let warnings = report.warnings.iter().map(|warning| format!("  warning: {}", warning.message));
    let more = report.warning_count - report.warnings.len() as u64;
    let more = (more > 0).then(|| format!("  and {}", counted(more, "more warnings")));
    notes.chain(warnings).chain(more).collect()
}
