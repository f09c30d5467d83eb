//! `stepgraph import`.

mod flags;

use super::load::batch::{source_name, usage};
use super::load::report::{Account, counted, say};
use crate::context::Context;
use anyhow::{Context as _, bail};
use indicatif::ProgressBar;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;
use stepgraph_loaders::hint::as_flags;
use stepgraph_loaders::tables::{self, Kind, Report};
use stepgraph_loaders::{input, source};
use stepgraph_store::{CancellationToken, IfTaken, Repository, Source, Status};

const EXAMPLES: &str = "\
Columns, in any order and case ([optional]):
  readings    time, and a column for each property; or time, property, value, unit
  limits      definition, property, lower, upper, unit, [version]
  locations   id, name, [parent, latitude, longitude, altitude, street, town, country, ...]
  placements  item, location, [start, end, version, role]
  classes     id, name, [parent, description]; or class, item, [role]
  items       id, [name, design, version, class, location, start, material]
  materials   product, material, [version, property, value, unit, conditions]

Examples:
  stepgraph import limits limits.csv
  stepgraph import readings log.csv --environment SEA-2010 --product SN-7 \\
      --definition TEMPERATE --timezone=-08:00 --column temp=temperature:degF";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// readings, limits, locations, placements, classes, items or materials
    kind: Kind,
    /// A CSV, TSV or xlsx file; `-` is standard input
    file: PathBuf,
    /// Show how the table is understood, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// The source's name in the store [default: the file's name]
    #[arg(long, value_parser = source_name)]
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
        let mut table = flags::options(self.kind, &self.meaning, &self.form)?;
        let mut source = self.read_file()?;
        let store = context.create()?;
        let bar = ProgressBar::new_spinner().with_message(format!("importing {}", self.kind));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        let report = match self.stored_options(&*store, &source.name, &table)? {
            Some(stored) => {
                table = stored;
                Report::default()
            }
            None => self.join(&*store, &source, &mut table)?,
        };
        if self.dry_run {
            bar.finish_and_clear();
            return self.print(&report, || explanation(&source.name, &report));
        }
        let mut options = source::Options::default();
        (options.namespace, options.table) = (self.namespace.clone(), Some(table));
        source.options = serde_json::to_value(options)?;
        let if_taken = if self.replace { IfTaken::Replace } else { IfTaken::Refuse };
        let outcome = store.add_one(source, if_taken)?;
        bar.finish_and_clear();
        let lines = self.account(&outcome, &report);
        if let Ok(lines) = &lines {
            say(&bar, lines);
        }
        self.print(&Account::new(self.file.display().to_string(), outcome), Vec::new)?;
        lines.map(drop)
    }

    fn read_file(&self) -> anyhow::Result<Source> {
        let file = self.file.display().to_string();
        let (name, bytes) = if file == "-" {
            let name = self.name.clone().ok_or_else(|| usage("standard input needs a --name"))?;
            (name, input::read_stream(io::stdin()))
        } else {
            let own = self.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let bytes = std::fs::File::open(&self.file).and_then(input::read_stream);
            (self.name.clone().unwrap_or(own), bytes)
        };
        Ok(Source::new(name, bytes.with_context(|| format!("cannot read {file}"))?))
    }

    /// The same import again must change nothing, though its names may by now mean other things.
    fn stored_options(
        &self,
        store: &dyn Repository,
        name: &str,
        table: &tables::Options,
    ) -> anyhow::Result<Option<tables::Options>> {
        if self.replace || self.dry_run {
            return Ok(None);
        }
        let stored = store.sources()?.into_iter().find(|source| source.name == name);
        let options =
            stored.and_then(|it| serde_json::from_value::<source::Options>(it.options).ok());
        Ok(options.and_then(|it| it.table).filter(|stored| stored.has_same_flags(table)))
    }

    fn join(
        &self,
        store: &dyn Repository,
        source: &Source,
        table: &mut tables::Options,
    ) -> anyhow::Result<Report> {
        let select = |text: &str| {
            let rows = stepgraph_queries::select(store, text, &[], &CancellationToken::new());
            Ok(rows?.iter().map(|row| row.values().to_vec()).collect())
        };
        let store = tables::Store {
            base: &store.base(),
            namespace: self.namespace.as_deref(),
            select: &select,
        };
        tables::parse(&source.name, &source.bytes, table, &tables::Watch::NONE)
            .map_err(tables::JoinError::Refused)
            .and_then(|it| tables::join(it, table, &store))
            .map(|it| it.report)
            .map_err(|error| match error {
                tables::JoinError::Refused(errors) => {
                    anyhow::anyhow!(as_flags(&source::Refusal::from(errors).message))
                }
                tables::JoinError::Store(cause) => anyhow::anyhow!("cannot ask the store: {cause}"),
            })
    }

    fn account(
        &self,
        outcome: &stepgraph_store::Outcome,
        report: &Report,
    ) -> anyhow::Result<Vec<String>> {
        let name = &outcome.name;
        let verb = match &outcome.status {
            Status::Added => "imported",
            Status::Replaced => "replaced",
            Status::Unchanged => return Ok(vec![format!("{name} is unchanged")]),
            Status::NameTaken(refusal) | Status::Refused(refusal) => bail!("{}", refusal.message),
        };
        let derived: source::Report =
            serde_json::from_value(outcome.report.clone()).unwrap_or_default();
        let readings = derived.found.iter().filter(|(what, _)| what == "readings");
        let mut counts = vec![counted(report.rows, "rows")];
        counts.extend(readings.map(|(what, count)| counted(*count as u64, what)));
        counts.extend(outcome.info.iter().map(|info| counted(info.triples, "triples")));
        let mut lines = vec![format!("{verb} {name}: {}", counts.join(", "))];
        if self.kind == Kind::Readings {
            let read =
                report.columns.iter().filter_map(|it| Some((&it.header, it.meaning.as_ref()?)));
            let read = read.filter(|(_, meaning)| meaning.starts_with("readings"));
            lines.extend(read.map(|(header, meaning)| format!("  '{header}' gave {meaning}")));
        }
        lines.extend(oddities(report));
        Ok(lines)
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
    notes.chain(warnings).chain(more).map(|line| as_flags(&line)).collect()
}
