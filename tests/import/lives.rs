//! What tables say of an item's life: whose readings are, what it may take, and what it is in.

use crate::common::Sandbox;
use crate::says;

/// The rows of a query, which a partner must get too from either export.
#[track_caller]
fn everywhere(store: &Sandbox, query: &str) -> Vec<String> {
    let rows = store.select(query);
    for format in ["step", "step-arm"] {
        assert_eq!(store.through(format).select(query), rows, "{format}");
    }
    rows
}

const LOGS: &str = "SELECT ?value ?product ?place ?definition ?sensor {
    ?log sg:reading ?reading . ?reading sosa:hasSimpleResult ?value
    OPTIONAL { ?log sg:countsFor/sg:id ?product } OPTIONAL { ?log sg:measuredAt/sg:id ?place }
    OPTIONAL { ?log sg:checkedAgainst/sg:id ?definition } OPTIONAL { ?log sg:sensor ?sensor }
} ORDER BY ?value ?product";

#[test]
fn a_reading_keeps_what_its_own_row_or_import_names() {
    let store = Sandbox::new();
    let log = |value: u8| format!("time,temperature (°C)\n2024-0{value}-01T00:00Z,{value}");
    store.import("readings a.csv --environment E --product SN-1 --definition COLD", log(1));
    store.import("readings b.csv --environment E --product SN-2 --definition WARM", log(2));
    store.import("readings c.csv --environment E", log(3));
    store.import(
        "readings d.csv --environment E",
        "time,location,sensor,temperature (°C)\n2024-04-01T00:00Z,HALL,top,4\n2024-04-01T00:00Z,YARD,,5",
    );
    let expected = ["1|SN-1||COLD|", "2|SN-2||WARM|", "3||||", "4||HALL||top", "5||YARD||"];
    assert_eq!(everywhere(&store, LOGS), expected);
    let versions = "SELECT ?id { ?it a arm:Observed_environment_version ; sg:id ?id }";
    assert_eq!(everywhere(&store, versions), ["1"]);
}

#[test]
fn a_product_by_its_name_and_by_its_id_has_one_log() {
    let store = Sandbox::new();
    store.import("items items.csv", "id,name\nSN-1,First");
    let log = "time,product,t (°C)\n2024-01-01T00:00Z,SN-1,1\n2024-01-01T01:00Z,First,2";
    store.import("readings log.csv --environment E", log);
    assert_eq!(store.select(LOGS), ["1|SN-1|||", "2|SN-1|||"]);
    assert_eq!(store.select("SELECT (COUNT(*) AS ?n) { ?log a sg:Log }"), ["1"]);
}

#[test]
fn logs_of_two_sources_stay_apart_at_a_partner() {
    let store = Sandbox::new();
    store.import("readings a.csv --environment E", "time,t (°C)\n2024-01-01,1\n2024-01-02,2");
    store.import("readings b.csv --environment E", "time,t (°C)\n2024-01-02,2\n2024-01-09,3");
    let sums = "SELECT (SUM(?value) AS ?sum) { ?log a sg:Log ; prov:wasDerivedFrom ?from ; \
                sg:reading/sosa:hasSimpleResult ?value } GROUP BY ?from ORDER BY ?sum";
    assert_eq!(everywhere(&store, sums), ["3", "5"]);
}

#[test]
fn limits_have_allowances_starts_and_products() {
    let store = Sandbox::new();
    let report = store.import(
        "limits limits.csv",
        "definition,version,start,product,product-version,property,upper,unit,allowance
         R,1,2020-01-01,SEAL,,temperature,60,°C,90 min
         R,1,,PUMP,B,temperature,60,°C,PT2H
         R,1,,,,humidity,80,%RH,1h 15m
         R,2,2024-01-01T12:00+02:00,SEAL,,temperature,70,°C,",
    );
    assert!(!report.contains("warning"), "{report}");
    let limits = "SELECT ?id ?start ?item ?upper ?allowance {
        ?statement sg:property ?property ; sg:item/sg:upper ?upper .
        ?property arm:Assigned_property.described_element ?view . ?view sg:version ?version .
        ?version sg:id ?id ; sg:start ?start OPTIONAL { ?statement sg:allowance ?allowance }
        OPTIONAL { ?view ^arm:Environment_assignment.environment/arm:Environment_assignment.item/sg:id ?item }
    } ORDER BY ?id ?item";
    let expected = [
        "1|2020-01-01T00:00:00Z||80|4500",
        "1|2020-01-01T00:00:00Z|B|60|7200",
        "1|2020-01-01T00:00:00Z|SEAL|60|5400",
        "2|2024-01-01T10:00:00Z|SEAL|70|",
    ];
    assert_eq!(everywhere(&store, limits), expected);
    let report = store
        .import("limits more.csv", "definition,version,property,upper,unit\nR,2,temperature,90,°C");
    assert!(!report.contains("both apply"), "{report}");
    assert_eq!(store.select(limits).len(), 5);
}

