//! A long logger table, and a question about another product in the store that holds it.

use super::{amount, loading};
use crate::generate::table;
use crate::lab::Lab;
use crate::measure::{Run, agree, summary};
use crate::report::Line;
use crate::server::Server;
use anyhow::Result;
use std::fs;
use std::path::Path;

/// The readings of the product that is asked about.
const OWN_READINGS: usize = 1_000;

pub fn import(lab: &Lab) -> Result<Vec<Line>> {
    let (rows, large) = (lab.scale.readings, lab.path("store"));
    let ours = import_log(lab, &large, "LONG", &table::readings(lab.seed, rows))?;
    let compaction = summary(&[lab.first_read(&large)?]);
    let count = "SELECT (COUNT(*) AS ?readings) { ?reading a sosa:Observation }";
    let stored = Run::of(&lab.stepgraph(&large, &["query", count, "--format", "csv"]))?.printed;
    agree("the number of readings", &stored.lines().nth(1).unwrap_or_default().parse()?, &rows)?;
    let (nquads, quads) = lab.export(&large)?;
    let floor = loading::floor(lab, &nquads, quads)?;
    fs::remove_file(nquads)?;
    let line = Line::new(format!("`import readings`, {} rows", amount(rows)), summary(&[ours]));
    let line = line.against("bulk loader", summary(&[floor])).ratio_at_most(1.25);
    let compaction = Line::new("Compaction at the first read after that", compaction);
    Ok(vec![line, compaction, exceedances(lab, &large)?])
}

fn import_log(lab: &Lab, store: &Path, product: &str, log: &str) -> Result<Run> {
    let mut command = lab.stepgraph(store, &["import", "readings"]);
    command.arg(lab.write("log.csv", log)?);
    command.args(["--product", product, "--environment", &format!("{product}-LOG")]);
    command.args(["--definition", "TEMPERATE", "--time-column", "time"]);
    Run::of(command.args(["--column", "temp=temperature:degC"]))
}

/// Both products are judged by one definition, so that it is no short cut to the answer.
fn exceedances(lab: &Lab, large: &Path) -> Result<Line> {
    let log = table::readings(lab.seed + 1, OWN_READINGS);
    let values = log.lines().filter_map(|row| row.split_once(',')?.1.parse::<f64>().ok());
    let too_hot = values.filter(|&value| value > 40.0).count();
    let time_in = |store: &Path| -> Result<_> {
        let limits = lab.write("limits.csv", table::LIMITS)?;
        Run::of(lab.stepgraph(store, &["import", "limits"]).arg(limits))?;
        import_log(lab, store, "SHORT", &log)?;
        let request = ("/questions/exceedances", &[("product", "SHORT")][..]);
        let answer = Server::stepgraph(lab, store)?.time(request, lab.scale.requests)?;
        agree("the number of exceedances", &answer.rows(&["time"])?.len(), &too_hot)?;
        Ok(answer.time)
    };
    let work =
        format!("`exceedances` of a product, beside {} readings", amount(lab.scale.readings));
    let line = Line::new(work, time_in(large)?);
    Ok(line.against("alone in a store", time_in(&lab.path("store"))?).ratio_at_most(2.0))
}
