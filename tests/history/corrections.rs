//! The questions over readings, stays and structure, where loggers are reused and things move.

use crate::store::{NO_ROWS, Store};

const LIMITS: &str =
    "definition,property,lower,upper,unit; COLD,temperature,2,8,°C; FROZEN,temperature,-25,-15,°C";

#[test]
fn a_logger_that_is_used_again_charges_each_trip_to_its_own_item_and_limits() {
    let store = Store::new();
    store.import("limits", LIMITS).import("items", "id,material; SN-1,wax; SN-2,wax; SN-3,wax");
    store.log("L --definition COLD --product SN-1", 0, "30").log(
        "L --definition COLD --product SN-2",
        60,
        "5",
    );
    store.log("L --definition FROZEN --product SN-3", 120, "-20");
    assert_eq!(store.ask_both_ways("exceedances", "time value definition"), ["@00:00|30|COLD"]);
    assert_eq!(store.ask("exceedances --product SN-2", "time"), NO_ROWS);
    assert_eq!(store.ask_both_ways("exposure --product SN-3", "count min"), ["1|-20"]);
    let exposed = "materials-exposed --material wax --property temperature --above 20 --unit degC";
    assert_eq!(store.ask_both_ways(exposed, "item"), ["SN-1"]);
    // A log that names neither counts for all that its environment has.
    store.log("L", 180, "0");
    assert_eq!(
        store.ask("exceedances --product SN-2", "definition status"),
        ["FROZEN|above", "COLD|below"]
    );
}

#[test]
fn rows_of_one_time_count_for_the_product_that_each_names() {
    let store = Store::new();
    let table = "time,product,temperature (°C); @00:00,A,30; @00:00,B,5; @01:00,A,6; @01:00,B,6";
    store.import("readings --environment FLEET", table);
    assert_eq!(store.ask("exposure --product B", "count min max"), ["2|5|6"]);
    assert_eq!(store.ask("readings --environment FLEET", "value"), ["5", "30", "6"]);
}

#[test]
fn the_latest_version_has_limits_and_aa_follows_z() {
    let store = Store::new();
    let table = "definition,version,property,upper,unit; R,Z,temperature,15,°C; R,AA,temperature,8,°C; R,B,temperature,1,°C";
    store.import("limits", table).log("E --definition R", 0, "12");
    store.log("F --definition R --set definition-version=AB", 0, "13");
    store.log("G --definition R --set definition-version=Z", 0, "14 16");
    let rows = store.ask_both_ways("exceedances", "environment value definition_version");
    assert_eq!(rows, ["E|12|AA", "F|13|AA", "G|16|Z"]);
}

#[test]
fn a_reading_meets_the_version_in_force_and_before_the_first_the_earliest() {
    let store = Store::new();
    let table = "definition,version,start,property,upper,unit; C,1,@00:10,temperature,8,°C; C,2,@00:20,temperature,15,°C";
    store.import("limits", table).log("E --definition C", 0, "12 12 12 16");
    let rows = store.ask_both_ways("exceedances", "time definition_version");
    assert_eq!(rows, ["@00:00|1", "@00:10|1", "@00:30|2"]);
}

#[test]
fn an_open_stay_ends_at_a_move_or_an_installation() {
    let store = Store::new();
    store.import(
        "items",
        "id,design,version,class; SN-1,PUMP,A,pump; SN-2,PUMP,A,pump; RIG-1,RIG,A,rig",
    );
    store
        .import("classes", "item,class; PUMP,design")
        .import("locations", "id,parent; Oslo,; Shelf,Oslo; Rio,");
    let moves = "item,location,start,role; SN-1,Oslo,@01:00,; SN-1,Shelf,@02:00,; SN-1,Rio,@03:00,; \
        SN-2,Oslo,@01:00,; SN-2,Rio,@02:00,home; PUMP,Oslo,@01:00,; PUMP,Rio,@02:00,";
    store
        .import("placements", moves)
        .import("installations", "item,assembly,start; SN-2,RIG-1,@04:00");
    let stays = |item: &str| {
        store.ask_both_ways(&format!("location-history --product {item}"), "location to")
    };
    assert_eq!(stays("SN-1"), ["Oslo|@03:00", "Shelf|@03:00", "Rio|"]);
    assert_eq!(stays("SN-2"), ["Oslo|@04:00", "Rio|@04:00"]);
    assert_eq!(stays("PUMP"), ["Oslo|", "Rio|"]);
    let in_oslo = |flags: &str| {
        store.ask_both_ways(
            &format!("items-in-class-at-location --location Oslo {flags}"),
            "item location",
        )
    };
    assert_eq!(in_oslo("--class pump --at @02:59"), ["SN-1|Oslo", "SN-1|Shelf", "SN-2|Oslo"]);
    assert_eq!(in_oslo("--class pump --at @03:00"), ["SN-2|Oslo"]);
    assert_eq!(in_oslo("--class pump"), NO_ROWS);
    assert_eq!(in_oslo("--class design"), ["PUMP|Oslo"]);
}

