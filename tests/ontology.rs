//! `stepgraph ontology`.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, repository_file};
use oxrdf::Quad;
use oxrdfio::RdfParser;
use std::collections::HashSet;
use stepgraph_loaders::rdf;

const SHOP: &str = "SCHEMA shop; TYPE kind = ENUMERATION OF (hex, wing); END_TYPE;
    --| It has <threads> & \"turns\".
    ENTITY Nut; head : kind; sizes : SET [1:2] OF STRING; END_ENTITY; END_SCHEMA;";

fn parse(format: &str, text: &str) -> HashSet<Quad> {
    let parser = RdfParser::from_format(rdf::format(format).unwrap());
    parser.for_slice(text).map(Result::unwrap).collect()
}

#[test]
fn every_format_says_the_same() {
    let sandbox = Sandbox::new();
    sandbox.write("shop.exp", SHOP);
    let expected = parse("turtle", &sandbox.ok(&["ontology", "--schema", "shop.exp"]));
    let property = "<https://w3id.org/stepgraph/schema/SHOP#Nut.head>";
    assert!(expected.iter().any(|quad| quad.subject.to_string() == property));
    for format in ["ntriples", "nquads", "trig", "jsonld", "rdfxml"] {
        let printed = sandbox.ok(&["ontology", "--schema", "shop.exp", "--format", format]);
        assert_eq!(parse(format, &printed), expected, "{format}");
    }
    assert!(!sandbox.path("store").exists());
}

#[test]
fn a_faulty_schema_is_refused_with_its_place() {
    let sandbox = Sandbox::new();
    sandbox.write("shop.exp", SHOP.replace("head : kind", "head : knid"));
    let error = sandbox.refused(&["ontology", "--schema", "shop.exp"]);
    assert!(error.contains("shop.exp:3:24: there is no entity or type `knid`"), "{error}");
    assert!(sandbox.refused(&["ontology", "--schema", "absent.exp"]).contains("absent.exp"));
}

#[test]
fn the_vocabulary_has_every_term_that_a_converted_file_uses() {
    let sandbox = Sandbox::new();
    let vocabulary = parse("turtle", &sandbox.ok(&["ontology"]));
    let declared: HashSet<String> =
        vocabulary.iter().map(|quad| quad.subject.to_string()).collect();
    let fleet = repository_file("examples/fleet.stp");
    let data = parse("nquads", &sandbox.ok(&["convert", &fleet, "--format", "nquads"]));
    let terms = data.iter().flat_map(|quad| [quad.predicate.to_string(), quad.object.to_string()]);
    let ours: HashSet<_> = terms.filter(|term| term.starts_with("<https://w3id.org/")).collect();
    assert!(ours.len() > 100);
    for term in ours {
        let companions = ["-type>", "-written>", "-order>"];
        let attribute = companions.iter().fold(term, |term, suffix| term.replace(suffix, ">"));
        assert!(declared.contains(&attribute), "{attribute}");
    }
}
