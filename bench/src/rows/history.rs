//! Verdicts for items that move among logged places.

use super::amount;
use crate::answers;
use crate::generate::moves::{self, PLACES};
use crate::lab::{self, Lab};
use crate::measure::{Run, agree, duckdb, in_turn};
use crate::report::Line;
use crate::server::Server;
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};

const COMPARED: [&str; 3] = ["item", "seconds_outside", "seconds_unknown"];

/// The store, and the file of the stays in it.
fn store(lab: &Lab, logs: &Path, items: usize, minutes: usize) -> Result<(PathBuf, PathBuf)> {
    let (store, limits) = (lab.path("store"), lab.write("limits.csv", moves::LIMITS)?);
    let stays = lab.write("stays.csv", &moves::stays(lab.seed, items, minutes))?;
    Run::of(lab.stepgraph(&store, &["import", "limits"]).arg(limits))?;
    Run::of(lab.stepgraph(&store, &["import", "placements"]).arg(&stays))?;
    let mut command = lab.stepgraph(&store, &["import", "readings", "--definition", "COLD"]);
    Run::of(command.args(["--environment", "{stem}", "--location", "{stem}"]).arg(logs))?;
    lab.first_read(&store)?;
    Ok((store, stays))
}

pub fn compliance(lab: &Lab) -> Result<Vec<Line>> {
    let (items, readings) = (10 * lab.scale.individuals, 10 * lab.scale.readings);
    let (minutes, logs, database) = (readings / PLACES, lab.path("logs"), lab.path("fleet.duckdb"));
    fs::create_dir(&logs)?;
    for place in 0..PLACES {
        let log = moves::log(lab.seed, place, minutes);
        lab::write_durably(&logs.join(format!("ROOM-{place}.csv")), &log)?;
    }
    let (few, _) = store(lab, &logs, items / 10, minutes)?;
    let (all, stays) = store(lab, &logs, items, minutes)?;
    let (logs, stays) = (logs.display(), stays.display());
    let tables = format!(
        "CREATE TABLE stays AS FROM read_csv('{stays}', types = {{start: TIMESTAMP, 'end': TIMESTAMP}});
         CREATE TABLE readings AS SELECT parse_filename(filename, true) AS place, time, value
         FROM read_csv('{logs}/*.csv', filename = true, columns = {{time: TIMESTAMP, value: DOUBLE}})"
    );
    duckdb(&database, &tables)?;

    let in_duckdb = || duckdb(&database, include_str!("../../baselines/compliance.sql"));
    let expected = answers::rows(&in_duckdb()?.printed, &COMPARED)?;
    let ask = |store: &Path, narrowing: &[&str], count: usize| {
        let run =
            Run::of(lab.stepgraph(store, &["ask", "compliance", "--format=csv"]).args(narrowing))?;
        let found = answers::rows(&run.printed, &COMPARED)?;
        agree("the first row that DuckDB has not", &found.difference(&expected).next(), &None)?;
        agree("the number of items", &found.len(), &count).map(|()| run)
    };
    let [ours, theirs, tenth] =
        in_turn(lab.runs, [&|| ask(&all, &[], items), &in_duckdb, &|| ask(&few, &[], items / 10)])?;
    let [one] = in_turn(lab.scale.requests, [&|| ask(&all, &["--product", "SN-7"], 1)])?;
    let request = ("/questions/compliance", &[("product", "SN-7")][..]);
    let served = Server::stepgraph(lab, &all)?.time(request, lab.scale.requests)?;
    agree("the answer through the server", &served.rows(&COMPARED)?.is_subset(&expected), &true)?;
    let [page] = in_turn(lab.runs, [&|| Server::stepgraph(lab, &all)?.page("/fleet")])?;
    let work = format!("`compliance` of {} items, {} readings", amount(items), amount(readings));
    let lines = [
        Line::new(&work, ours).against("DuckDB", theirs).ratio_at_most(1.0).at_most(5.0),
        Line::new(&work, ours).against("a tenth of the items", tenth).ratio_at_most(12.0),
        Line::new("`compliance` of one of them, through the server", served.time).at_most(0.05),
        Line::new("`compliance` of one of them, whole process", one).at_most(0.05),
        Line::new("First view of their fleet page", page),
    ];
    Ok(lines.into_iter().chain(Line::peak(&work, ours).map(|line| line.at_most(1e9))).collect())
}