#[test]
fn structure_is_that_of_the_asked_time() {
    let store = Store::new();
    store
        .import("installations", "item,assembly,start,end; S-1,P-1,@01:00,@02:00; P-1,RIG,@00:00,");
    store.import("installations", "item,assembly,start; S-2,P-1,@01:30; S-2,P-2,@03:00");
    store.import("placements", "item,location,start; S-2,Bin,@04:00");
    let bom = |at: &str| store.ask(&format!("bom --product RIG {at}"), "level product quantity");
    assert_eq!(bom("--at @01:45"), ["1|P-1|1", "2|S-1|1", "2|S-2|1"]);
    assert_eq!(bom("--at @02:00"), ["1|P-1|1", "2|S-2|1"]);
    assert_eq!(bom("--at now"), ["1|P-1|1"]);
    assert_eq!(store.ask("where-used --product S-2 --at @02:30", "product"), ["P-1", "RIG"]);
    assert_eq!(store.ask("where-used --product S-2 --at @03:30", "product"), ["P-2"]);
    assert_eq!(store.ask("where-used --product S-2", "product"), NO_ROWS);
}

#[test]
fn what_a_period_or_a_question_leaves_out_is_said() {
    let store = Store::new();
    store.import("limits", LIMITS).log("E --definition COLD --product SN-1", 600, "5");
    for question in ["exceedances", "readings --environment E", "excursions", "history", "dose"] {
        store.assert_note(&format!("{question} --from 2024-06-01 --to 2024-07-01"), "no readings");
        store.assert_note(
            &format!("{question} --to 2024-01-01"),
            "readings of 2024-01-01 are left out",
        );
    }
    assert_eq!(store.outcome("exceedances --product SN-1 --to 2024-01-02"), (0, String::new()));
    store.import("placements", "item,location,start,end; SN-1,HALL,@00:00,@01:00");
    store.log("AIR --set location=HALL", 0, "20 20");
    store.assert_note("exceedances --product SN-1", "`excursions`");
    store.assert_note("exposure --product SN-1", "`excursions`");
}

#[test]
fn usual_names_meet_a_limit_and_an_exact_name_goes_first() {
    let store = Store::new();
    let limits = "definition,property,upper,unit; D,temperature,8,°C; D,air temperature,30,°C; D,delta T,5,°C; D,shock,5,g; E,temperature,8,°C";
    store.import("limits", limits);
    let table =
        "time,Air temperature (°C),Dew point (°C),delta T (°F),shock (g); @00:00,20,20,18,-40";
    store.import("readings --environment A --definition D --product SN-1", table);
    store.import(
        "readings --environment B --definition E --product SN-2",
        "time,Temp (°C); @00:00,9",
    );
    assert_eq!(store.ask("exceedances", "environment property upper"), ["A|delta T|9", "B|Temp|8"]);
    store.assert_note("exceedances", "checked by a usual name: Temp as temperature");
    store.assert_note("exceedances", "give it a lower limit too: shock in A");
    store.assert_note("compliance", "give it a lower limit too: shock in A");
    assert_eq!(
        store.ask("compliance --product SN-2 --property Temperatur", "property verdict"),
        ["temperature|exceeded"]
    );
}

#[test]
fn a_value_beyond_the_range_is_outside_only_where_that_is_certain() {
    let store = Store::new();
    let limits = "definition,product,property,lower,upper,unit; A,SN-1,temperature,2,70,°C; B,SN-1,temperature,2,80,°C; C,SN-1,temperature,2,,°C";
    store.import("limits", limits).log("E --product SN-1 --definition A", 0, "5 >70 5");
    assert_eq!(store.ask("exceedances", "time upper status"), ["@00:10|70|above"]);
    assert_eq!(store.ask("excursions", "definition seconds peak unit"), ["A|600|>70|°C"]);
    let rows = store.ask("compliance", "definition verdict seconds_unknown");
    assert_eq!(rows, ["A|exceeded|0", "B|incomplete|600", "C|within|0"]);
    store.assert_note("dose", "beyond the probe's range");
    store.assert_note("exposure --product SN-1", "beyond the probe's range");
}
