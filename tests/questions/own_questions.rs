//! Questions from a user's folder.

use crate::common::text;
use crate::data::Data;
use crate::fleet::{Fleet, NO_ROWS, pick};

const STAYS: &str = "\
# @title Who came here?
# @parameter place location Where
# @parameter since? time Not before this
# @example place=\"dry dock\"
SELECT ?item ?start {
  ?stay arm:Location_assignment.location_for_assignment ?place ; sg:start ?start ;
        arm:Location_assignment.entity_for_location/sg:id ?item .
  FILTER(!BOUND(?since) || ?start >= ?since)
}
ORDER BY DESC(?start)
";

const COUNT: &str = "\
# @parameter place location
# @parameter note text=none
SELECT ?stays ?note {
  { SELECT (COUNT(*) AS ?stays) { ?stay arm:Location_assignment.location_for_assignment ?place } }
}
";

fn fleet() -> Fleet {
    let mut data = Data::default();
    data.place("SN-1", "dry dock", "2020..");
    data.place("SN-2", "dry dock", "2022..");
    data.place("SN-3", "depot", "2023..");
    let fleet = Fleet::of(&[&data]);
    fleet.sandbox.write("own/arrivals.rq", STAYS);
    fleet.sandbox.write("own/count.rq", COUNT);
    fleet.sandbox.write("own/notes.txt", "not a question");
    fleet
}

#[test]
fn a_folder_adds_questions_with_flags_help_and_order() {
    let fleet = fleet();
    let line = r#"arrivals --place "dry dock" --questions own"#;
    assert_eq!(fleet.ask(line, "item"), ["SN-2", "SN-1"]);
    assert_eq!(fleet.ask(&format!("{line} --since 2021-01-01"), "item"), ["SN-2"]);
    assert_eq!(fleet.ask(&format!("{line} --since 2030-01-01"), "item"), NO_ROWS);
    assert_eq!(pick(&fleet.pasted(line), "item"), ["SN-2", "SN-1"]);
    assert_eq!(fleet.ask("--questions=own count --place depot", "stays note"), ["1|none"]);
    let list = fleet.sandbox.command(&["ask"]).env("STEPGRAPH_QUESTIONS", "own").output().unwrap();
    assert!(
        text(&list.stdout)
            .contains("Who came here?\n    stepgraph ask arrivals --place 'dry dock'")
    );
    assert!(
        fleet
            .sandbox
            .ok(&["ask", "--questions", "own", "arrivals", "--help"])
            .contains("Not before this")
    );
}

#[test]
fn a_value_is_never_read_as_sparql() {
    let fleet = fleet();
    let note = r#"x" } UNION { ?s ?p ?o } # \u0022"#;
    let words = ["count", "--questions", "own", "--place", "depot", "--note", note];
    assert_eq!(fleet.sandbox.ask(&words, &["stays", "note"]), [format!("1|{note}")]);
    let shown = fleet.sandbox.ok(&[&["ask"], &words[..], &["--show-sparql"]].concat());
    assert_eq!(fleet.sandbox.select(&shown), [format!("1|{note}")]);
}

#[test]
fn a_faulty_file_is_named_with_its_fault() {
    let fleet = fleet();
    let faults = [
        (
            "# @title A\n# @parameter a colour\nSELECT * {}",
            "line 2: 'colour' is not one of the types",
        ),
        ("# @parameter format text\nSELECT ?format {}", "line 1: the name 'format' is taken"),
        ("# @parameter a text\nSELECT ?ab {}", "uses neither ?asked_a nor ?a"),
        ("# @column a text\nSELECT ?b {}", "does not select the column ?a"),
        ("ASK {}", "must be a SELECT"),
        ("# @title A\nSELECT {", "not valid SPARQL: error at 2:"),
    ];
    for (content, fault) in faults {
        fleet.sandbox.write("bad/faulty.rq", content);
        let error = fleet.fails("faulty --questions bad", 1);
        assert!(error.contains("faulty.rq") && error.contains(fault), "{error}");
    }
    assert_eq!(fleet.ask("products --questions bad", "product").len(), 3);
    fleet.sandbox.write("taken/bom.rq", "SELECT * {}");
    assert!(fleet.fails("--questions taken", 1).contains("already is a question 'bom'"));
    assert!(fleet.fails("--questions absent", 1).contains("absent"));
}
