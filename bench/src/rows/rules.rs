//! The rules of IFC4, beside IfcOpenShell.

use crate::generate::building::{self, BYTES_PER_WALL, WALLS_PER_BREACH};
use crate::lab::{self, Lab};
use crate::measure::{Run, agree, in_turn};
use crate::report::{Figure, Line, Unit};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

const IFCOPENSHELL: &str = include_str!("../../peers/validate_with_ifcopenshell.py");

/// The schema is buildingSMART's, and so not in the repository.
fn schema() -> Option<PathBuf> {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus/express/IFC4.exp");
    Some(std::env::var_os("IFC4_SCHEMA").map_or(shared, PathBuf::from)).filter(|path| path.exists())
}

pub fn against_ifcopenshell(lab: &Lab) -> Result<Vec<Line>> {
    let Some(schema) = schema() else {
        eprintln!("rules: not measured; set IFC4_SCHEMA to the path of IFC4.exp");
        return Ok(Vec::new());
    };
    let walls = lab.scale.ifc_bytes.div_ceil(BYTES_PER_WALL);
    let write = |walls| lab.write("building.ifc", &building::walls(lab.seed, walls).text);
    let (usual, large) = (write(walls)?, write(10 * walls)?);
    let validate = |file: &Path, walls: usize| {
        // Broken rules give the status 1.
        let mut command = Command::new("sh");
        command.args(["-c", "\"$@\"; [ $? = 1 ]", "sh"]).arg(&lab.ours.0);
        let run = Run::of(
            command.args(["validate", "--rules", "--json", "--schema"]).args([&schema, file]),
        )?;
        let verdict: serde_json::Value = serde_json::from_str(&run.printed)?;
        let counts = ["broken_rules", "unevaluated_rules", "findings"]
            .map(|it| verdict[it].as_array().map(Vec::len));
        agree("our findings", &counts, &[walls.div_ceil(WALLS_PER_BREACH), 0, 0].map(Some))?;
        Ok(run)
    };
    let peer = || {
        let run = Run::of(Command::new("python3").args(["-c", IFCOPENSHELL]).arg(&usual))?;
        agree(
            "IfcOpenShell's findings",
            &run.printed.trim().parse()?,
            &walls.div_ceil(WALLS_PER_BREACH),
        )?;
        Ok(run)
    };
    let [ours, peer, tenfold] =
        in_turn(lab.runs, [&|| validate(&usual, walls), &peer, &|| validate(&large, 10 * walls)])?;
    let size = Figure::new(lab::size(&usual)?, Unit::Bytes);
    Ok(vec![
        Line::new(format!("`validate --rules`, {size} of IFC4"), ours)
            .against("IfcOpenShell", peer)
            .ratio_at_most(0.1),
        Line::new("Ten times the instances: `validate --rules`", tenfold)
            .against("the usual size", ours)
            .ratio_at_most(12.0),
    ])
}
