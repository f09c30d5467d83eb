//! From Part 21 to a durable store.

use super::amount;
use crate::generate::cad;
use crate::lab::{self, Lab};
use crate::measure::{Run, agree, in_turn, summary};
use crate::report::{Figure, Line, Unit};
use anyhow::Result;
use std::cell::Cell;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Makes a small file about 9 kB.
const SMALL_FACES: usize = 3;

pub fn load(lab: &Lab) -> Result<Vec<Line>> {
    let fleet = lab.usual()?;
    let (nquads, quads) = lab.export(&fleet.store)?;
    let oxigraph = |store: &Path| {
        let mut command = Command::new("oxigraph");
        Run::of(command.args(["load", "--location"]).arg(store).arg("--file").arg(&nquads))
    };
    let counted = |store: &Path| {
        let run = oxigraph(store)?;
        agree("the number of quads in oxigraph", &count_in_oxigraph(store)?, &quads)?;
        Ok(run)
    };
    let [ours, oxigraph, floor] = in_turn(
        lab.runs,
        [
            &|| lab.with_new_store(|store| lab.ours.load(store, &fleet.files, fleet.instances)),
            &|| lab.with_new_store(counted),
            &|| floor(lab, &nquads, quads),
        ],
    )?;
    let line = || Line::new(format!("`load` a fleet, {} quads", amount(quads)), ours);
    let each = |total: f64, unit| Figure::new(total / fleet.instances as f64, unit);
    Ok(vec![
        line().against("`oxigraph load`", oxigraph).ratio_at_most(0.5),
        line().against("bulk loader", floor).ratio_at_most(1.25),
        Line::new("Triples for each instance of the fleet", each(quads as f64, Unit::Count)),
        Line::new("Bytes on disk for each instance", each(lab::size(&fleet.store)?, Unit::Bytes)),
    ])
}

fn floor(lab: &Lab, nquads: &Path, quads: usize) -> Result<Run> {
    lab.with_new_store(|store| Run::self_timed(&Lab::worker("floor", &[nquads, store])?, quads))
}

fn count_in_oxigraph(store: &Path) -> Result<usize> {
    let query = "SELECT (COUNT(*) AS ?quads) { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }";
    let mut command = Command::new("oxigraph");
    command.args(["query", "--results-format", "csv", "--query", query, "--location"]).arg(store);
    Ok(Run::of(&command)?.printed.lines().nth(1).unwrap_or_default().parse()?)
}

/// A folder with a file for each part, and the number of their instances.
pub fn small_parts(lab: &Lab, numbers: Range<usize>) -> Result<(PathBuf, usize)> {
    let (folder, mut instances) = (lab.path("parts"), 0);
    fs::create_dir(&folder)?;
    for number in numbers {
        let part = cad::parts(lab.seed, number..number + 1, SMALL_FACES);
        fs::write(folder.join(format!("{number}.stp")), part.text)?;
        instances += part.instances;
    }
    Ok((folder, instances))
}

/// The first reader has compacted both stores.
pub fn one_more_file(lab: &Lab) -> Result<Vec<Line>> {
    let (count, [empty, full]) = (10 * lab.scale.small_files, [(); 2].map(|()| lab.path("store")));
    let next = Cell::new(0);
    let add = |store: &Path, count: usize| {
        let first = next.replace(next.get() + count);
        let (folder, instances) = small_parts(lab, first..first + count)?;
        lab.ours.load(store, &[folder], instances)
    };
    for (store, count) in [(&empty, 1), (&full, count)] {
        add(store, count).and_then(|_| lab.first_read(store))?;
    }
    let [few, many] = in_turn(2 * lab.runs + 1, [&|| add(&empty, 1), &|| add(&full, 1)])?;
    fs::remove_dir_all(full)?;
    let line = Line::new(format!("`load` one file into a store of {}", amount(count)), many);
    Ok(vec![line.against("into a store of one", few).ratio_at_most(2.0)])
}

pub fn small_files(lab: &Lab) -> Result<Vec<Line>> {
    let count = lab.scale.small_files;
    let (folder, _) = small_parts(lab, 0..count)?;
    let whole = cad::parts(lab.seed, 0..count, SMALL_FACES);
    let file = lab.write("parts.stp", &whole.text)?;
    let load =
        |path: &Path| lab.with_new_store(|store| lab.ours.load(store, &[path], whole.instances));
    let [many, one] = in_turn(lab.runs, [&|| load(&folder), &|| load(&file)])?;
    let line = Line::new(format!("`load` {} small files", amount(count)), many);
    Ok(vec![line.against("the same parts in one file", one).ratio_at_most(1.5)])
}

pub fn memory(lab: &Lab) -> Result<Vec<Line>> {
    let mut lines = Vec::new();
    for (work, fleet) in [("`load`, one file", lab.usual()?), ("`load`, ten files", lab.tenfold()?)]
    {
        let sizes = fleet.files.iter().map(|file| lab::size(file)).collect::<Result<Vec<_>>>()?;
        let largest = sizes.into_iter().fold(0.0, f64::max);
        lines.extend(peak(work, summary(std::slice::from_ref(&fleet.load)), largest));
    }
    anyhow::ensure!(!lines.is_empty(), "peak memory cannot be measured without GNU time");
    Ok(lines)
}

/// The memory of a load, beside what its largest file allows.
pub fn peak(work: &str, load: Figure, largest_file: f64) -> Option<Line> {
    Some(Line::peak(work, load)?.at_most(500e6 + 3.0 * largest_file))
}
