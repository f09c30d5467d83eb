//! `export`: what goes in comes out.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, part21, repository_file, shared_file};
use rio_api::model::{Subject, Term, Triple};
use rio_api::parser::{QuadsParser, TriplesParser};
use rio_turtle::{NQuadsParser, NTriplesParser, TriGParser, TurtleError, TurtleParser};
use sophia_api::term::{BnodeId, IriRef, SimpleTerm};
use std::fs;

const STEP_FORMATS: [&str; 2] = ["step", "step-arm"];
const ARM_SCHEMA: &str = "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF";

fn with_example() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&["load", &repository_file("examples/fleet.stp"), "--strict"]);
    sandbox
}

/// The ARM layer without provenance, and with blank nodes for source-local names.
fn arm_layer(sandbox: &Sandbox) -> Vec<[SimpleTerm<'static>; 3]> {
    let node = |iri: &str| match iri.split_once("/local/") {
        Some(_) => SimpleTerm::BlankNode(BnodeId::new_unchecked(
            iri.replace(|c: char| !c.is_alphanumeric(), "_").into(),
        )),
        None => SimpleTerm::Iri(IriRef::new_unchecked(iri.to_owned().into())),
    };
    let text = sandbox.ok(&["export", "--format", "ntriples", "--layer", "arm"]);
    // An account spells out the names of its views, and is named by a digest of that.
    let local = |line: &&str| line.contains("#content> ") && line.contains("/local/");
    let mut accounts: Vec<_> =
        text.lines().filter(local).filter_map(|it| it.split(' ').next()).collect();
    let of_local = |line: &&str| line.contains("#accountOf> ") && line.contains("/local/");
    accounts.extend(text.lines().filter(of_local).filter_map(|it| it.split(' ').next()));
    let mut triples = Vec::new();
    let mut take = |triple: Triple| {
        let Subject::NamedNode(subject) = triple.subject else { unreachable!("no blank nodes") };
        let value = match triple.object {
            Term::NamedNode(iri) => node(iri.iri),
            literal => SimpleTerm::LiteralDatatype(
                literal.to_string().into(),
                IriRef::new_unchecked("x:".into()),
            ),
        };
        if !triple.predicate.iri.ends_with("wasDerivedFrom")
            && !accounts.contains(&&*subject.to_string())
        {
            triples.push([node(subject.iri), node(triple.predicate.iri), value]);
        }
        Ok::<_, TurtleError>(())
    };
    NTriplesParser::new(text.as_bytes()).parse_all(&mut take).unwrap();
    triples
}

fn assert_survives_both_exports(original: &Sandbox, what: &str) {
    let before = arm_layer(original);
    assert!(!before.is_empty());
    for format in STEP_FORMATS {
        let again = Sandbox::new();
        again.write("export.stp", original.ok(&["export", "--format", format]));
        again.ok(&["load", "export.stp", "--strict"]);
        let after = arm_layer(&again);
        assert!(
            sophia_isomorphism::isomorphic_graphs(&before, &after).unwrap(),
            "{what} as {format}"
        );
    }
}

#[test]
fn the_example_gives_the_same_arm_layer_after_either_export() {
    assert_survives_both_exports(&with_example(), "the example");
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_fleets_and_assemblies_give_the_same_arm_layer_after_either_export() {
    for fleet in ["acceptance/fleet.stp", "acceptance/quirks.stp"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&["load", &shared_file(fleet), "--strict"]);
        assert_survives_both_exports(&sandbox, fleet);
    }
    for file in ["as1-oc-214.stp", "dm1-id-214.stp", "backpack_400mah.step", "sborka.stp"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&["load", &shared_file(&format!("corpus/part21/{file}")), "--no-geometry"]);
        assert_survives_both_exports(&sandbox, file);
    }
}

#[test]
fn an_independent_parser_finds_every_statement_in_each_format() {
    let sandbox = with_example();
    let stored: usize = sandbox.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")[0].parse().unwrap();
    let export = |format| sandbox.ok(&["export", "--format", format]);
    let one = |_: &dyn std::fmt::Display| Ok::<_, TurtleError>(());
    let (nquads, trig, turtle) = (export("nquads"), export("trig"), export("turtle"));
    assert_eq!(
        NQuadsParser::new(nquads.as_bytes()).into_iter(|it| one(&it)).map(Result::unwrap).count(),
        stored
    );
    assert_eq!(
        TriGParser::new(trig.as_bytes(), None).into_iter(|it| one(&it)).map(Result::unwrap).count(),
        stored
    );
    assert_eq!(
        TurtleParser::new(turtle.as_bytes(), None)
            .into_iter(|it| one(&it))
            .map(Result::unwrap)
            .count(),
        stored
    );
    for (name, extension) in [("jsonld", "jsonld"), ("rdfxml", "rdf")] {
        let format = oxrdfio::RdfFormat::from_extension(extension).unwrap();
        let text = export(name);
        let quads = oxrdfio::RdfParser::from_format(format).for_slice(text.as_bytes());
        assert_eq!(quads.map(Result::unwrap).count(), stored, "{name}");
    }
}

