//! Which series rule for an item, and which limits their readings meet.

use crate::common::part21;
use crate::store::{NO_ROWS, Store};

const STRETCH: &str = "environment via through from to";

fn seal_in_a_hall() -> Store {
    let store = Store::new();
    store.import(
        "items",
        "id,design,version,class; S-1,SEAL,A,seal; S-2,SEAL,A,seal; P-1,PUMP,A,pump",
    );
    store.import("locations", "id,parent; HALL,; FRIDGE,HALL; SHELF,FRIDGE");
    store
}

#[test]
fn the_nearest_series_rules_and_its_gaps_are_not_filled_from_farther_out() {
    let store = seal_in_a_hall();
    store.import(
        "placements",
        "item,location,start,end; P-1,HALL,@00:00,@01:00; P-1,SHELF,@01:00,@04:00",
    );
    store.import("installations", "item,assembly,start,end; S-1,P-1,@00:30,@03:00");
    store.log("AIR --set location=HALL", 0, &["20"; 24].join(" "));
    store.log("COLD --set location=FRIDGE", 60, "5 5").log("BOX --product P-1", 120, "6 6 6");
    store.log("TAG --product S-1", 130, "7 7");
    assert_eq!(
        store.ask("history --product S-1", &format!("{STRETCH} readings")),
        [
            "AIR|place|HALL|@00:30|@01:00|3",
            "COLD|place|FRIDGE|@01:00|@02:00|2",
            "BOX|assembly|P-1|@02:00|@02:10|1",
            "TAG|own||@02:10|@02:30|2",
            "COLD|place|FRIDGE|@02:30|@03:00|0",
        ]
    );
    assert_eq!(store.pasted("history --product S-1", "value").join(" "), "20 20 20 5 5 6 7 7");
    assert_eq!(store.ask("dose --class seal", "item seconds"), ["S-1|4800"]);
    assert_eq!(
        store.ask("compliance --class seal", "item verdict"),
        ["S-1|unchecked", "S-2|unchecked"]
    );
}

#[test]
fn a_logger_of_its_own_keeps_an_item_under_the_limits_of_its_room() {
    let store = seal_in_a_hall();
    let limits = "definition,property,lower,upper,unit; ROOM,temperature,15,25,°C; ROOM,humidity,,60,%RH; BOX,temperature,2,8,°C";
    store.import("limits", limits);
    store.import(
        "placements",
        "item,location,start,end; S-1,HALL,@00:00,@00:20; S-2,HALL,@00:00,@00:20",
    );
    let air = "time,temperature (°C),humidity (%RH); @00:00,20,50; @00:10,20,50";
    store.import("readings --environment AIR --set location=HALL --definition ROOM", air);
    store.log("BARE --product S-1", 0, "20 30").log(
        "COOLED --product S-2 --definition BOX",
        0,
        "5 5",
    );
    assert_eq!(
        store.ask("compliance --product SEAL", "item property definition verdict"),
        [
            "S-1|humidity|ROOM|within",
            "S-1|temperature|ROOM|exceeded",
            "S-2|humidity|ROOM|within",
            "S-2|temperature|BOX|within"
        ]
    );
}

#[test]
fn two_probes_both_rule_and_time_outside_counts_once() {
    let store = Store::new();
    store.import("limits", "definition,property,upper,unit; D,temperature,8,°C");
    store.log("E --product A --definition D --set sensor=top", 0, "9 9 5 - - - - 5");
    store.log("E --product A --definition D --set sensor=low", 0, "5 10 10 5 5 5");
    assert_eq!(
        store.ask("excursions", "sensor start end peak"),
        ["top|@00:00|@00:20|9", "low|@00:10|@00:30|10"]
    );
    assert_eq!(store.ask("compliance", "seconds_outside seconds_unknown"), ["1800|600"]);
}

#[test]
fn a_log_with_no_item_is_asked_for_by_its_environment() {
    let store = Store::new();
    store.import("limits", "definition,property,upper,unit; D,temperature,8,°C").log(
        "E --definition D",
        0,
        "5 9 5",
    );
    assert_eq!(store.ask("excursions", "start"), NO_ROWS);
    store.assert_note("excursions", "count for no item and no place");
    assert_eq!(store.ask("excursions --environment E", "item via start seconds"), ["||@00:10|600"]);
}

#[test]
fn the_readings_of_a_design_are_its_own() {
    let store = seal_in_a_hall();
    store.log("BENCH --product SEAL", 0, "5 5");
    assert_eq!(store.ask("history --product SEAL", "item via"), ["SEAL|own"]);
    store.assert_note("compliance --product S-1", "name its design do not count");
}

#[test]
fn cycles_and_an_end_before_its_start_are_named() {
    let store = Store::new();
    store.import("locations", "id,parent; A,B").import("locations", "id,parent; B,A");
    store.import("installations", "item,assembly,start,end; X,Y,@00:00,@01:00");
    store.import("installations", "item,assembly,start,end; Y,X,@00:30,@02:00");
    store.import("placements", "item,location,start,end; Y,A,@00:00,@02:00").log(
        "E --set location=B",
        0,
        "5 5",
    );
    store.assert_note(
        "compliance --product X",
        "places form a cycle, each inside the other, and are taken as one: A, B",
    );
    store.assert_note("history", "an item is installed in itself: X, Y");
    let backwards = "#1=PRODUCT_AS_INDIVIDUAL('Z',$,$);#2=LOCATION('Dock',$,());#3=LOCATION_ASSIGNMENT($,$,#1,#2);\
        #4=CALENDAR_DATE(2024,1,1);#5=CALENDAR_DATE(2020,1,1);\
        #6=DATE_OR_DATE_TIME_ASSIGNMENT(#4,'start date',(#3));#7=DATE_OR_DATE_TIME_ASSIGNMENT(#5,'end date',(#3));";
    store.sandbox.write("z.stp", part21("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", backwards));
    store
        .run("load z.stp")
        .assert_note("history --product Z", "ends before its start, and is left out: Z");
}
