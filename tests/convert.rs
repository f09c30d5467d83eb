//! `convert`: the formats, the canonical form, and parts and shards for bulk loaders.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, part21};
use flate2::read::GzDecoder;
use oxrdfio::{RdfFormat, RdfParser};
use rio_api::parser::{QuadsParser, TriplesParser};
use rio_turtle::{NQuadsParser, TurtleError, TurtleParser};
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;

/// An assembly of one nut, with text and names that are awkward in some format.
fn assembly(id: &str, usage: &str) -> String {
    let instances = format!(
        r#"#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');
        #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
        #4=PRODUCT('{id}','"<5>" & \\ \X\0A\X2\92FC\X0\',$,(#2));#5=PRODUCT('M6 nut/A','',$,(#2));
        #6=PRODUCT_DEFINITION_FORMATION('A',$,#4);#7=PRODUCT_DEFINITION_FORMATION('A',$,#5);
        #8=PRODUCT_DEFINITION('d',$,#6,#3);#9=PRODUCT_DEFINITION('d',$,#7,#3);
        #10=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{usage}','',$,#8,#9,$);
        #11=CARTESIAN_POINT('',(1.E-7,2.));#12=(!OWN(!KIND(1.5),"0F")OTHER(.U.,(),(#5,#4)));"#
    );
    part21("AUTOMOTIVE_DESIGN", &instances)
}

fn with_pump() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a pump.stp", assembly("pump", "1"));
    sandbox
}

fn lines_in_parts(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let parts = fs::read_dir(sandbox.path(folder)).unwrap().map(|entry| entry.unwrap().path());
    let parts = parts.inspect(|path| assert!(path.to_string_lossy().ends_with(".nq.gz")));
    parts
        .map(|path| io::read_to_string(GzDecoder::new(File::open(path).unwrap())).unwrap())
        .collect()
}

#[test]
fn every_rdf_format_says_the_same() {
    let sandbox = with_pump();
    let triples = |name: &str, ending: &str, flags: &[&str]| -> BTreeSet<String> {
        let document = sandbox.ok(&[&["convert", "a pump.stp", "--format", name], flags].concat());
        let quads = RdfParser::from_format(RdfFormat::from_extension(ending).unwrap());
        let quads = quads.for_slice(&document).map(Result::unwrap);
        quads.map(|quad| oxrdf::Triple::from(quad).to_string()).collect()
    };
    let expected = triples("nquads", "nq", &[]);
    assert!(expected.iter().any(|triple| triple.contains("arm#Next_assembly_usage")));
    for (name, ending) in [
        ("turtle", "ttl"),
        ("ntriples", "nt"),
        ("trig", "trig"),
        ("jsonld", "jsonld"),
        ("rdfxml", "rdf"),
    ] {
        assert_eq!(triples(name, ending, &[]), expected, "{name}");
        assert_eq!(triples(name, ending, &["--canonical"]), expected, "{name}");
    }
    assert!(!sandbox.path("store").exists());
}

#[test]
fn an_independent_parser_reads_the_turtle_and_the_nquads() {
    let sandbox = with_pump();
    let convert = |format| sandbox.ok(&["convert", "a pump.stp", "--format", format]);
    let (mut triples, mut quads) = (BTreeSet::new(), BTreeSet::new());
    TurtleParser::new(convert("turtle").as_bytes(), None)
        .parse_all(&mut |it| Ok::<_, TurtleError>(_ = triples.insert(it.to_string())))
        .unwrap();
    NQuadsParser::new(convert("nquads").as_bytes())
        .parse_all(&mut |it| {
            quads.insert(format!("{} {} {}", it.subject, it.predicate, it.object));
            Ok::<_, TurtleError>(())
        })
        .unwrap();
    assert!(quads.len() > 50);
    assert_eq!(triples, quads);
}