#[test]
fn the_canonical_form_does_not_depend_on_the_order_of_loading() {
    let canonical = |names: [&str; 2]| {
        let sandbox = Sandbox::new();
        for name in names {
            sandbox.write(name, part21(ARM_SCHEMA, &format!("#1=PRODUCT('{name}',$,$);")));
            sandbox.ok(&["load", name]);
        }
        sandbox.ok(&["export", "--format", "nquads", "--canonical"])
    };
    let first = canonical(["a.stp", "b.stp"]);
    assert_eq!(first, canonical(["b.stp", "a.stp"]));
    assert!(first.contains("product/b.stp") && first.lines().is_sorted());
}

#[test]
fn one_source_or_one_layer_can_be_chosen() {
    let sandbox = with_example();
    sandbox.write("spare.stp", part21(ARM_SCHEMA, "#7=PART('SPARE-1','Spare',$);"));
    sandbox.ok(&["load", "spare.stp"]);
    let export = |more: &[&str]| {
        sandbox.ok(&[&["export", "--source", "spare.stp", "--format"], more].concat())
    };
    for text in [export(&["step"]), export(&["step-arm"]), export(&["nquads"])] {
        assert!(text.contains("SPARE-1") && !text.contains("P-200"), "{text}");
    }
    assert!(export(&["step-source"]).contains("#7=PART('SPARE-1','Spare',$);"));
    assert!(!export(&["ntriples", "--layer", "file"]).contains("/product/SPARE-1"));
    assert!(
        !export(&["ntriples", "--layer", "arm"])
            .lines()
            .any(|it| it.starts_with("<http://localhost:10303/source/"))
    );
    assert!(
        sandbox
            .refused(&["export", "--format", "step", "--source", "none"])
            .contains("no source 'none'")
    );
    assert_eq!(sandbox.run(&["export", "--format", "step-source"]).status.code(), Some(2));
}

#[test]
fn the_ending_of_the_output_chooses_the_format() {
    let sandbox = with_example();
    assert_eq!(sandbox.ok(&["export", "--output", "all.stp"]), "");
    assert!(
        fs::read_to_string(sandbox.path("all.stp"))
            .unwrap()
            .contains("=OBSERVED_ENVIRONMENT('WINTER-101'")
    );
    sandbox.ok(&["export", "--format", "nquads", "--output", "dump"]);
    assert!(sandbox.path("dump").is_file());
}

#[test]
fn where_sources_disagree_the_export_says_so() {
    let sandbox = Sandbox::new();
    for name in ["Nut", "Mutter"] {
        sandbox.write(name, part21(ARM_SCHEMA, &format!("#1=PRODUCT('N','{name}',$);")));
        sandbox.ok(&["load", name]);
    }
    assert!(
        sandbox
            .report(&["export", "--format", "step"])
            .contains("name of http://localhost:10303/product/N")
    );
    assert!(sandbox.ok(&["export", "--format", "step"]).contains("=PRODUCT('N','Mutter',"));
}

#[test]
fn properties_that_a_table_gives_a_stored_material_are_exported() {
    let sandbox = with_example();
    sandbox.write("m.csv", "material,property,value,unit\nbronze,density,8800,kg/m3\n");
    sandbox.ok(&["import", "materials", "m.csv"]);
    for format in STEP_FORMATS {
        let again = Sandbox::new();
        again.write("export.stp", sandbox.ok(&["export", "--format", format]));
        again.ok(&["load", "export.stp", "--strict"]);
        let values =
            again.ask(&["material-properties", "--material", "bronze"], &["property", "value"]);
        assert_eq!(values, ["density|8800", "yield strength|140"]);
        let items =
            |sandbox: &Sandbox| sandbox.ask(&["items-made-of", "--material", "bronze"], &["item"]);
        assert_eq!(items(&again), items(&sandbox));
    }
}

#[test]
fn a_module_is_two_schemas_and_a_rule_file() {
    let module = repository_file("examples/warranty");
    let covered =
        "SELECT ?id ?months ?design { ?w arm:Warranty.id ?id ; arm:Warranty.months ?months ;
        arm:Warranty.covers/sg:id ?design } ORDER BY ?design";
    let expected = ["W-1|24|SN-101", "W-1|24|SN-102"];
    let sandbox = with_example();
    sandbox.ok(&["load", &format!("{module}/warranties.stp"), "--module", &module, "--strict"]);
    assert_eq!(sandbox.select(covered), expected);
    sandbox.ok(&["rebuild"]);
    for format in STEP_FORMATS {
        let again = Sandbox::new();
        again.write("export.stp", sandbox.ok(&["export", "--format", format]));
        again.ok(&["load", "export.stp", "--module", &module, "--strict"]);
        assert_eq!(again.select(covered), expected, "{format}");
    }
}
