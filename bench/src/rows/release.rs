//! What has no long logs, against the first release.

use super::amount;
use super::loading::small_parts;
use super::questions::QUESTIONS;
use crate::generate::cad;
use crate::lab::{Lab, Program, RELEASE};
use crate::measure::{agree, in_turn};
use crate::report::Line;
use crate::server::Server;
use anyhow::Result;
use std::path::PathBuf;

/// Makes a file of about 8 MB.
const FACES_FOR_EACH_INDIVIDUAL: usize = 3;

/// Joins that no reading can match, over the whole of a depot.
const JOINS: &str = "SELECT (COUNT(*) AS ?count) {
    ?view mim:product_definition.formation ?version .
    ?version mim:product_definition_formation.of_product ?product . ?product mim:product.id ?id }";

pub fn against_release(lab: &Lab) -> Result<Vec<Line>> {
    let (fleet, mut lines) = (lab.usual()?, Vec::new());
    let part = cad::parts(lab.seed, 0..1, FACES_FOR_EACH_INDIVIDUAL * lab.scale.individuals);
    let file = [lab.write("part.stp", &part.text)?];
    let (small, small_instances) = small_parts(lab, 0..lab.scale.small_files)?;
    for (what, files, instances) in [
        ("a fleet", &fleet.files[..], fleet.instances),
        ("a CAD file", &file, part.instances),
        (&format!("{} small files", lab.scale.small_files), &[small], small_instances),
    ] {
        let load = |program: &Program, files: &[PathBuf]| {
            lab.with_new_store(|store| program.load(store, files, instances))
        };
        let [ours, old] =
            in_turn(lab.runs, [&|| load(&lab.ours, files), &|| load(&lab.release, files)])?;
        let line = Line::new(format!("`load` {what}, {} instances", amount(instances)), ours);
        lines.push(line.against(RELEASE, old).ratio_at_most(1.0));
    }

    let old_store = lab.path("store");
    lab.release.load(&old_store, &fleet.files, fleet.instances)?;
    let (ours, old) =
        (Server::stepgraph(lab, &fleet.store)?, Server::of(&lab.release, &old_store)?);
    for question in QUESTIONS {
        let [ours, old] = [&ours, &old].map(|server| question.ask(server, 5 * lab.scale.requests));
        let (ours, old) = (ours?, old?);
        agree(question.name, &ours.rows(question.columns)?, &old.rows(question.columns)?)?;
        let line = Line::new(format!("`{}` on that fleet", question.name), ours.time);
        lines.push(line.against(RELEASE, old.time).ratio_at_most(1.0));
    }
    let [ours, old] =
        [&ours, &old].map(|it| it.time(("/sparql", &[("query", JOINS)]), lab.scale.requests));
    let (ours, old) = (ours?, old?);
    agree("the joins", &ours.rows(&["count"])?, &old.rows(&["count"])?)?;
    let line = Line::new("SPARQL on that fleet that matches no reading", ours.time);
    lines.push(line.against(RELEASE, old.time).ratio_at_most(1.0));
    Ok(lines)
}