#[test]
fn an_allowance_takes_its_unit_from_the_header_or_is_refused() {
    let store = Sandbox::new();
    let table = |header: &str, cell: &str| {
        format!("definition;property;upper;unit;{header}\nR;t;8;°C;{cell}")
    };
    store.import("limits a.csv", table("Allowance (h)", "1,5"));
    assert_eq!(store.select("SELECT ?it { ?limit sg:allowance ?it }"), ["5400"]);
    for cell in ["90", "-1 h", "5 kg", "soon", "P1M", "1e30 s"] {
        let report = store.import_refused("limits b.csv", table("allowance", cell));
        says(&report, &["row 2, column 5", "is not a length of time, such as 90 min"]);
    }
}

#[test]
fn one_version_of_limits_has_one_start() {
    let table = "definition,start,property,upper,unit\nR,2020-01-01,t,8,°C\nR,2023-01-01,t,9,°C";
    let report = Sandbox::new().import_refused("limits l.csv", table);
    says(&report, &["row 3", "an earlier row starts this version at 2020-01-01", "'version'"]);
}

const INSTALLED: &str = "SELECT ?item ?assembly ?start ?end ?position {
    ?usage a arm:Next_assembly_usage ; sg:installed/sg:id ?item ; sg:installedIn/sg:id ?assembly
    OPTIONAL { ?usage sg:start ?start } OPTIONAL { ?usage sg:end ?end }
    OPTIONAL { ?usage arm:Assembly_component_relationship.location_indicator ?position }
} ORDER BY ?item ?start";

#[test]
fn installations_add_up_over_sources_in_any_order() {
    let tables = [
        ("items items.csv", "id,design\nS-1,SEAL\nS-2,SEAL\nP-1,PUMP"),
        ("installations a.csv", "item,assembly,start,position\nS-1,P-1,2024-01-01,inlet"),
        (
            "installations b.csv",
            "component,installed in,installed,removed\nS-1,P-1,2024-01-01,2024-02-01\nS-1,P-1,2024-03-01,\nS-2,P-1,,",
        ),
    ];
    let expected = [
        "S-1|P-1|2024-01-01T00:00:00Z|2024-02-01T00:00:00Z|inlet",
        "S-1|P-1|2024-03-01T00:00:00Z||",
        "S-2|P-1|||",
    ];
    for order in [[0, 1, 2], [2, 1, 0]] {
        let store = Sandbox::new();
        for (command, table) in order.map(|at| tables[at]) {
            store.import(command, table);
        }
        assert_eq!(everywhere(&store, INSTALLED), expected);
        store.ok(&["sources", "remove", "b.csv"]);
        assert_eq!(store.select(INSTALLED), ["S-1|P-1|2024-01-01T00:00:00Z||inlet"]);
    }
}

#[test]
fn installations_that_cannot_be_are_refused() {
    let store = Sandbox::new();
    store.import("items items.csv", "id,design\nS-1,SEAL");
    for (rows, cause) in [
        ("S-1,P-1,2024-02-01,2024-01-01", "is not after the start"),
        ("S-1,S-1,,", "'S-1' cannot be installed in itself"),
        ("SEAL,P-1,,", "'SEAL' is a design"),
        ("S-1,,,", "the assembly is missing"),
        ("S-1,P-1,,2024-01-01\nS-1,P-1,,2024-02-01", "with another end"),
    ] {
        let table = format!("item,assembly,start,end\n{rows}");
        says(&store.import_refused("installations i.csv", table), &[cause]);
    }
}

#[test]
fn cycles_and_overlaps_are_named() {
    let store = Sandbox::new();
    let report = store.import("locations l.csv", "id,parent\nA,B\nB,C\nC,A\nD,A");
    says(&report, &["the places form a cycle: 'C' is in 'A' is in 'B' is in 'C'"]);
    let report = store.import(
        "installations i.csv",
        "item,assembly,start,end\nX,Y,2024-01-01,2024-03-01\nY,X,2024-02-01,\nX,Z,2024-02-15,",
    );
    says(
        &report,
        &[
            "form a cycle at 2024-02-01T00:00:00Z: 'Y' is in 'X' is in 'Y'",
            "two assemblies at the same time: 'X'",
        ],
    );
}

#[test]
fn a_partner_gets_the_same_verdicts() {
    let store = Sandbox::new();
    store.import("items i.csv", "id,design\nS-1,SEAL\nS-2,SEAL\nP-1,PUMP");
    store.import(
        "limits l.csv",
        "definition,product,property,upper,unit,allowance\nR,SEAL,temperature,8,°C,30 min",
    );
    store.import(
        "installations f.csv",
        "item,assembly,start,end\nS-1,P-1,2024-01-01T00:00Z,2024-01-01T00:30Z",
    );
    // The two trips of one logger have different steps, which decide how long a reading holds.
    let log =
        |rows: &[&str]| format!("time,temperature (°C)\n2024-01-01T{}", rows.join("\n2024-01-01T"));
    store.import(
        "readings a.csv --environment E --product P-1",
        log(&["00:00Z,5", "00:10Z,5", "00:20Z,9"]),
    );
    store.import("readings b.csv --environment E --product S-2", log(&["05:00Z,5", "06:00Z,9"]));
    let verdicts =
        |store: &Sandbox| store.answer("compliance --product SEAL", "item verdict seconds_outside");
    for store in [store.through("step"), store.through("step-arm"), store] {
        assert_eq!(verdicts(&store), ["S-1|tolerated|600", "S-2|exceeded|3600"]);
    }
}
