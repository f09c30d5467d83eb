//! Through imports, overlaps, replacements and removals, SPARQL gives the rows that plain oxigraph
//! gives on the export.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

#[path = "../store/tests/dataset/compare.rs"]
mod compare;
#[path = "../store/tests/dataset/generate.rs"]
mod generate;

use fastrand::Rng;
use std::fs::{self, File};
use stepgraph::Repository;

/// Few times and values, so that logs overlap and joins find partners.
fn log(random: &mut Rng) -> String {
    let mut text = format!("time,product,temperature ({}),door\n", ["°C", "K"][random.usize(..2)]);
    for minute in 0..random.u8(1..6) {
        let (product, value) = (random.u8(1..3), ["20", "-5.5", "293.15"][random.usize(..3)]);
        let door = ["open", "shut"][random.usize(..2)];
        text += &format!("2024-01-01T00:0{minute}Z,SN-{product},{value},{door}\n");
    }
    text
}

#[test]
fn generated_queries_give_the_rows_of_plain_oxigraph() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(1401));
    let repository = Repository::open(folder.path().join("store")).unwrap();
    let mut answered = 0;
    for _ in 0..compare::rounds(10) {
        let name = ["a.csv", "b.csv", "c.csv", "all.stp"][random.usize(..4)];
        let (path, sources) = (folder.path().join(name), repository.sources().unwrap());
        if sources.iter().any(|source| source.name == name) && random.u8(..3) == 0 {
            repository.remove(&[name]).unwrap();
        } else if name.ends_with(".csv") {
            fs::write(&path, log(&mut random)).unwrap();
            let options = [
                ("environment", ["E", "E", "F"][random.usize(..3)]),
                ("column", "door=door:text"),
                ("replace", "true"),
            ];
            repository.import("readings", path, &options).unwrap();
        } else if !sources.is_empty() {
            let export = repository.export("step", &[]).unwrap();
            export.write(&mut File::create(&path).unwrap()).unwrap();
            repository.load(path, &[("replace", "true")]).unwrap();
        }
        answered += compare::with_oxigraph(&**repository.sparql(), &mut random, 60);
    }
    assert!(answered > 100, "only {answered} queries had any rows");
}
