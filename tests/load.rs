//! `load`: names, batches, archives, the report and `--no-geometry`.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, part21, text};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::Value;
use std::io::{Cursor, Write};
use std::process::Stdio;

const PRODUCT_IDS: &str = "SELECT ?id { ?p a arm:Product; arm:Product.id ?id } ORDER BY ?id";

fn product(id: &str) -> Vec<u8> {
    let contexts = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');";
    part21("AUTOMOTIVE_DESIGN", &format!("{contexts}#3=PRODUCT('{id}','',$,(#2));")).into()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(entries: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// `source status` for each line of `--json`.
fn statuses(json: &str) -> Vec<String> {
    let lines = json.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    lines.map(|it| format!("{} {}", it["source"], it["status"]).replace('"', "")).collect()
}

fn original(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    sandbox.run(&["sources", "get", name]).stdout
}

#[test]
fn json_tells_what_was_stored() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.stp", product("a"));
    let line: Value = serde_json::from_str(&sandbox.ok(&["load", "in/a.stp", "--json"])).unwrap();
    assert_eq!([&line["file"], &line["source"], &line["status"]], ["in/a.stp", "a.stp", "loaded"]);
    assert_eq!([&line["instances"], &line["warnings"]], [3, 0]);
    assert_eq!(
        sandbox.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"),
        [line["triples"].to_string()]
    );
}

#[test]
fn a_taken_name_needs_replace_unless_nothing_differs() {
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", product("old"));
    sandbox.ok(&["load", "a.stp"]);
    assert_eq!(statuses(&sandbox.ok(&["load", "a.stp", "--json"])), ["a.stp unchanged"]);
    assert!(sandbox.refused(&["load", "a.stp", "--no-geometry"]).contains("--replace"));
    sandbox.write("a.stp", product("new"));
    assert!(sandbox.refused(&["load", "a.stp"]).contains("--replace"));
    assert_eq!(sandbox.select(PRODUCT_IDS), ["old"]);
    assert_eq!(
        statuses(&sandbox.ok(&["load", "a.stp", "--replace", "--json"])),
        ["a.stp replaced"]
    );
    assert_eq!(sandbox.select(PRODUCT_IDS), ["new"]);
}

#[test]
fn the_report_names_products_that_joined_and_a_namespace_keeps_them_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", product("nut"));
    assert!(!sandbox.report(&["load", "a.stp"]).contains("joined"));
    let report = sandbox.report(&["load", "a.stp", "--name", "second"]);
    assert!(report.contains("found 1 product") && report.contains("already stored: 'nut'"));
    let report = sandbox.report(&["load", "a.stp", "--name", "third", "--namespace", "acme"]);
    assert!(!report.contains("joined"), "{report}");
    assert_eq!(sandbox.select(PRODUCT_IDS), ["nut", "nut"]);
}

#[test]
fn one_bad_file_does_not_stop_a_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("in/A.STEP", product("a"));
    sandbox.write("in/bad.p21", "<html>");
    sandbox.write("in/deep/er/A.STEP", product("b"));
    sandbox.write("in/deep/._A.STEP", "\0\x05\x16\x07");
    sandbox.write("in/notes.txt", "not ours");
    sandbox.write("in/photos.zip", zip(&[("a.jpg", vec![0])]));
    sandbox.write("in/z.Ifc", part21("IFC4", "#1=IFCWALL();"));
    let output = sandbox.run(&["load", "missing.stp", "in", "--json"]);
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(
        statuses(&text(&output.stdout)).join(", "),
        "missing.stp refused, A.STEP loaded, bad.p21 refused, deep/er/A.STEP loaded, z.Ifc loaded"
    );
    let summary = "2 of 5 files could not be loaded: missing.stp, in/bad.p21";
    assert!(text(&output.stderr).contains(summary), "{}", text(&output.stderr));
    assert_eq!(sandbox.select(PRODUCT_IDS), ["a", "b"]);
}

#[test]
fn two_files_of_one_name_do_not_replace_each_other() {
    let sandbox = Sandbox::new();
    sandbox.write("x/a.stp", product("x"));
    sandbox.write("y/a.stp", product("y"));
    assert!(sandbox.refused(&["load", "x", "y", "--replace"]).contains("same name"));
    assert_eq!(sandbox.select(PRODUCT_IDS), ["x"]);
    assert_eq!(statuses(&sandbox.ok(&["load", "y", "--name", "y", "--json"])), ["y/a.stp loaded"]);
    assert_eq!(sandbox.run(&["load", "x", "y", "--name", "both"]).status.code(), Some(2));
}

#[test]
fn a_compressed_file_is_one_source_and_comes_back_as_it_came() {
    let sandbox = Sandbox::new();
    let files = [
        ("a.stp.gz", gzip(&product("a"))),
        ("b.stpZ", gzip(&product("b"))),
        ("c.stpZ", zip(&[("ISO-10303.p21", product("c"))])),
    ];
    files.iter().for_each(|(name, bytes)| drop(sandbox.write(&format!("in/{name}"), bytes)));
    sandbox.ok(&["load", "in"]);
    assert_eq!(sandbox.select(PRODUCT_IDS), ["a", "b", "c"]);
    files.iter().for_each(|(name, bytes)| assert_eq!(&original(&sandbox, name), bytes));
}

