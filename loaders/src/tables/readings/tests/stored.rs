//! Tables that the first release stored.

use super::support::{Read, both_ways};

#[track_caller]
fn stored(table: &str) -> Read {
    let options = r#"{"kind":"readings","defaults":{"environment":"E"},"timezone":"UTC"}"#;
    both_ways(&serde_json::from_str(options).unwrap(), table).unwrap()
}

#[test]
fn columns_that_were_not_read_stay_so() {
    let table =
        "Index,Date,Time,Reading (°C),Battery V,pH,Wind m/s,sensor\n1,2024-03-04,10:00,4,3,7,2,a";
    assert_eq!(stored(table).readings, ["Reading 2024-03-04T10:00:00Z 4 °C"]);
}

#[test]
fn what_was_wrong_is_mended() {
    let read = stored("time,Cond µS/cm\n2024-03-04,500\n2024-03-05,-9999");
    assert_eq!(read.says("-9999 in 'Cond'").readings, ["Cond 2024-03-04T00:00:00Z 500 µS/cm"]);
    assert_eq!(stored("time,t (K)\n2024030409,1").readings, ["t 2024-03-04T09:00:00Z 1 K"]);
}

#[test]
fn what_cannot_be_mended_is_a_warning() {
    let table = "time,t (K)\n2024-03-04 11:00,1\n2024-03-04 12:00,2\n2024-03-04 01:00,3";
    assert_eq!(stored(table).says("12-hour clock").readings.len(), 3);
}
