//! `readings` and `exposure`.

use crate::data::Data;
use crate::fleet::{Fleet, NO_ROWS, pick};

/// Two logs that share their second hour, one of them in kelvins.
fn overlapping() -> Fleet {
    let (mut first, mut second) = (Data::default(), Data::default());
    first.made_from("SN-1/built", "pump/A");
    first.assign("ENV/1/log", "SN-1");
    first.assign("ENV/1/log", "pump");
    first.readings("ENV/1/log", "Temperature", &["50 degF", "68 degF", "59 degF"]);
    first.readings("ENV/1/log", "humidity", &["40 %RH", "55.5 %RH"]);
    second.readings("ENV/1/log", "humidity", &["40 %RH", "55.5 %RH", "40 %RH"]);
    second.reading("ENV/1/log", "temperature", Some(1), "293.15 K");
    second.reading("ENV/1/log", "temperature", Some(3), "263.15 K");
    second.reading("ENV/1/log", "temperature", Some(4), "2 bar");
    second.reading("ENV/1/log", "sky", None, "clear");
    second.readings("ENV-other/1/log", "wind", &["3 m/s"]);
    second.item("valve");
    Fleet::of(&[&first, &second])
}

#[test]
fn each_reading_is_listed_once_in_its_own_unit() {
    let fleet = overlapping();
    let ask = |flags, columns| fleet.rows(&format!("readings --environment ENV {flags}"), columns);
    assert_eq!(
        ask("--property TEMPERATURE", "time value unit"),
        [
            "2024-01-01T00:00:00Z|50|°F",
            "2024-01-01T01:00:00Z|68|°F",
            "2024-01-01T02:00:00Z|59|°F",
            "2024-01-01T03:00:00Z|263.15|K",
            "2024-01-01T04:00:00Z|2|bar",
        ]
    );
    assert_eq!(ask("--property sky", "property time value unit"), ["sky||clear|"]);
    assert_eq!(ask("", "value").len(), 9);
    assert_eq!(ask("--from 2024-01-01T01:00Z --to 2024-01-01T02:00Z", "value"), ["55.5", "68"]);
    assert_eq!(ask("--to 2024-01-01", "value"), NO_ROWS);
    let error = fleet.fails("readings --environment ENV --property wind", 1);
    assert!(error.contains("no property matches 'wind' in ENV") && error.contains("'humidity'"));
}

#[test]
fn exposure_counts_each_reading_once_in_the_commonest_unit() {
    let fleet = overlapping();
    for product in ["pump", "SN-1"] {
        assert_eq!(
            fleet.rows(
                &format!("exposure --product {product}"),
                "environment property count min max unit"
            ),
            [
                "ENV|humidity|3|40|55.5|%RH",
                "ENV|sky|1|||",
                "ENV|Temperature|4|14|68|°F",
                "ENV|temperature|1|2|2|bar",
            ]
        );
    }
    assert_eq!(pick(&fleet.pasted("exposure --product pump"), "property count").len(), 5);
    assert_eq!(fleet.rows("exposure --product valve", "count"), NO_ROWS);
}