#[test]
fn each_file_of_an_archive_is_a_source_with_a_safe_name() {
    let sandbox = Sandbox::new();
    let entries = [
        ("../../up.stp", product("up")),
        ("/root.stp", product("root")),
        ("C:\\dir\\win.STP", product("win")),
        ("__MACOSX/._root.stp", vec![0]),
        ("readme.txt", vec![]),
    ];
    sandbox.write("in/parts.zip", zip(&entries));
    assert_eq!(
        statuses(&sandbox.ok(&["load", "in/parts.zip", "--json"])).join(", "),
        "parts.zip/dir/win.STP loaded, parts.zip/root.stp loaded, parts.zip/up.stp loaded"
    );
    assert_eq!(original(&sandbox, "parts.zip/up.stp"), product("up"));
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn damaged_and_empty_containers_are_refused() {
    let sandbox = Sandbox::new();
    let (packed, archive) = (gzip(&product("a")), zip(&[("a.stp", product("a"))]));
    sandbox.write("empty/notes.txt", "");
    for (name, bytes, cause) in [
        ("a.stp.gz", packed[..packed.len() - 9].to_vec(), "truncated or damaged"),
        ("a.zip", archive[..archive.len() / 2].to_vec(), "truncated or damaged"),
        ("b.zip", zip(&[("a.txt", vec![])]), "holds no .stp"),
        ("c.zip", zip(&[("inner.zip", archive)]), "archive within an archive"),
    ] {
        sandbox.write(name, bytes);
        let message = sandbox.refused(&["load", name]);
        assert!(message.contains(cause), "{message}");
    }
    assert!(sandbox.refused(&["load", "empty"]).contains("holds no .stp"));
    assert!(!sandbox.path("store").exists());
}

#[test]
fn standard_input_may_be_plain_or_packed() {
    let sandbox = Sandbox::new();
    for (bytes, flags, status) in [
        (product("a"), &[][..], "stdin loaded"),
        (gzip(&product("b")), &["--name", "../b"], "../b loaded"),
        (zip(&[("x.stp", product("c"))]), &["--name", "c"], "c loaded"),
    ] {
        let mut command = sandbox.command(&[&["load", "-", "--json"], flags].concat());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(&bytes).unwrap();
        assert_eq!(statuses(&text(&child.wait_with_output().unwrap().stdout)), [status]);
    }
    assert_eq!(sandbox.select(PRODUCT_IDS), ["a", "b", "c"]);
}

#[test]
fn no_geometry_leaves_out_shapes_and_nothing_else() {
    let shapes = "#4=CARTESIAN_POINT('',(0.,0.,0.));#5=VERTEX_POINT('',#4);
        #6=COLOUR_RGB('',1.,0.,0.);#7=SHAPE_REPRESENTATION('',(#5),#8);
        #8=REPRESENTATION_CONTEXT('','');#9=SURFACE_FINISH_NOTE('smooth');#3=";
    let file = text(&product("a")).replace("#3=", shapes);
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", &file);
    let report = sandbox.report(&["load", "a.stp", "--no-geometry", "--strict"]);
    assert!(report.contains("left out 4 instances"), "{report}");
    let kept =
        "SELECT (STRAFTER(STR(?i), 'a.stp/') AS ?n) { GRAPH ?g { ?i a ?c FILTER(?i != ?g) } }";
    assert_eq!(sandbox.select(&format!("{kept} ORDER BY ?n")), ["1", "2", "3", "8", "9"]);
    assert_eq!(sandbox.select(PRODUCT_IDS), ["a"]);
    assert_eq!(original(&sandbox, "a.stp"), file.as_bytes());
}

#[test]
fn containment_names_can_be_added() {
    let instances = "#1=LOCATION('A','Hall',$);#2=LOCATION('B','Bay',$);
        #3=LOCATION_RELATIONSHIP('','houses',$,#1,#2);";
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", part21("AP239_MIM_LF", instances));
    let within = "SELECT ?outer { ?l sg:within/rdfs:label ?outer }";
    assert!(sandbox.report(&["load", "a.stp"]).contains("'houses'"));
    assert_eq!(sandbox.select(within).len(), 0);
    sandbox.ok(&["load", "a.stp", "--containment", "houses", "--replace"]);
    assert_eq!(sandbox.select(within), ["Hall"]);
}

#[test]
fn wrong_flags_are_wrong_usage() {
    let sandbox = Sandbox::new();
    for flags in
        [["--encoding", "klingon"], ["--level", "top"], ["--name", ""], ["--namespace", ""]]
    {
        assert_eq!(sandbox.run(&[&["load", "a.stp"], &flags[..]].concat()).status.code(), Some(2));
    }
}
