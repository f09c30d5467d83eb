//! Tables that name what the store already has.

use crate::common::{Sandbox, repository_file};
use crate::says;

fn fleet() -> Sandbox {
    let store = Sandbox::new();
    store.ok(&["load", &repository_file("examples/fleet.stp")]);
    store
}

#[test]
fn naming_a_product_changes_nothing_about_it() {
    let store = fleet();
    let about = || {
        store.select(
            "SELECT ?p ?o { VALUES ?id { 'SN-101' 'P-200' } ?s sg:id ?id ; ?p ?o \
             FILTER (?p != prov:wasDerivedFrom) } ORDER BY ?p ?o",
        )
    };
    let before = about();
    let log = "time,environment,product,temperature (°C)\n2024-03-04,E,Unit 101,41\n2024-03-04,F,P-200,-16";
    let report = store.import("readings log.csv --definition Temperate~service", log);
    says(&report, &["'Unit 101 = SN-101'", "created 2 observed environments"]);
    store.import("materials m.csv", "product,material\nSN-101,Zinc\nP-200,Paint");
    assert_eq!(about(), before);
    let rows = store
        .answer("exceedances --from 2024-03-04 --to 2024-03-05", "environment value definition");
    assert_eq!(rows, ["E|41|TEMPERATE", "F|-16|TEMPERATE"]);
    assert_eq!(store.answer("items-made-of --material Zinc", "item"), ["SN-101"]);
    assert!(
        store.answer("materials-of --product SN-102", "material").contains(&"Paint".to_owned())
    );
}

#[test]
fn readings_and_limits_join_stored_views() {
    let store = fleet();
    let views = || store.select("SELECT ?view { ?view a arm:Product_view_definition }").len();
    let before = views();
    store.import("limits l.csv --definition TEMPERATE", "property,max (kPa)\npressure,110");
    store.import("readings r.csv --environment WINTER-101", "time,Pressure (bar)\n2024-03-04,1.2");
    store.import("materials m.csv", "product,material\nI-12,Wax");
    assert_eq!(views(), before);
    let rows = store.answer("exceedances --product SN-101 --from 2024-03-04", "value upper");
    assert_eq!(rows, ["1.2|1.1"]);
    assert!(
        store
            .answer("materials-of --product P-200", "product material")
            .contains(&"I-12|Wax".to_owned())
    );
}

#[test]
fn a_name_keeps_its_meaning_when_the_store_changes() {
    let store = Sandbox::new();
    store.import("locations a.csv", "id,name\nL1,Dock");
    let stays = "item,location,start\nS,Dock,2024-01-01";
    store.import("placements stays.csv", stays);
    store.import("locations b.csv", "id,name\nL2,Dock");
    says(&store.import("placements stays.csv", stays), &["unchanged"]);
    says(&store.import_refused("placements more.csv", stays), &["row 2, column 2", "'L1', 'L2'"]);
    store.ok(&["sources", "remove", "a.csv"]);
    store.ok(&["rebuild"]);
    assert_eq!(store.answer("location-history --product S", "location"), ["L1"]);
}

#[test]
fn what_would_change_a_kind_or_needs_a_guess_is_refused() {
    let store = fleet();
    let log = "time,t (K)\n2024-03-04,1";
    let cases = [
        ("readings a.csv --environment SN-101", log, "is the id of a stored product"),
        ("readings a.csv --environment E --product ARCTIC", log, "stored environment definition"),
        ("items a.csv", "id,design\nP-310,V-40", "is a design, so it cannot be an individual"),
        ("items a.csv", "id,design\nX,SN-101", "is an individual, not a design"),
        ("items a.csv", "id,design\nX,P-200", "has the versions 'A', 'B'"),
    ];
    for (command, table, cause) in cases {
        says(&store.import_refused(command, table), &[cause]);
    }
    store.import("items a.csv", "id,design\nX,Dosing pump");
    let made_from = "SELECT ?id { ?x sg:product/sg:id 'X' ; sg:madeFrom/sg:id ?id } ORDER BY ?id";
    assert_eq!(store.select(made_from), ["A", "P-310"]);
}

#[test]
fn readings_and_limits_that_miss_each_other_are_pointed_out() {
    let (readings, log) =
        ("readings log.csv --environment E --definition D", "time,Core (K)\n2024-03-04,1");
    let (limits, table) = ("limits limits.csv", "definition,property,max,unit\nD,temperature,0,K");
    let missed = "readings of 'Core' are not checked: 'D' has limits for 'temperature'";
    let store = Sandbox::new();
    says(&store.import(readings, log), &["'D' has no limits yet"]);
    says(&store.import(limits, table), &[missed]);
    says(&store.import(&format!("{readings} --name again"), log), &[missed]);
    says(&store.import("limits again.csv", table), &["both apply"]);
    let report = store.import(&format!("{readings} --name usual"), log.replace("Core", "Temp"));
    assert!(!report.contains("not checked"), "{report}");
}

#[test]
fn an_overlap_counts_once_whatever_the_case_of_its_header() {
    let store = Sandbox::new();
    store.import("readings a.csv --environment E", "time,Temp (K)\n2024-03-04,1\n2024-03-05,2");
    store.import("readings b.csv --environment E", "TIME,TEMP (K)\n2024-03-05,2\n2024-03-06,3");
    assert_eq!(
        store.answer("readings --environment E", "property value"),
        ["Temp|1", "Temp|2", "Temp|3"]
    );
    store.ok(&["sources", "remove", "a.csv"]);
    assert_eq!(store.answer("readings --environment E", "value"), ["2", "3"]);
}

#[test]
fn a_taken_name_needs_replace() {
    let store = Sandbox::new();
    store.import("classes a.csv", "name\nPumps");
    says(&store.import_refused("classes a.csv", "name\nValves"), &["--replace"]);
    store.import("classes a.csv --replace", "name\nValves");
    assert_eq!(store.select("SELECT ?name { ?class arm:Class.name ?name }"), ["Valves"]);
    assert_eq!(store.ok(&["sources", "get", "a.csv"]), "name\nValves");
}

#[test]
fn namespaces_are_kept_apart_and_text_stays_text() {
    let store = Sandbox::new();
    store.import("locations a.csv --namespace acme", "id,name\nL>1,\"a\"\" } \\u0022\"");
    let stays = "item,location,start\nS,\"a\"\" } \\u0022\",2024-01-01";
    says(&store.import("placements b.csv", stays), &["--namespace 'acme'"]);
    says(&store.import("placements c.csv --namespace acme", stays), &["= L>1"]);
}
