//! From a logger's file to its exceedances, starting with no store.

use super::amount;
use crate::generate::table::{self, Layout, UPPER_LIMIT};
use crate::lab::{self, Lab, Program};
use crate::measure::{Run, agree, duckdb, in_turn, summary};
use crate::report::{Figure, Line, Unit};
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};

/// A file or a folder of them, and how many of its readings are too hot.
pub struct Input {
    path: PathBuf,
    layout: Layout,
    too_hot: usize,
}

impl Input {
    pub fn file(lab: &Lab, rows: usize, layout: Layout) -> Result<Self> {
        let log = table::log(lab.seed, 0..rows, layout);
        Ok(Self { path: lab.write("log.csv", &log.text)?, layout, too_hot: log.too_hot })
    }

    /// One logger's downloads.
    fn folder(lab: &Lab, rows: usize, files: usize) -> Result<Self> {
        let mut input = Self { path: lab.path("logs"), layout: Layout::Plain, too_hot: 0 };
        fs::create_dir(&input.path)?;
        for (file, first) in (0..rows).step_by(rows / files).enumerate() {
            let log = table::log(lab.seed, first..first + rows / files, input.layout);
            lab::write_durably(&input.path.join(format!("{file}.csv")), &log.text)?;
            input.too_hot += log.too_hot;
        }
        Ok(input)
    }

    /// Imports it as the readings of `product`, in the environment `PRODUCT-LOG`.
    pub fn import(&self, program: &Program, store: &Path, product: &str) -> Result<Run> {
        let mut command = program.on(store, &["import", "readings"]);
        command.arg(&self.path).args(["--definition", "TEMPERATE", "--product", product]);
        command.args(["--environment", &format!("{product}-LOG")]);
        Run::of(command.args(match self.layout {
            Layout::Plain | Layout::Shuffled => &["--column", "temp=temperature:degC"][..],
            Layout::Hobo => &[],
            Layout::Campbell => &["--timezone", "UTC"],
        }))
    }

    /// Three processes: the limits, the readings, and the question.
    pub fn to_exceedances(&self, lab: &Lab, program: &Program, store: &Path) -> Result<Run> {
        let limits = lab.write("limits.csv", table::LIMITS)?;
        let limits = Run::of(program.on(store, &["import", "limits"]).arg(limits))?;
        let import = self.import(program, store, "LONG")?;
        let asked = Run::of(&program.on(store, &["ask", "exceedances", "--format", "csv"]))?;
        self.checked(limits.then(import).then(asked))
    }

    fn in_stepgraph(&self, lab: &Lab) -> Result<Run> {
        lab.with_new_store(|store| self.to_exceedances(lab, &lab.ours, store))
    }

    /// One process.
    fn in_duckdb(&self, lab: &Lab) -> Result<Run> {
        let names = |names| format!("header = false, names = [{names}]");
        let options = match self.layout {
            Layout::Plain | Layout::Shuffled => "header = true".to_owned(),
            Layout::Hobo => format!(
                "skip = 2, timestampformat = '%m/%d/%y %I:%M:%S %p', {}",
                names("'row', 'time', 'temp'")
            ),
            Layout::Campbell => format!("skip = 4, {}", names("'time', 'row', 'temp'")),
        };
        let sql = format!(
            "CREATE TABLE readings AS FROM read_csv('{}', {options});
             SELECT time, temp FROM readings WHERE temp NOT BETWEEN -20 AND {UPPER_LIMIT}",
            self.path.display()
        );
        let database = lab.path("readings.duckdb");
        let run = duckdb(&database, &sql)?;
        fs::remove_file(database)?;
        self.checked(run)
    }

    fn checked(&self, run: Run) -> Result<Run> {
        agree("the number of exceedances", &run.printed.lines().skip(1).count(), &self.too_hot)?;
        Ok(run)
    }
}

pub fn against_duckdb(lab: &Lab) -> Result<Vec<Line>> {
    let (rows, mut lines) = (lab.scale.readings, Vec::new());
    for (layout, kind) in [
        (Layout::Plain, "CSV"),
        (Layout::Hobo, "HOBO file"),
        (Layout::Campbell, "Campbell file"),
        (Layout::Shuffled, "Unsorted CSV"),
    ] {
        let input = Input::file(lab, rows, layout)?;
        let [ours, theirs] =
            in_turn(lab.runs, [&|| input.in_stepgraph(lab), &|| input.in_duckdb(lab)])?;
        let line = Line::new(format!("{kind} to exceedances, {} readings", amount(rows)), ours);
        lines.push(line.against("DuckDB", theirs).ratio_at_most(2.0));
    }
    let (input, store) = (Input::file(lab, rows, Layout::Plain)?, lab.path("store"));
    input.to_exceedances(lab, &lab.ours, &store)?;
    let each = Figure::new(lab::size(&store)? / rows as f64, Unit::Bytes);
    lines.push(Line::new("The whole store for the CSV, for each reading", each).at_most(15.0));
    Ok(lines)
}

pub fn tenfold(lab: &Lab) -> Result<Vec<Line>> {
    let (rows, files) = (10 * lab.scale.readings, lab.scale.small_files);
    let usual = Input::file(lab, lab.scale.readings, Layout::Plain)?;
    let (one, many) = (Input::file(lab, rows, Layout::Plain)?, Input::folder(lab, rows, files)?);
    let [usual, one, many] = in_turn(
        lab.runs,
        [&|| usual.in_stepgraph(lab), &|| one.in_stepgraph(lab), &|| many.in_stepgraph(lab)],
    )?;
    let mut lines = Vec::new();
    for (figure, place) in [(one, "one file".to_owned()), (many, format!("{files} files"))] {
        let work = format!("{} readings in {place}", amount(rows));
        let line = Line::new(format!("{work}, to exceedances"), figure);
        lines.push(line.against("a tenth of them", usual).ratio_at_most(12.0));
        lines.extend(Line::peak(&work, figure).map(|line| line.at_most(1e9)));
    }
    Ok(lines)
}

/// A table with a column for each of very many probes.
pub fn wide(lab: &Lab) -> Result<Vec<Line>> {
    let time = |columns: usize| {
        let titles: String = (0..columns).map(|column| format!(",probe {column} (°C)")).collect();
        let text = format!("time{titles}\n{}{}\n", table::minute(0), ",5".repeat(columns));
        let file = lab.write("wide.csv", &text)?;
        lab.with_new_store(|store| {
            Run::of(lab.stepgraph(store, &["import", "readings", "--environment", "E"]).arg(&file))
        })
    };
    let columns = 16 * lab.scale.small_files;
    let (narrow, wide) = (summary(&[time(columns / 10)?]), summary(&[time(columns)?]));
    let line = Line::new(format!("`import readings`, {} columns", amount(columns)), wide);
    Ok(vec![line.against("a tenth of them", narrow).ratio_at_most(12.0)])
}
