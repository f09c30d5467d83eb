//! CAD-like files, beside other Part 21 parsers.

use crate::generate::cad;
use crate::lab::{self, Lab};
use crate::measure::{Run, in_turn};
use crate::report::{Figure, Line, Unit};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

const STEPUTILS: &str = include_str!("../../peers/parse_with_steputils.py");
const PARTS: usize = 10;

/// The file, its instances and its size.
fn assembly(lab: &Lab, bytes: usize) -> Result<(PathBuf, usize, Figure)> {
    let cad = cad::parts(lab.seed, 0..PARTS, bytes.div_ceil(cad::BYTES_PER_FACE * PARTS));
    let file = lab.write("cad.stp", &cad.text)?;
    let size = Figure::new(lab::size(&file)?, Unit::Bytes);
    Ok((file, cad.instances, size))
}

fn ruststep(file: &Path, instances: usize) -> Result<Run> {
    Run::self_timed(Command::new("ruststep-peer").arg(file), instances)
}

pub fn parse(lab: &Lab) -> Result<Vec<Line>> {
    let (file, instances, size) = assembly(lab, lab.scale.parse_bytes)?;
    let [ours, ruststep, steputils] = in_turn(
        lab.runs,
        [
            &|| Run::self_timed(&Lab::worker("parse", &[&file])?, instances),
            &|| ruststep(&file, instances),
            &|| {
                Run::self_timed(
                    Command::new("python3").args(["-c", STEPUTILS]).arg(&file),
                    instances,
                )
            },
        ],
    )?;
    let line = || Line::new(format!("Parse {size}, one thread"), ours);
    Ok(vec![
        line().against("ruststep", ruststep).ratio_at_most(0.04),
        line().against("steputils", steputils),
    ])
}

pub fn no_geometry(lab: &Lab) -> Result<Vec<Line>> {
    let (file, instances, size) = assembly(lab, lab.scale.cad_bytes)?;
    let args = [Path::new("--no-geometry"), &file];
    let load = || lab.with_new_store(|store| lab.ours.load(store, &args, instances));
    let [ours, ruststep] = in_turn(lab.runs, [&load, &|| ruststep(&file, instances)])?;
    let line = Line::new(format!("`load --no-geometry`, {size}"), ours);
    let line = line.against("ruststep, parsing only", ruststep).ratio_at_most(0.2);
    Ok([line]
        .into_iter()
        .chain(super::loading::peak("`load --no-geometry`", ours, size.value))
        .collect())
}
