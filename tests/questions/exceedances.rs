//! `exceedances`: which limits rule, and what is outside them.

use crate::data::Data;
use crate::fleet::{Fleet, NO_ROWS, pick, sorted};

const LOG: &str = "ENV/1/log";

/// The answer, once the pasted query has found the same readings.
fn exceedances(fleet: &Fleet, flags: &str, columns: &str) -> Vec<String> {
    let (line, shared) = (format!("exceedances {flags}"), "reading_iri definition status");
    assert_eq!(sorted(pick(&fleet.pasted(&line), shared)), sorted(fleet.ask(&line, shared)));
    fleet.ask(&line, columns)
}

fn limited(range: &str, values: &[&str]) -> Data {
    let mut data = Data::default();
    data.limit("DEF/1/spec", "Temperature", range);
    data.link("ENV", "DEF");
    data.readings(LOG, "temperature", values);
    data
}

#[test]
fn limits_are_strict_and_shown_in_the_unit_of_each_reading() {
    let values = [
        "41 degF",
        "68 degF",
        "40.9 degF",
        "293.15 K",
        "293.16 K",
        "20.0000001 degC",
        "20.00001 degC",
        "-3 degC",
    ];
    let fleet = Fleet::of(&[&limited("5..20 degC", &values)]);
    assert_eq!(
        exceedances(&fleet, "", "time value unit lower upper definition status"),
        [
            "2024-01-01T02:00:00Z|40.9|°F|41|68|DEF|below",
            "2024-01-01T04:00:00Z|293.16|K|278.15|293.15|DEF|above",
            "2024-01-01T06:00:00Z|20.00001|°C|5|20|DEF|above",
            "2024-01-01T07:00:00Z|-3|°C|5|20|DEF|below",
        ]
    );
    let period = "--from 2024-01-01T04:00 --to 2024-01-01T07:00";
    assert_eq!(exceedances(&fleet, period, "value"), ["293.16", "20.00001"]);
}

#[test]
fn what_cannot_be_compared_is_never_passed() {
    // 0.0028 bar is 280 Pa, which would pass if it were taken for kelvins.
    let fleet =
        Fleet::of(&[&limited("5..20 degC", &["10 degC", "0.0028 bar", "280 zorks", "frost"])]);
    assert_eq!(
        exceedances(&fleet, "", "value unit lower upper status"),
        ["0.0028|bar|||incomparable", "280|zorks|||incomparable", "frost||||incomparable"]
    );
}

#[test]
fn an_unknown_unit_is_compared_with_itself() {
    let fleet = Fleet::of(&[&limited("..5 zorks", &["5 zorks", "6 zorks", "1 blips"])]);
    assert_eq!(
        exceedances(&fleet, "", "value lower upper status"),
        ["6||5|above", "1|||incomparable"]
    );
}

#[test]
fn for_each_property_the_most_specific_link_that_limits_it_rules() {
    let mut data = Data::default();
    for (upper, (version, properties)) in (1..).zip([(1, "a"), (2, "ab"), (3, "abc")]) {
        for property in properties.chars() {
            data.limit(
                &format!("DEF/{version}/spec"),
                &property.to_string(),
                &format!("..{upper} m"),
            );
        }
    }
    data.link(LOG, "DEF/1/spec");
    data.link("ENV/1", "DEF/2");
    data.link("ENV", "DEF");
    for property in ["a", "b", "c", "d"] {
        data.readings(LOG, property, &["9 m"]);
    }
    data.readings("ENV/1/other", "a", &["8 m"]);
    data.readings("ENV/2/log", "a", &["7 m", "2.5 m"]);
    let fleet = Fleet::of(&[&data]);
    assert_eq!(
        exceedances(&fleet, "", "property value upper definition_version"),
        ["a|7|3|3", "a|8|2|2", "a|9|1|1", "b|9|2|2", "c|9|3|3"]
    );
    assert!(
        fleet
            .notes("exceedances")
            .contains("not checked, as no linked definition limits it: d in ENV")
    );
}

#[test]
fn a_specific_link_overrides_only_the_limits_of_its_own_definition() {
    let mut data = limited("5..20 degC", &["25 degC"]);
    data.limit("DEF-hot/1/spec", "temperature", "..50 degC");
    data.limit("DEF-hot/1/other", "temperature", "..0 degC");
    data.link(LOG, "DEF-hot/1/spec");
    assert_eq!(exceedances(&Fleet::of(&[&data]), "", "value definition"), ["25|DEF"]);
    data.limit("DEF/0/spec", "temperature", "..50 degC");
    data.link(LOG, "DEF/0/spec");
    assert_eq!(exceedances(&Fleet::of(&[&data]), "", "value"), NO_ROWS);
}

