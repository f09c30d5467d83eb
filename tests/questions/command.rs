//! The commands `ask` and `query`: parameters, formats and exit statuses.

use crate::common::{Sandbox, repository_file};
use crate::data::Data;
use crate::fleet::Fleet;
use serde_json::{Value, json};

const AWKWARD: &str = r#"=1+1" } ?x <y> \\ #"#;

fn fleet() -> Fleet {
    let mut data = Data::default();
    data.add("PART('P-1','Nut',$)");
    data.add("PART('P-2','Nut',$)");
    let pump = data.add("PART('P-3','Fuel pump',$)");
    let class = data.class(AWKWARD);
    data.add(&format!("CLASSIFICATION_ASSIGNMENT({class},({pump}),$)"));
    data.place("SN-1", "depot", "..");
    data.classify("SN-1", AWKWARD);
    data.item("valve/A");
    data.item("hose/B");
    data.readings("ENV/1/log", "temperature", &["-4.5 degC"]);
    Fleet::of(&[&data])
}

#[test]
fn a_parameter_takes_an_id_a_name_or_an_iri() {
    let fleet = fleet();
    let iri = "http://localhost:10303/product/P-3";
    for product in ["P-3", r#""Fuel pump""#, iri, &format!("<{iri}>"), "product/P-3"] {
        assert_eq!(fleet.ask(&format!("classes-of --product {product}"), "class").len(), 1);
    }
}

#[test]
fn no_match_suggests_and_several_matches_are_listed() {
    let fleet = fleet();
    let error = fleet.fails(r#"bom --product "fuel pmup""#, 1);
    assert!(error.contains("no product matches 'fuel pmup'; did you mean 'Fuel pump'?"), "{error}");
    let error = fleet.fails("bom --product Nut", 1);
    assert!(error.contains("product/P-1  id 'P-1'") && error.contains("product/P-2"), "{error}");
    let error = fleet.fails("environments-for-version --product valve --version B", 1);
    assert!(error.contains("no version matches 'B' in valve; did you mean 'A'?"), "{error}");
    fleet.fails("readings --environment P-1", 1);
    fleet.fails("bom --product http://localhost:10303/location/depot", 1);
    fleet.fails("exceedances --product=", 1);
}

#[test]
fn wrong_usage_ends_with_status_2_even_without_a_store() {
    let fleet = Fleet { sandbox: Sandbox::new() };
    assert!(fleet.fails("exceedance", 2).contains("did you mean 'exceedances'?"));
    assert!(fleet.fails("bom", 2).contains("'product' is required"));
    let lines = [
        "bom --product a --colour red",
        "bom --product a --product b",
        "products --format xml",
        "exceedances --from 01/02/2024",
        "exceedances --from 2024-02-30",
        "exceedances --from 2024-02-01 --to 2024-01-01",
    ];
    for line in lines {
        fleet.fails(line, 2);
    }
    assert!(fleet.fails("products", 1).contains("there is no store"));
}

#[test]
fn text_stays_text_in_sparql_and_in_spreadsheets() {
    let fleet = fleet();
    let name = AWKWARD.replace(r"\\", r"\");
    let ask = ["items-in-class-at-location", "--class", &name, "--location", "depot"];
    assert_eq!(fleet.sandbox.ask(&ask, &["item", "class"]), [format!("SN-1|'{name}")]);
    let run = |words: &[&str]| fleet.sandbox.ok(&[&["ask"], words].concat());
    let rows: Value = run(&[&ask[..], &["--format", "json"]].concat()).parse().unwrap();
    assert_eq!(rows[0]["class"], json!(name));
    let tsv = run(&["--format=tsv", "readings", "--environment=ENV"]);
    assert!(tsv.contains("\ntemperature\t2024-01-01T00:00:00Z\t-4.5\t°C\thttp"), "{tsv}");
}

#[test]
fn a_table_shows_iris_only_when_asked() {
    let sandbox = fleet().sandbox;
    assert_eq!(
        sandbox.ok(&["ask", "readings", "--environment", "ENV"]),
        "property     time                  value  unit\n\
         -----------  --------------------  -----  ----\n\
         temperature  2024-01-01T00:00:00Z   -4.5  °C\n"
    );
    let table = sandbox.ok(&["ask", "products", "--iris", "--store", "store"]);
    assert!(table.contains("http://localhost:10303/product/P-1"));
}

#[test]
fn every_listed_example_has_an_answer_in_the_example_fleet() {
    let sandbox = Sandbox::new();
    let list = sandbox.ok(&["ask"]);
    let template = sandbox.ok(&["ask", "bom", "--show-sparql"]);
    assert!(
        template.contains("PREFIX sg: <") && template.contains("VALUES ?asked_product { UNDEF }")
    );
    sandbox.ok(&["load", &repository_file("examples/fleet.stp")]);
    let fleet = Fleet::around(sandbox);
    let examples: Vec<&str> =
        list.lines().filter_map(|it| it.strip_prefix("    stepgraph ask ")).collect();
    assert_eq!(examples.len(), 24);
    for example in examples {
        let line = example.replace('\'', "\"");
        let help = fleet.sandbox.ok(&["ask", example.split(' ').next().unwrap(), "--help"]);
        let (_, columns) = help.split_once("Columns:\n").unwrap();
        assert!(
            !fleet.rows(&line, columns.split_whitespace().next().unwrap()).is_empty(),
            "{line}"
        );
    }
}

#[test]
fn query_writes_the_standard_formats() {
    let sandbox = fleet().sandbox;
    let run = |query, format| sandbox.ok(&["query", query, "--format", format]);
    let select = "SELECT ?name { <product/P-3> arm:Product.name ?name }";
    assert_eq!(sandbox.ok(&["query", select]), "name\n---------\nFuel pump\n");
    assert_eq!(run(select, "csv"), "name\r\nFuel pump\r\n");
    assert_eq!(run(select, "tsv"), "?name\n\"Fuel pump\"\n");
    let results: Value = run(select, "json").parse().unwrap();
    assert_eq!(results["results"]["bindings"][0]["name"]["value"], "Fuel pump");
    assert!(run(select, "xml").contains("<literal>Fuel pump</literal>"));
    assert_eq!(run("ASK { ?s sg:id 'P-9' }", "table"), "false\n");
    let construct = "CONSTRUCT WHERE { <product/P-3> sg:id ?id }";
    let [subject, predicate] =
        ["http://localhost:10303/product/P-3", "https://w3id.org/stepgraph/core#id"];
    assert_eq!(run(construct, "ntriples"), format!("<{subject}> <{predicate}> \"P-3\" .\n"));
    assert!(run(construct, "csv").ends_with(&format!("{subject},{predicate},P-3\r\n")));
    assert!(sandbox.ok(&["query", construct]).contains("sg:id \"P-3\" ."));
}

#[test]
fn query_says_what_is_wrong() {
    let sandbox = fleet().sandbox;
    assert!(sandbox.refused(&["query", "SELECT {"]).contains("not valid SPARQL"));
    assert!(sandbox.refused(&["query", "DROP ALL"]).contains("Update is not allowed"));
    assert!(sandbox.refused(&["query", "--file", "absent.rq"]).contains("absent.rq"));
    for words in [&["query"][..], &["query", "SELECT * {}", "--format", "turtle"]] {
        assert_eq!(sandbox.run(words).status.code(), Some(2));
    }
}
