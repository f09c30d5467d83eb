//! What only STEP files can say of an item's history. `tests/history` has the rest.

use crate::data::Data;
use crate::fleet::Fleet;

const LOG: &str = "ENV/1/log";

#[test]
fn members_of_a_group_have_its_readings_and_its_limits() {
    let mut data = Data::default();
    let [lot, carton] =
        ["LOT", "BOX"].map(|id| data.add(&format!("PRODUCT_GROUP('{id}',$,'shipping',$,$)")));
    data.add(&format!("PRODUCT_GROUP_MEMBERSHIP({carton},{lot})"));
    data.state(&format!("PRODUCT_GROUP_MEMBERSHIP({{SN-1}},{carton})"));
    data.state(&format!("OBSERVED_ENVIRONMENT_ASSIGNMENT({{{LOG}}},{lot})"));
    data.state(&format!("ENVIRONMENT_ASSIGNMENT({{DEF/1/spec}},{carton})"));
    data.limit("DEF/1/spec", "temperature", "..8 degC");
    data.readings(LOG, "temperature", &["5 degC", "9 degC"]);
    let fleet = Fleet::of(&[&data]);
    for flags in ["", "--product SN-1"] {
        assert_eq!(fleet.ask(&format!("history {flags}"), "item via through"), ["SN-1|group|LOT"]);
        assert_eq!(fleet.ask(&format!("excursions {flags}"), "seconds peak"), ["3600|9"]);
    }
    assert!(fleet.notes("exceedances --product SN-1").contains("`excursions`"));
}

#[test]
fn a_logger_that_is_moved_counts_for_the_place_where_it_was() {
    let mut data = Data::default();
    data.readings(LOG, "temperature", &["5 degC", "9 degC"]);
    for (item, place, since) in
        [("SN-1", "yard", "2020.."), ("SN-2", "dock", "2023.."), ("SN-3", "hall", "2025..")]
    {
        data.place("ENV", place, since);
        data.place(item, place, "2019..2026");
    }
    let fleet = Fleet::of(&[&data]);
    assert_eq!(fleet.ask("dose", "item seconds"), ["SN-2|7200"]);
    assert_eq!(fleet.ask("dose --product SN-2", "mean"), ["7"]);
}

#[test]
fn a_reading_with_no_time_can_exceed() {
    let mut data = Data::default();
    data.limit("DEF/1/spec", "temperature", "..8 degC");
    data.link("ENV", "DEF");
    data.assign(LOG, "SN-1");
    data.readings(LOG, "temperature", &["5 degC", "5 degC"]);
    data.reading(LOG, "temperature", None, "30 degC");
    let fleet = Fleet::of(&[&data]);
    assert_eq!(
        fleet.ask("compliance", "verdict reason"),
        ["exceeded|a reading with no time is outside"]
    );
    assert!(fleet.notes("excursions").contains("readings with no time"));
}

#[test]
fn time_held_by_a_reading_that_cannot_be_compared_is_unknown() {
    let mut data = Data::default();
    data.limit("DEF/1/spec", "temperature", "..8 degC");
    data.link("ENV", "DEF");
    data.assign(LOG, "SN-1");
    data.readings(LOG, "temperature", &["5 degC", "frost", "2 bar", "278 K"]);
    let fleet = Fleet::of(&[&data]);
    assert_eq!(fleet.ask("compliance", "verdict seconds_unknown"), ["incomplete|7200"]);
    assert_eq!(
        fleet.ask("compliance --from 2024-01-01T01:00 --to 2024-01-01T03:00", "verdict"),
        ["unchecked"]
    );
}
