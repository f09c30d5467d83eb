//! Verdicts, allowances and windows.

use crate::store::Store;

const COLD: &str = "definition,property,lower,upper,unit,allowance; COLD,temperature,2,8,°C,20 min";

#[test]
fn each_verdict_has_its_reason_and_its_status() {
    let store = Store::new();
    store.import("limits", COLD).import("items", "id; NONE");
    let logs =
        [("A", "5 9 1 9"), ("B", "5 5 5 - - - 5"), ("C", "5 9 1"), ("D", "5 8 2"), ("E", "5")];
    for (item, values) in logs {
        store.log(&format!("LOG-{item} --definition COLD --product {item}"), 0, values);
    }
    assert_eq!(
        store.ask("compliance", "item verdict reason"),
        [
            "A|exceeded|30 min outside, with 20 min allowed",
            "B|incomplete|no reading is outside; 30 min unknown",
            "C|tolerated|20 min outside, with 20 min allowed",
            "D|within|measured throughout, and never outside",
            "E|incomplete|no reading is outside; no time is known",
            "NONE|unchecked|no limits apply, and no readings are in effect",
        ]
    );
    let status = |flags: &str| store.outcome(&format!("compliance --check --product {flags}")).0;
    assert_eq!(["A", "B", "C", "D", "NONE", "B --max-gap 40min"].map(status), [3, 4, 0, 0, 4, 0]);
    assert!(store.sandbox.ok(&["ask", "excursions", "--product", "A"]).contains(" 10 min "));
    assert_eq!(store.outcome("compliance --max-gap 30").0, 2);
}

#[test]
fn a_reading_that_holds_for_no_time_can_exceed() {
    let store = Store::new();
    store.import("limits", "definition,product,property,upper,unit; D,A,temperature,8,°C");
    store.import("placements", "item,location,start,end; A,HALL,@00:00,@00:30");
    store.log("AIR --set location=HALL", 0, "9 9 9").log("SPOT --product A", 15, "30");
    assert_eq!(
        store.ask("excursions", "environment start end seconds"),
        ["AIR|@00:00|@00:30|1800", "SPOT|@00:15|@00:15|0"]
    );
    assert_eq!(store.ask("dose", "seconds max mean"), ["1800|30|9"]);
    store.log("SPOT --product B --definition D", 60, "30");
    assert_eq!(store.ask("compliance --product B", "verdict seconds_outside"), ["exceeded|0"]);
}

#[test]
fn each_limit_has_its_own_allowance() {
    let store = Store::new();
    store.import("limits", &format!("{COLD}; COLD,temperature,0,25,°C,"));
    store.log("E --definition COLD --product A", 0, "5 20 5").log(
        "F --definition COLD --product B",
        0,
        "5 26 5",
    );
    assert_eq!(
        store.ask("compliance", "item verdict seconds_outside"),
        ["A|tolerated|600", "B|exceeded|600"]
    );
    assert_eq!(store.ask("excursions --product B", "limit"), ["8", "25"]);
}

#[test]
fn time_outside_adds_up_across_versions_against_the_smallest_allowance_met() {
    let store = Store::new();
    let limits = "definition,version,start,product,property,upper,unit,allowance; \
        R,1,@00:00,A,temperature,8,°C,15 min; R,2,@00:20,A,temperature,9,°C,1 h";
    store.import("limits", limits).log("E --product A", 0, "5 10 10 5");
    let columns = "verdict seconds_outside definition_version";
    assert_eq!(store.ask("compliance", columns), ["exceeded|1200|1, 2"]);
    assert_eq!(store.ask("compliance --from @00:20", columns), ["tolerated|600|2"]);
    store.assert_note("compliance --from @00:20", "leaves out time outside the limits: A");
}

#[test]
fn limits_of_a_design_version_hold_for_its_individuals_only() {
    let store = Store::new();
    store.import("items", "id,design,version; A,SEAL,1; B,SEAL,2; C,PUMP,1");
    let limits = "definition,product,product-version,property,upper,unit; R,SEAL,1,temperature,8,°C; R,PUMP,,temperature,20,°C";
    store.import("limits", limits);
    store.import(
        "placements",
        "item,location,start,end; A,HALL,@00:00,@00:20; B,HALL,@00:00,@00:20; C,HALL,@00:00,@00:20",
    );
    store.log("AIR --set location=HALL", 0, "10 10");
    assert_eq!(store.ask("compliance", "item verdict"), ["A|exceeded", "B|unchecked", "C|within"]);
}

#[test]
fn an_open_stay_runs_to_now_and_the_reason_says_since_when_nothing_is_known() {
    let store = Store::new();
    store.import("limits", COLD).import("placements", "item,location,start; A,ROOM,@00:00");
    store.log("AIR --set location=ROOM --definition COLD", 0, "5 5");
    // Not also on a server, where it would be a later now.
    let rows = store.sandbox.ask(&["compliance"], &["verdict", "reason"]).join("\n");
    assert!(rows.starts_with("incomplete|"), "{rows}");
    assert!(rows.ends_with("nothing is known since 2024-01-01T00:20:00Z"), "{rows}");
    assert_eq!(store.ask("compliance --to @00:20", "verdict from to"), ["within|@00:00|@00:20"]);
}

#[test]
fn a_definition_of_one_trip_does_not_judge_the_next() {
    let store = Store::new();
    store.import("limits", &format!("{COLD}; WARM,temperature,15,25,°C,; WARM,humidity,,60,%RH,"));
    store.log("L --product A --definition COLD", 0, "5 5").log(
        "L --product A --definition WARM",
        20,
        "20 20",
    );
    assert_eq!(
        store.ask("compliance", "property definition verdict from to"),
        [
            "humidity|WARM|unchecked|@00:00|@00:40",
            "temperature|COLD|within|@00:00|@00:20",
            "temperature|WARM|within|@00:20|@00:40"
        ]
    );
}
