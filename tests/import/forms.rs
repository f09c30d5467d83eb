//! A table as people save it gives the same readings as a clean one.

use crate::common::Sandbox;
use crate::says;

const CLEAN: &str = "time,Température (°C)\n2024-03-04 10:00,1234.5\n2024-03-14 11:30,-3.25\n";
const COMMAND: &str = "readings log.csv --environment E --timezone Europe/Paris";

#[track_caller]
fn is_clean(flags: &str, table: impl AsRef<[u8]>) {
    let store = Sandbox::new();
    store.import(&format!("{COMMAND} {flags}"), table);
    let expected =
        ["Température|2024-03-04T09:00:00Z|1234.5|°C", "Température|2024-03-14T10:30:00Z|-3.25|°C"];
    assert_eq!(store.readings(), expected);
}

#[test]
fn encodings() {
    is_clean("", format!("\u{feff}{CLEAN}"));
    let tabs = format!("\u{feff}{}", CLEAN.replace(',', "\t").replace('\n', "\r\n"));
    is_clean("", tabs.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    is_clean("", encoding_rs::WINDOWS_1252.encode(CLEAN).0);
    is_clean("--encoding macintosh", encoding_rs::MACINTOSH.encode(CLEAN).0);
}

#[test]
fn a_stray_byte_and_a_chinese_degree_sign() {
    let store = Sandbox::new();
    let table = ["name\nMädé-Leç V".as_bytes(), b"\xEB"].concat();
    says(&store.import("classes a.csv", table), &["warning", "--encoding"]);
    assert_eq!(store.select("SELECT ?name { ?class arm:Class.name ?name }"), ["Mädé-Leç Vë"]);
    store.import(COMMAND, encoding_rs::GBK.encode("time,T (°C)\n2024-03-04T00:00Z,1").0);
    assert_eq!(store.readings(), ["T|2024-03-04T00:00:00Z|1|°C"]);
}

#[test]
fn separators_and_decimal_marks() {
    is_clean("", CLEAN.replace(',', ";").replace('.', ",").replace("1234", "1.234"));
    is_clean("", format!("sep=|\r{}", CLEAN.replace(',', "|").replace('\n', "\r")));
    is_clean("", CLEAN.replace("1234.5", " \"1,234.50\""));
}

#[test]
fn titles_gaps_footers_and_repeated_headers() {
    is_clean(
        "",
        "Cold room\nDate,2024-03-15\n\n,TIME ,Température,\n,,°C,\n,2024-03-04 10:00,1234.5,\n,,,\n\
         ,TIME ,Température,\n,2024-03-09 10:00,,\n,2024-03-14 11:30,-3.25\nTotal,,1231.25\n",
    );
    let bare = CLEAN.split_once('\n').unwrap().1;
    is_clean("--header-row 0 --time-column #1 --column #2=Température:degC", bare);
}

#[test]
fn date_spellings() {
    let spellings = [
        ("04/03/2024 10:00", "14/03/2024 11:30"),
        ("3/4/2024 10:00 AM", "3/14/2024 11:30 AM"),
        ("45355.416667", "45365.479167"),
        ("2024-03-04T09:00:00Z", "2024-03-14T05:30:00-05:00"),
    ];
    for (first, second) in spellings {
        is_clean("", CLEAN.replace("2024-03-04 10:00", first).replace("2024-03-14 11:30", second));
    }
}

#[test]
fn the_time_of_day_is_found_beside_a_named_date_column() {
    let table = CLEAN.replace("time,", "Tag,Time,").replace(" 1", ",1");
    is_clean("--time-column Tag", &table);
    is_clean("--time-column Date", table.replace("Tag", "Date"));
    is_clean("--time-column Tag", table.replace("4,1", "4 00:00:00,1"));
    let table = table.replace("Time", "Clock");
    let refusal = Sandbox::new().import_refused(&format!("{COMMAND} --time-column Tag"), &table);
    says(&refusal, &["--column 'Tag=date' --column 'Clock=time'"]);
    is_clean("--column Tag=date --column Clock=time", &table);
    let table = table.replace("Clock", "Time");
    is_clean("--time-column Time", table.replace("Tag", "Date"));
}

#[test]
fn a_long_table() {
    is_clean(
        "",
        "UNIT,Value,Property,Timestamp\ndegC,1234.5,Température,2024-03-04 10:00\n\
         C,-3.25 °C,TEMPÉRATURE,2024-03-14 11:30\n",
    );
}

#[test]
fn a_dry_run_explains_and_stores_nothing() {
    let store = Sandbox::new();
    store.write("log.csv", CLEAN);
    let explanation = store.with(&format!("import {COMMAND} --dry-run"), Sandbox::ok);
    says(&explanation, &["header in row 1", "2 rows", "1234.5 °C at 2024-03-04T09:00:00Z"]);
    assert!(!store.path("store").exists());
}

#[test]
fn a_reading_takes_at_most_twelve_triples() {
    let triples = |rows: usize| -> usize {
        let store = Sandbox::new();
        let rows: String = (0..rows).map(|row| format!("{},20.5\n", 1_700_000_000 + row)).collect();
        store.import("readings log.csv --environment E", format!("time,t (°C)\n{rows}"));
        store.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")[0].parse().unwrap()
    };
    assert!((50..=120).contains(&(triples(11) - triples(1))));
}
