//! Ten depots against one.

use super::questions::QUESTIONS;
use crate::generate::fleet;
use crate::lab::{self, Fleet, Lab};
use crate::measure::{agree, in_turn, summary};
use crate::report::{Figure, Line, Unit};
use crate::server::Server;
use anyhow::{Context, Result};
use std::cell::Cell;
use std::path::Path;
use std::{fs, slice};

const USUAL: &str = "the usual size";

pub fn tenfold(lab: &Lab) -> Result<Vec<Line>> {
    let (usual, large) = (lab.usual()?, lab.tenfold()?);
    let load = || lab.with_new_store(|store| lab.ours.load(store, &usual.files, usual.instances));
    let [usual_load] = in_turn(lab.runs, [&load])?;
    let load = Line::new("Ten times the data: `load`", summary(slice::from_ref(&large.load)));
    Ok(vec![
        load.against(USUAL, usual_load).ratio_at_most(12.0),
        Line::new(
            "Compaction at the first read after that",
            summary(slice::from_ref(&large.first_read)),
        ),
        Line::new("Bytes on disk for each triple, once compacted", bytes_for_each_triple(large)?),
        questions(lab, &usual.store, &large.store)?,
        small_file(lab, &usual.store, &large.store)?,
    ])
}

fn bytes_for_each_triple(fleet: &Fleet) -> Result<Figure> {
    Ok(Figure::new(lab::size(&fleet.store)? / fleet.load.total("triples")? as f64, Unit::Bytes))
}

/// The question that slows down the most.
fn questions(lab: &Lab, usual: &Path, large: &Path) -> Result<Line> {
    let (usual, large) = (Server::stepgraph(lab, usual)?, Server::stepgraph(lab, large)?);
    let mut lines = Vec::new();
    for question in QUESTIONS {
        let before = question.ask(&usual, lab.scale.requests)?;
        let after = question.ask(&large, lab.scale.requests)?;
        agree(question.name, &after.rows(question.columns)?, &before.rows(question.columns)?)?;
        let work = format!("Ten times the data: worst question, `{}`", question.name);
        lines.push(Line::new(work, after.time).against(USUAL, before.time).ratio_at_most(2.0));
    }
    let share = |line: &Line| line.share_of_target().unwrap_or_default();
    lines.into_iter().max_by(|a, b| share(a).total_cmp(&share(b))).context("no questions")
}

fn small_file(lab: &Lab, usual: &Path, large: &Path) -> Result<Line> {
    let (usual, large, number) = (lab.copy(usual)?, lab.copy(large)?, Cell::new(100));
    let add = |store: &Path| {
        let depot = fleet::depot(lab.seed, number.replace(number.get() + 1), 1);
        lab.ours.load(store, &[lab.write("small.stp", &depot.text)?], depot.instances)
    };
    let [before, after] = in_turn(2 * lab.runs + 1, [&|| add(&usual), &|| add(&large)])?;
    [usual, large].iter().try_for_each(fs::remove_dir_all)?;
    let line = Line::new("Ten times the data: add a small file", after);
    Ok(line.against(USUAL, before).ratio_at_most(2.0))
}
