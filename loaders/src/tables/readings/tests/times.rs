//! The ways in which logs give their times.

use super::support::{read, refused};

fn times(pairs: &str, table: &str) -> Vec<String> {
    read(pairs, table).readings.iter().map(|it| it.split(' ').nth(1).unwrap().to_owned()).collect()
}

/// A log with one column of times, and a different value in each row.
fn log(header: &str, times: &str) -> String {
    let rows = times.split('|').enumerate().map(|(at, time)| format!("\n{time};{at}"));
    format!("{header};t (K){}", rows.collect::<String>())
}

#[test]
fn one_instant_in_many_arrangements() {
    let cases = [
        ("Year;Month;Day;Hour;Minute", "2024;3;4;9;30"),
        ("Year;DOY;hhmm", "2024;64;930"),
        ("Date;Hour", "2024-03-04;9.5"),
        ("Date/Time;Year;Month;Day;Time", "2024-03-04 09:30;2024;03;04;09:30"),
        ("Date (DD/MM/YY);Time", "04/03/24;093000"),
        ("Stamp", "2024-03-04 09:30"),
        ("Date;Time (s)", "2024-03-04 09:30;7"),
        ("MESS_DATUM", "202403040930"),
    ];
    for (header, time) in cases {
        assert_eq!(times("timezone=UTC", &log(header, time)), ["2024-03-04T09:30:00Z"], "{header}");
    }
    let parts = log("Date;Time;ms", "2024-03-04;09:30:00;250");
    assert_eq!(times("timezone=UTC", &parts), ["2024-03-04T09:30:00.25Z"]);
}

#[test]
fn ten_digits_are_an_hour_only_if_all_can_be() {
    assert_eq!(times("timezone=UTC", &log("time", "2024030409"))[0], "2024-03-04T09:00:00Z");
    assert_eq!(times("", &log("time", "2024030409|2024030469"))[0], "2034-02-20T06:40:09Z");
}

#[test]
fn the_zone_is_taken_from_the_file() {
    for header in ["Time (Etc/GMT+5)", "Time EST", "Time (EST/EDT)", "Time zone: UTC-05:00\nTime"] {
        assert_eq!(
            times("", &log(header, "2024-03-04 07:00")),
            ["2024-03-04T12:00:00Z"],
            "{header}"
        );
    }
    for header in ["Time (CST)", "Time zone;(UTC-05:00) Eastern Time\nTime"] {
        refused("", &log(header, "2024-03-04 07:00"), "--timezone");
    }
}

#[test]
fn the_step_across_midnight_settles_the_order_of_a_date() {
    let table = log("time", "04.05.06 23:30Z|04.05.06 23:45Z|04.05.07 00:00Z");
    assert_eq!(times("", &table)[2], "2004-05-07T00:00:00Z");
    refused(
        "",
        &log("time", "01/02/2024 08:00Z|01/02/2024 16:00Z|01/03/2024 08:00Z"),
        "--date-order",
    );
}

#[test]
fn a_clock_of_twelve_hours_needs_am_and_pm() {
    let day = |hours: &str| {
        let times: Vec<_> = hours.split(' ').map(|it| format!("2024-03-04 {it}:00")).collect();
        log("time", &times.join("|"))
    };
    refused("timezone=UTC", &day("10 11 12 01 02"), "row 5: the time goes back by half a day");
    refused("timezone=UTC", &day("02 01 12 11 10"), "12-hour clock");
    for hours in ["10 11 12 13 01 02", "10 09 11", "12 04"] {
        assert_eq!(times("timezone=UTC", &day(hours)).len(), hours.split(' ').count());
    }
}

#[test]
fn a_clock_that_follows_summer_time_needs_its_zone() {
    let table = log(
        "Time, GMT+02:00",
        "2024-10-27 01:00|2024-10-27 02:00|2024-10-27 02:00|2024-10-27 03:00",
    );
    refused("", &table, "row 4: an hour comes twice");
    let named = times("timezone=Europe/Rome|repeated-hour=in-order", &table);
    assert_eq!(named[2..], ["2024-10-27T01:00:00Z", "2024-10-27T02:00:00Z"]);
    let table = log("Time, GMT+01:00", "2024-03-31 00:00|2024-03-31 01:00|2024-03-31 03:00");
    read("", &table).says("warning: row 4: an hour is skipped");
}

#[test]
fn elapsed_times_count_from_a_start() {
    let start = "start=2024-03-04T10:00Z";
    for (header, cells) in
        [("Time (min)", "0|1,5"), ("elapsed_ms", "0|90000"), ("Time", "0:00:00|0:01:30")]
    {
        refused("", &log(header, cells), "--start");
        assert_eq!(times(start, &log(header, cells))[1], "2024-03-04T10:01:30Z", "{header}");
    }
    let table = log("Start time: 2024-03-04 11:00\nSeconds", "0|0,25");
    assert_eq!(times("timezone=+01:00", &table)[1], "2024-03-04T10:00:00.25Z");
    refused(start, &log("Time", "0|1"), "--column 'Time=elapsed:s'");
    refused(start, &log("Time", "10:00:00"), "has no date");
    assert_eq!(times("", &log("Time (s)", "1709546400")), ["2024-03-04T10:00:00Z"]);
}

#[test]
fn aligned_columns_below_a_preamble_need_no_header() {
    let table = "Station 5\n  20240304  955   1.5\n  20240304 1000  12.5";
    let pairs = "timezone=UTC|header-row=0|column=#1=date|column=#2=time|column=#3=t:K";
    assert_eq!(times(pairs, table), ["2024-03-04T09:55:00Z", "2024-03-04T10:00:00Z"]);
}