#[test]
fn a_link_to_a_definition_means_its_latest_version() {
    let cases: [(&str, &[(&str, &str)]); 5] = [
        ("by id", &[]),
        ("by relationship", &[("2", "10"), ("9", "2")]),
        ("in a fork", &[("2", "10"), ("9", "10")]),
        ("in a cycle", &[("2", "10"), ("9", "2"), ("2", "9")]),
        ("of another product", &[]),
    ];
    let mut data = Data::default();
    for (name, successions) in cases {
        for version in ["2", "9", "10"] {
            data.limit(&format!("DEF {name}/{version}/spec"), "depth", &format!("..{version} m"));
        }
        for (later, earlier) in successions {
            data.succeeds(&format!("DEF {name}/{later}"), &format!("DEF {name}/{earlier}"));
        }
        data.link("ENV", &format!("DEF {name}"));
    }
    data.succeeds("DEF unrelated/1", "DEF of another product/10");
    // The latest version has dropped the limit; an older one does not stand in.
    data.limit("DEF dropped/A/spec", "depth", "..1 m");
    data.limit("DEF dropped/B/spec", "width", "..1 m");
    data.link("ENV", "DEF dropped");
    data.readings(LOG, "depth", &["99 m"]);
    assert_eq!(
        sorted(exceedances(&Fleet::of(&[&data]), "", "definition upper")),
        [
            "DEF by id|10",
            "DEF by relationship|9",
            "DEF in a cycle|9",
            "DEF in a fork|9",
            "DEF of another product|10"
        ]
    );
}

#[test]
fn a_later_version_from_another_source_takes_over() {
    let mut revised = Data::default();
    revised.limit("DEF/2/spec", "temperature", "5..30 degC");
    let fleet = Fleet::of(&[&revised, &limited("5..20 degC", &["25 degC", "35 degC"])]);
    assert_eq!(exceedances(&fleet, "", "value upper"), ["35|30"]);
}

#[test]
fn limits_of_one_definition_tighten_and_each_definition_has_its_row() {
    let mut data = limited("0.. degC", &["-1 degC", "3 degC", "15 degC", "35 degC"]);
    data.limit("DEF/1/spec", "temperature", "..86 degF");
    data.limit("DEF/1/storage", "TEMPERATURE", "278.15..400 K");
    data.limit("DEF-cold/1/spec", "temperature", "-10..10 degC");
    data.link("ENV", "DEF-cold");
    assert_eq!(
        exceedances(&Fleet::of(&[&data]), "", "value lower upper definition"),
        ["-1|5|30|DEF", "3|5|30|DEF", "15|-10|10|DEF-cold", "35|-10|10|DEF-cold", "35|5|30|DEF"]
    );
}

#[test]
fn a_reading_in_two_sources_or_two_units_is_one_row() {
    let fahrenheit = limited("5..20 degC", &["70.1 degF", "80 degF"]);
    let mut kelvin = limited("278.15..293.15 K", &["294.316666666667 K", "300 K"]);
    kelvin.readings(LOG, "TEMPERATURE", &["70.1 degF"]);
    let fleet = Fleet::of(&[&kelvin, &fahrenheit, &fahrenheit]);
    assert_eq!(fleet.ask("exceedances", "value unit"), ["70.1|°F", "80|°F", "300|K"]);
}

#[test]
fn a_reading_with_no_time_is_in_no_period_and_that_is_said() {
    let mut data = limited("5..20 degC", &["30 degC"]);
    data.reading(LOG, "temperature", None, "40 degC");
    let fleet = Fleet::of(&[&data]);
    assert_eq!(exceedances(&fleet, "", "time value"), ["|40", "2024-01-01T00:00:00Z|30"]);
    assert_eq!(fleet.ask("exceedances --to 2030-01-01", "value"), ["30"]);
    assert!(fleet.notes("exceedances --to 2030-01-01").contains("no time are left out (1)"));
}

#[test]
fn a_product_keeps_the_environments_of_its_versions_views_and_individuals() {
    let mut data = Data::default();
    data.limit("DEF/1/spec", "depth", "..1 m");
    data.made_from("SN-1/built", "pump/A");
    data.made_from("SN-2", "pump");
    data.made_from("SN-3/built", "valve/A");
    let items = ["pump", "pump/A", "pump/B/design", "SN-1/repaired/view", "SN-2", "SN-3", "valve"];
    for (number, item) in (1..).zip(items) {
        let view = format!("ENV-{number}/1/log");
        data.link(&format!("ENV-{number}"), "DEF");
        data.assign(&view, item);
        data.readings(&view, "depth", &["2 m"]);
    }
    data.readings("ENV-1/2/unassigned", "depth", &["3 m"]);
    data.readings("ENV-1/1/of the valve", "depth", &["4 m"]);
    data.assign("ENV-1/1/of the valve", "valve");
    data.item("idle");
    let fleet = Fleet::of(&[&data]);
    let of = |flags| exceedances(&fleet, flags, "environment value").join(" ");
    assert_eq!(of("--product pump"), "ENV-1|2 ENV-1|3 ENV-2|2 ENV-3|2 ENV-4|2 ENV-5|2");
    assert_eq!(of("--product SN-1"), "ENV-4|2");
    assert_eq!(of("--product valve --environment ENV-1"), "ENV-1|3 ENV-1|4");
    assert_eq!(of("--environment ENV-7"), "ENV-7|2");
    assert_eq!(of("--product idle"), "");
    assert!(fleet.notes("exceedances --product idle").contains("no observed environments"));
}

#[test]
fn more_environments_than_fit_in_one_query_are_all_checked() {
    let mut data = Data::default();
    data.limit("DEF/1/spec", "depth", "..1 m");
    for number in 0..420 {
        data.link(&format!("ENV-{number}"), "DEF");
        data.reading(&format!("ENV-{number}/1/log"), "depth", None, "2 m");
    }
    let expected: Vec<String> = (0..420).map(|number| format!("ENV-{number}")).collect();
    assert_eq!(Fleet::of(&[&data]).ask("exceedances", "environment"), expected);
}