#[test]
fn the_canonical_form_is_that_of_a_store_with_the_same_files() {
    let sandbox = with_pump();
    sandbox.write("newer.stp", assembly("pump", "2"));
    let files = ["a pump.stp", "newer.stp"];
    let flags = ["--format", "nquads", "--canonical"];
    let converted = sandbox.ok(&[&["convert"], &files[..], &flags].concat());
    assert!(converted.lines().is_sorted_by(|a, b| a < b));
    sandbox.ok(&[&["load"], &files[..]].concat());
    assert_eq!(converted, sandbox.ok(&[&["export"], &flags[..]].concat()));
}

#[test]
fn step_output_loads_again() {
    let sandbox = with_pump();
    for format in ["step", "step-arm", "step-source"] {
        sandbox.ok(&["convert", "a pump.stp", "--format", format, "--output", "out.stp"]);
        let turtle = sandbox.ok(&["convert", "out.stp", "--format", "turtle"]);
        assert!(turtle.contains("arm:Next_assembly_usage"), "{format}");
        assert!(turtle.contains("M6 nut/A"), "{format}");
    }
}

#[test]
fn a_refused_file_leaves_the_output_alone() {
    let sandbox = with_pump();
    sandbox.ok(&["convert", "a pump.stp", "--output", "out.ttl", "--base", "https://example.com/"]);
    sandbox.write("bad.stp", "ISO-10303-21;");
    assert!(sandbox.refused(&["convert", "bad.stp", "--output", "out.ttl"]).contains("truncated"));
    let turtle = fs::read_to_string(sandbox.path("out.ttl")).unwrap();
    assert!(turtle.contains("<https://example.com/product/pump>"));
}

#[test]
fn xml_refuses_what_it_cannot_carry() {
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", part21("S", r"#1=A('\X\07');"));
    assert!(sandbox.refused(&["convert", "a.stp", "--output", "a.rdf"]).contains("U+0007"));
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

#[test]
fn three_shards_give_the_quads_of_one_conversion() {
    let sandbox = Sandbox::new();
    for number in 0..12 {
        let file = assembly(&format!("pump {}", number % 11), &number.to_string());
        sandbox.write(&format!("in/{number}.stp"), file);
    }
    let report = sandbox.report(&["convert", "in", "--output", "whole", "--part-size", "64K"]);
    assert!(report.contains("two files give different components"), "{report}");
    for shard in ["1/3", "2/3", "3/3"] {
        sandbox
            .ok(&["convert", "in", "--format", "nquads", "--output", "shards", "--shard", shard]);
    }
    let (whole, shards) = (lines_in_parts(&sandbox, "whole"), lines_in_parts(&sandbox, "shards"));
    assert!(whole.len() > 3 && whole.iter().all(|part| part.len() <= 64 << 10));
    assert_eq!(shards.len(), 3);
    let sorted = |parts: &[String]| {
        let mut lines: Vec<_> = parts.iter().flat_map(|it| it.lines()).map(str::to_owned).collect();
        lines.sort();
        lines
    };
    assert_eq!(sorted(&whole), sorted(&shards));
    assert!(
        sandbox.refused(&["convert", "in", "--output", "whole"]).contains("earlier conversion")
    );
}

#[test]
fn the_arm_layer_can_go_into_a_named_graph() {
    let quads = with_pump().ok(&["convert", "a pump.stp", "--format", "nquads", "--arm-graph"]);
    let (own, arm): (Vec<_>, Vec<_>) = quads.lines().partition(|it| it.ends_with("pump.stp> ."));
    assert!(!own.is_empty() && arm.iter().any(|line| line.contains("#Next_assembly_usage>")));
    assert!(arm.iter().all(|line| line.ends_with(" <http://localhost:10303/graph/arm> .")));
}

#[test]
fn contradictory_flags_are_wrong_usage() {
    let sandbox = with_pump();
    for flags in [
        &[][..],
        &["--output", "out", "--shard", "0/3"],
        &["--output", "out", "--shard", "4/3"],
        &["--output", "out", "--canonical"],
        &["--output", "out", "--part-size", "0"],
        &["--output", "out/", "--format", "turtle"],
        &["--format", "step", "--canonical"],
    ] {
        let output = sandbox.run(&[&["convert", "a pump.stp"], flags].concat());
        assert_eq!(output.status.code(), Some(2), "{flags:?}");
    }
}
