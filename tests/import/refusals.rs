//! What is ambiguous stops the import and names its flag; what is bad is placed.

use crate::common::Sandbox;
use crate::says;

const COMMAND: &str = "readings log.csv --environment E";

/// The table is refused even with `--skip-invalid`, and read once `flag` is given.
#[track_caller]
fn needs(flags: &str, flag: &str, rows: &str) -> Vec<String> {
    let (store, table) = (Sandbox::new(), format!("time\tt (°C)\n{rows}"));
    let refusal = store.import_refused(&format!("{COMMAND} {flags} --skip-invalid"), &table);
    says(&refusal, &["log.csv: row ", flag.split(' ').next().unwrap()]);
    assert!(!store.path("store").exists());
    store.import(&format!("{COMMAND} {flags} {flag}"), table);
    store.answer("readings --environment E", "time value")
}

#[test]
fn times_without_a_zone() {
    assert_eq!(needs("", "--timezone -08:00", "2024-03-04 10:00\t1"), ["2024-03-04T18:00:00Z|1"]);
}

#[test]
fn dates_that_fit_two_orders() {
    let rows = "03/04/2024 10:00Z\t1\n05/04/2024 10:00Z\t2";
    assert_eq!(
        needs("", "--date-order mdy", rows),
        ["2024-03-04T10:00:00Z|1", "2024-05-04T10:00:00Z|2"]
    );
    assert_eq!(needs("", "--date-order ymd", "24/06/13 10:00Z\t1"), ["2024-06-13T10:00:00Z|1"]);
}

#[test]
fn an_hour_that_occurs_twice() {
    let (zone, rows) = ("--timezone Europe/Berlin", "2024-10-27 02:30\t1\n2024-10-27 02:30\t2");
    let in_order = needs(zone, "--repeated-hour in-order", rows);
    assert_eq!(in_order, ["2024-10-27T00:30:00Z|1", "2024-10-27T01:30:00Z|2"]);
    assert_eq!(needs(zone, "--repeated-hour later", rows)[0], "2024-10-27T01:30:00Z|1");
}

#[test]
fn a_comma_that_may_be_between_thousands() {
    assert_eq!(needs("", "--decimal comma", "2024-03-04\t1,234"), ["2024-03-04T00:00:00Z|1.234"]);
}

#[test]
fn bad_cells_store_nothing_unless_they_are_skipped() {
    let log = "time,t (°C),rh (%)\n\n2024-03-31 01:00,warm,50\n2024-03-31 02:30,2,51\n\
               2024-03-31 04:00,3,5,52\n2024-03-31 05:00,4 °F,53\nsoon,5,54\n";
    let (store, command) = (Sandbox::new(), format!("{COMMAND} --timezone Europe/Berlin"));
    let causes = [
        "row 3, column 2 (t (°C)): 'warm' is not a number",
        "row 4, column 1 (time): '2024-03-31 02:30' does not exist in Europe/Berlin",
        "row 5: column 4 has '52' but no header",
        "row 6, column 2 (t (°C)): '4 °F' is not in °C",
        "row 7, column 1 (time): 'soon' is not a date",
    ];
    let refusal = store.import_refused(&command, log);
    says(&refusal, &causes);
    says(&refusal, &["--skip-invalid"]);
    assert!(!store.path("store").exists());
    says(&store.import(&format!("{command} --skip-invalid"), log), &causes);
    assert_eq!(store.answer("readings --environment E", "property value"), ["rh|50", "rh|53"]);
}

#[test]
fn what_is_lacking_is_named() {
    let cases = [
        ("readings a.csv", "time,t (K)\n2024-03-04,1", "--environment ID"),
        (COMMAND, "when,t (K)\n2024-03-04,1", "--time-column"),
        (COMMAND, "time,temp\n2024-03-04,1", "--column 'temp=PROPERTY:UNIT'"),
        (COMMAND, "time,unit,value\n2024-03-04,C,1", "--set property=NAME"),
        (COMMAND, "2024-03-04,1\n2024-03-05,1", "--header-row"),
        (COMMAND, "time,t (K)\n", "no data below the header"),
        (COMMAND, "", "the file is empty"),
        (COMMAND, "ISO-10303-21;", "stepgraph load"),
        ("readings a.csv --environment E --product E", "time,t (K)\n2024-03-04,1", "id of both"),
        ("readings a.csv --environment E --column x=y", "time,t (K)\n2024-03-04,1", "called 'x'"),
        ("limits a.csv", "property,min,unit\nt,1,K", "--definition ID"),
        ("limits a.csv", "definition,property,min,max,unit\nD,t,9,1,K", "9 K is above the upper"),
        ("limits a.csv", "definition,property,min\nD,t,9", "has no unit"),
        ("locations a.csv", "id,lat,lon\nA,95,0", "(lat): '95' is no latitude"),
        ("locations a.csv", "id,lat,lon\nA,5,0\nA,6,0", "row 3, column 1 (id): an earlier row"),
        (
            "locations a.csv",
            "id,name,parent\nA,Bay,\nB,Bay,\nC,Bin,Bay",
            "several locations ('A', 'B')",
        ),
        (
            "placements a.csv",
            "item,location,from,to\nA,B,2024-02-01,2024-01-01",
            "not after the start",
        ),
        ("items a.csv", "id,design\nA,P\nA,Q", "from another design"),
        ("classes a.csv", "id,class\nA,B", "--column id=item"),
    ];
    let store = Sandbox::new();
    for (command, table, cause) in cases {
        says(&store.import_refused(command, table), &[cause]);
    }
    assert!(!store.path("store").exists());
}

#[test]
fn a_wrong_flag_is_wrong_usage() {
    let store = Sandbox::new();
    for flags in ["things a.csv", "limits a.csv --timezone Mars", "limits a.csv --column x=colour"]
    {
        assert_eq!(store.with(&format!("import {flags}"), Sandbox::run).status.code(), Some(2));
    }
}
