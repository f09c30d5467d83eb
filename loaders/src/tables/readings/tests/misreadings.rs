//! Values that would be stored wrongly, or lost, if they were taken as they stand.

use super::support::{read, refused};

/// A log of `t (°C)` with these cells, a minute apart.
fn log(cells: &[&str]) -> String {
    let rows =
        cells.iter().enumerate().map(|(at, cell)| format!("\n2024-03-04T10:{at:02}Z,{cell}"));
    format!("time,t (°C){}", rows.collect::<String>())
}

fn values(pairs: &str, table: &str) -> Vec<String> {
    read(pairs, table)
        .readings
        .iter()
        .map(|it| it.splitn(3, ' ').nth(2).unwrap().to_owned())
        .collect()
}

#[test]
fn words_for_no_value_are_counted() {
    let read = read("", &log(&["NaN", "4", "NA", "null", "NaN", "---"]));
    assert_eq!(read.says("5 cells have no value: '---', 'NA', 'NaN', 'null'").readings.len(), 1);
    let doors = "time,door\n2024-03-04T10:00Z,shut\n2024-03-04T10:01Z,NA";
    assert_eq!(values("column=door=door", doors), ["'shut'", "'NA'"]);
}

#[test]
fn a_number_for_no_value_is_asked_about() {
    let table = log(&["4", "-9999.0", "999.9"]);
    refused(
        "skip-invalid=true",
        &table,
        "row 3: -9999 in 't' looks like a mark for no value; row 4",
    );
    refused("", &table, "--missing=-9999 --missing 999.9");
    assert_eq!(values("missing=-9999|measured=999.9", &table), ["4 °C", "999.9 °C"]);
    assert_eq!(values("", &log(&["980", "999.9"])), ["980 °C", "999.9 °C"]);
    assert_eq!(values("", &log(&["999.9"]).replace("°C", "hPa")), ["999.9 hPa"]);
}

#[test]
fn a_value_beyond_the_range_is_kept() {
    let table = log(&["5", ">70", "< -40.5 °C", "HI"]);
    assert_eq!(values("", &table), ["5 °C", "'>70 °C'", "'<-40.5 °C'", "'HI'"]);
    read("", &table).says("warning: 't' has 3 values beyond the probe's range");
}

#[test]
fn a_second_download_has_its_own_header() {
    let table = log(&["4"]) + "\nLogger 5\nRH (%),time,t (°F)\n50,2024-03-05T10:00Z,41";
    assert_eq!(values("", &table), ["4 °C", "50 %", "41 °F"]);
    assert_eq!(values("column=t=t:degC", &table), ["4 °C", "50 %", "41 °F"]);
    assert_eq!(read("", &table).says("further header in row 4").report.rows, 2);
    refused("column=t (°C)=temperature", &table, "row 4 is a further header");
    let download = |unit, day| {
        format!("TOA5,Yard,CR{day}\nTIMESTAMP,t\nTS,{unit}\n,Avg\n2024-03-0{day} 10:00,{day}\n")
    };
    let table = download("C", 1) + &download("C", 2) + &download("F", 3);
    assert_eq!(values("timezone=UTC", &table), ["1 °C", "2 °C", "3 °F"]);
}

#[test]
fn probes_with_one_title_stay_apart() {
    let names = |pairs, table| -> Vec<String> {
        read(pairs, table)
            .readings
            .iter()
            .map(|it| it.split(' ').next().unwrap().to_owned())
            .collect()
    };
    assert_eq!(names("", "time,t (K),t (K),u (K)\n2024-03-04,1,2,3"), ["t@1", "t@2", "u"]);
    assert_eq!(names("sensor=L", "time,t (K),t (K)\n2024-03-04,1,2"), ["t@L/1", "t@L/2"]);
    assert_eq!(
        names("column=top=t|column=low=t", "time,top (K),low (K)\n2024-03-04,1,2"),
        ["t@top", "t@low"]
    );
    let series = "time,series,value\n2024-03-04,a,1\n2024-03-04,b,2";
    assert_eq!(names("unit=K", series), ["a", "b"]);
    assert_eq!(names("column=value=t:K", series), ["t@a", "t@b"]);
    assert_eq!(names("unit=K|set=property=t", series), ["t@a", "t@b"]);
    assert_eq!(names("", "time,Sensor\n,°C\n2024-03-04,1"), ["Sensor"]);
}

#[test]
fn two_values_at_one_instant_are_reported_with_the_column_that_differs() {
    let table = "time,van,t (K)\n2024-03-04,a,1\n2024-03-05,a,1\n2024-03-04,b,2";
    read("", table).says("row 2 and row 4 give 't' different values").says("--column 'van=sensor'");
    assert_eq!(read("column=van=sensor", table).report.warnings, []);
}

#[test]
fn words_are_a_series_only_if_it_has_no_numbers() {
    let table = "time,series,value\n2024-03-04,door,open\n2024-03-04,t,1\n";
    assert_eq!(values("unit=K", table), ["'open'", "1 K"]);
    refused("unit=K", &format!("{table}2024-03-05,t,oops"), "row 4: 'oops' is not a number");
}

#[test]
fn a_late_cell_can_change_how_the_first_are_read() {
    let rows = |cell: &str| {
        (0..1500).map(|at| format!("{}\t{cell}\n", 1_700_000_000 + at)).collect::<String>()
    };
    let table = format!("time\tt (K)\n{}1800000000\t2,5", rows("1.234"));
    assert_eq!(values("", &table)[0], "1234 K");
    let table = format!("time\tt (K)\tu\n{}1800000000\t2\t7 °C", rows("1"));
    assert_eq!(values("", &table)[1501], "7 °C");
}

#[test]
fn the_number_of_columns_has_a_limit() {
    let table = |width| format!("time{}\n2024-03-04{}", ",t (K)".repeat(width), ",1".repeat(width));
    refused("", &table(32_768), "row 1 has more than 32768 columns");
    assert_eq!(read("", &table(300)).readings[299], "t@300 2024-03-04T00:00:00Z 1 K");
}
