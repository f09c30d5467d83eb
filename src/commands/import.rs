//! `stepgraph import`.

mod flags;

use super::load::flags::pairs;
use crate::context::Context;
use crate::report::{self, counted, say, usage};
use anyhow::bail;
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
      --definition TEMPERATE --timezone=-08:00 --column temp=temperature:degF";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// readings, limits, locations, placements, installations, classes, items or materials
    kind: Kind,
    /// A CSV, TSV or xlsx file; `-` is standard input
    file: PathBuf,
    /// Show how the table is understood, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// The source's name in the store [default: the file's name]
    #[arg(long)]
    name: Option<String>,
    /// Put the table in place of a stored source of the same name
    #[arg(long)]
    replace: bool,
    /// Keep the table's ids apart from those of sources with another namespace
    #[arg(long, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    namespace: Option<String>,
    /// Print the outcome as a line of JSON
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
        if self.file == *"-" && self.name.is_none() {
            return Err(usage("standard input needs a --name").into());
        }
        let files = Files::find(&[&self.file], &options)?;
        let repository = context.create()?;
        let (bar, mut receipts) = (report::progress_bar(&files), Vec::new());
        bar.set_message(format!("importing {}", self.kind));
        let added = repository.add(files, &options, &mut |progress| {
            if let Progress::Done(receipt) = progress {
                receipts.push(receipt.spelled(Spelling::Flag));
            }
        });
        bar.finish_and_clear();
        added?;
        for mut receipt in receipts {
            let table = receipt.table.take().unwrap_or_default();
            if receipt.status == Status::Previewed {
                self.print(&table, || explanation(&receipt.source, &table))?;
                continue;
            } else if receipt.error.is_none() {
                say(&bar, &self.imported(&receipt, &table));
            }
            self.print(&receipt, Vec::new)?;
            if let Some(cause) = receipt.error {
                bail!(cause);
            }
        }
        Ok(())
    }

    fn imported(&self, receipt: &Receipt, table: &Report) -> Vec<String> {
        let name = &receipt.source;
        let Some(derived) = &receipt.report else { return vec![format!("{name} is unchanged")] };
        let readings = derived.found.iter().filter(|(what, _)| what == "readings");
        let mut counts = vec![counted(table.rows, "rows")];
        counts.extend(readings.map(|(what, count)| counted(*count as u64, what)));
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
