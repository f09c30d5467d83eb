//! Work on a store that holds a long log.

use super::amount;
use super::import::Input;
use crate::answers;
use crate::generate::table::{self, Layout};
use crate::lab::{Lab, Program, RELEASE};
use crate::measure::{Run, agree, duckdb, in_turn, summary};
use crate::report::Line;
use crate::server::Server;
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};

/// The readings of the product that `exposure` is asked about.
const OWN_READINGS: usize = 1_000;

const FOR_EACH_PROPERTY: &str =
    "SELECT ?property (COUNT(*) AS ?count) (ROUND(1000 * AVG(?value)) AS ?mean) (MAX(?value) AS ?max)
     { ?reading sosa:observedProperty ?property ; sosa:hasSimpleResult ?value } GROUP BY ?property";

/// A store with the long log, and the time from nothing to its exceedances.
fn store_of(lab: &Lab, program: &Program) -> Result<(PathBuf, Run)> {
    let (input, store) = (Input::file(lab, lab.scale.readings, Layout::Plain)?, lab.path("store"));
    let run = input.to_exceedances(lab, program, &store)?;
    Ok((store, run))
}

/// Both products are judged by one definition, so that it is no short cut to the answer.
pub fn beside_others(lab: &Lab) -> Result<Vec<Line>> {
    let (others, large) = (10 * lab.scale.readings, lab.path("store"));
    Input::file(lab, others, Layout::Plain)?.import(&lab.ours, &large, "LONG")?;
    let own = Input::file(lab, OWN_READINGS, Layout::Plain)?;
    let time_in = |store: &Path| -> Result<_> {
        own.import(&lab.ours, store, "SHORT")?;
        let request = ("/questions/exposure", &[("product", "SHORT")][..]);
        let answer = Server::stepgraph(lab, store)?.time(request, lab.scale.requests)?;
        agree("the count", &answer.rows(&["count"])?, &[vec![OWN_READINGS.to_string()]].into())?;
        Ok(answer.time)
    };
    let work = format!("`exposure` of a product, beside {} readings", amount(others));
    let line = Line::new(work, time_in(&large)?);
    Ok(vec![line.against("alone in a store", time_in(&lab.path("store"))?).ratio_at_most(2.0)])
}

pub fn sparql(lab: &Lab) -> Result<Vec<Line>> {
    let ((store, ours), (old_store, old)) =
        (store_of(lab, &lab.ours)?, store_of(lab, &lab.release)?);
    let size = amount(lab.scale.readings);
    let line = Line::new(format!("CSV to exceedances, {size} readings"), summary(&[ours]));
    let mut lines = vec![line.against(RELEASE, summary(&[old]))];
    let ask = |program: &Program, store: &Path, query: &str| {
        Run::of(&program.on(store, &["query", "--format", "csv", query]))
    };
    let (from, to) =
        (table::minute(lab.scale.readings / 2), table::minute(lab.scale.readings / 2 + 60));
    let hour = format!(
        "SELECT ?reading ?value {{ ?reading sosa:resultTime ?time ; sosa:hasSimpleResult ?value
         FILTER(?time >= '{from}'^^xsd:dateTime && ?time < '{to}'^^xsd:dateTime) }}"
    );
    let readings = answers::rows(&ask(&lab.ours, &store, &hour)?.printed, &["reading"])?;
    let iri = readings.iter().flatten().next().context("the hour has no readings")?;
    let by_iri = format!("SELECT ?value {{ <{iri}> sosa:hasSimpleResult ?value }}");
    for (work, query, columns, most) in [
        ("count, mean and maximum", FOR_EACH_PROPERTY, &["count", "mean", "max"][..], Some(0.2)),
        ("one hour", &hour, &["reading", "value"], None),
        ("one reading by its IRI", &by_iri, &["value"], None),
    ] {
        let expected = answers::rows(&ask(&lab.ours, &store, query)?.printed, columns)?;
        let checked = |program: &Program, store: &Path| {
            let run = ask(program, store, query)?;
            agree(work, &answers::rows(&run.printed, columns)?, &expected).map(|()| run)
        };
        let [ours, old] = in_turn(
            lab.runs.min(3),
            [&|| checked(&lab.ours, &store), &|| checked(&lab.release, &old_store)],
        )?;
        let line = Line::new(format!("SPARQL over {size} readings: {work}"), ours);
        lines.push(Line { most_ratio: most, ..line.against(RELEASE, old) });
    }
    fs::remove_dir_all(old_store)?;
    Ok(lines)
}

/// Each view is a new server's first, so nothing is cached.
pub fn pages(lab: &Lab) -> Result<Vec<Line>> {
    let (store, _) = store_of(lab, &lab.ours)?;
    let measure = |(whose, path): (&str, &str)| {
        let view = || {
            let run = Server::stepgraph(lab, &store)?.page(path)?;
            ensure!(run.printed.contains("<svg"), "{path} has no chart");
            Ok(run)
        };
        let work = format!("First view of {whose} page, {} readings", amount(lab.scale.readings));
        Ok(Line::new(work, in_turn(lab.runs, [&view])?[0]).at_most(0.3))
    };
    let pages = [("an environment's", "/product/LONG-LOG"), ("an item's", "/product/LONG")];
    pages.into_iter().map(measure).collect()
}

pub fn export(lab: &Lab) -> Result<Vec<Line>> {
    let ((store, _), rows) = (store_of(lab, &lab.ours)?, lab.scale.readings);
    let export = |format: &str| -> Result<_> {
        let (file, mut command) =
            (lab.path(format), lab.stepgraph(&store, &["export", "--format"]));
        let figure = summary(&[Run::of(command.args([format, "--output"]).arg(&file))?]);
        Ok((
            file,
            Line::new(format!("`export --format {format}`, {} readings", amount(rows)), figure),
        ))
    };
    let ((parquet, as_parquet), (step, as_step)) = (export("parquet")?, export("step")?);
    let sql = format!("SELECT count(*) FROM read_parquet('{}')", parquet.display());
    let counted = duckdb(Path::new(":memory:"), &sql)?.printed;
    agree("the rows in the Parquet file", &counted.lines().nth(1), &Some(&rows.to_string()))?;
    fs::remove_file(step)?;
    let peak = Line::peak("that STEP export", as_step.ours).map(|line| line.at_most(500e6));
    Ok([as_parquet, as_step].into_iter().chain(peak).collect())
}
