//! Files from real exporters, against the counts and ids in their manifest.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, shared_file};
use serde_json::Value;
use std::collections::HashMap;
use std::fs;
use stepgraph_loaders::part21::{Exchange, ReadOptions};

const MERGE_CONFLICT: &str = "MS-012_AA.stp";

fn manifest() -> Vec<HashMap<String, String>> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(b'\t').quoting(false).from_path(corpus("manifest.tsv"));
    reader.unwrap().deserialize().map(Result::unwrap).collect()
}

fn corpus(name: &str) -> String {
    shared_file(&format!("corpus/part21/{name}"))
}

fn products(sandbox: &Sandbox) -> Vec<String> {
    sandbox.select("SELECT ?p ?id { ?p a arm:Product OPTIONAL { ?p arm:Product.id ?id } }")
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_files_load_as_the_manifest_says_and_come_back() {
    for row in manifest() {
        let (name, sandbox) = (&*row["file"], Sandbox::new());
        let path = corpus(name);
        let mut command = vec!["load", &path, "--json"];
        let mut options = ReadOptions::default();
        if name == MERGE_CONFLICT {
            assert!(sandbox.refused(&command).contains("| <<<<<<< Updated upstream"));
            command.push("--skip-invalid");
            options.skip_invalid = true;
        }
        let line: Value = serde_json::from_str(&sandbox.ok(&command)).unwrap();
        assert_eq!(line["instances"].to_string(), row["instances"], "{name}");
        let found = products(&sandbox);
        assert_eq!(found.len(), row["products"].parse().unwrap_or(0), "{name}");
        for id in row["product_ids"].split(" | ").filter(|id| !id.is_empty()) {
            assert!(found.iter().any(|it| it.ends_with(&format!("|{id}"))), "{name} lacks {id}");
        }
        let bytes = fs::read(&path).unwrap();
        assert!(sandbox.run(&["sources", "get", name]).stdout == bytes, "{name}");
        let written = sandbox.ok(&["export", "--format", "step-source", "--source", name]);
        let original = Exchange::read(name, &bytes, &options).unwrap();
        let copy = Exchange::read(name, written.as_bytes(), &ReadOptions::default()).unwrap();
        assert!(original.instances().eq(copy.instances()), "{name}");
        assert!(original.header().eq(copy.header()), "{name}");
    }
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_long_forms_leave_no_positional_parameter() {
    for (file, schema) in [
        ("as1-oc-214.stp", "AP214E3_2010.exp"),
        ("s1-ug-203.stp", "ap203.exp"),
        ("nist_ctc_01_asme1_ap242.stp", "242_n8324_mim_lf.exp"),
        ("allplan-test-01.ifc", "IFC4.exp"),
    ] {
        let schema = shared_file(&format!("corpus/express/{schema}"));
        let (file, sandbox) = (corpus(file), Sandbox::new());
        let plain = sandbox.ok(&["convert", &file, "--format", "nquads"]);
        let named = sandbox.ok(&["convert", &file, "--format", "nquads", "--schema", &schema]);
        assert!(!named.contains("p1> "), "{file}");
        assert!(arm_layer(&named) == arm_layer(&plain), "{file}");
    }
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_files_give_the_same_arm_layer_without_geometry() {
    let sandbox = Sandbox::new();
    let command = ["convert", &corpus(""), "--format", "nquads", "--skip-invalid"];
    let whole = sandbox.ok(&command);
    let lean = sandbox.ok(&[&command[..], &["--no-geometry"]].concat());
    assert!(arm_layer(&lean) == arm_layer(&whole));
    assert!(lean.len() * 2 < whole.len());
    for entity in ["#cartesian_point>", "#advanced_face>", "#styled_item>", "#IFCCARTESIANPOINT>"] {
        assert!(whole.contains(entity) && !lean.contains(entity), "{entity}");
    }
    assert!(lean.contains("GIT_PWA_GEOMETRY_LAYUP#LOCATION>") && lean.contains("#IFCMATERIAL>"));
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_private_locations_are_not_places() {
    let file = corpus("GIT_PWA_multiple_models_v9.step");
    let quads = Sandbox::new().ok(&["convert", &file, "--format", "nquads", "--strict"]);
    assert_eq!(arm_layer(&quads), [""; 0]);
}

/// The lines of N-Quads that are in no source's graph.
fn arm_layer(nquads: &str) -> Vec<&str> {
    let is_in_a_source = |line: &str| {
        let last = line.rsplit(' ').nth(1).unwrap_or_default();
        last.strip_prefix("<http://localhost:10303/source/").is_some_and(|name| !name.contains('/'))
            && !line.contains("#wasDerivedFrom>")
    };
    let mut lines: Vec<_> = nquads.lines().filter(|line| !is_in_a_source(line)).collect();
    lines.sort_unstable();
    lines
}
