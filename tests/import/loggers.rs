//! Files in the manner of common loggers' exports.

use crate::common::Sandbox;
use crate::says;

#[test]
fn a_zone_and_serial_numbers_in_the_header() {
    let store = Sandbox::new();
    let report = store.import(
        "readings log.csv --environment E",
        "\"Plot Title: Cold room\"\r\n\
         \"#\",\"Date Time, GMT-08:00\",\"Temp, °F (LGR S/N: 20, SEN S/N: 20)\",\"Stopped (LGR S/N: 20)\"\r\n\
         1,06/13/24 12:00:00 AM,41.234,\r\n2,06/13/24 12:00:00 PM,41.500,\r\n3,06/13/24 12:10:00 PM,,Logged\r\n",
    );
    says(&report, &["2 readings", "not read: 'Stopped"]);
    assert_eq!(
        store.readings(),
        ["Temp|2024-06-13T08:00:00Z|41.234|°F", "Temp|2024-06-13T20:00:00Z|41.5|°F"]
    );
}

#[test]
fn statistics_above_the_data_and_marks_for_no_value() {
    let log = "Startzeit: 04.03.2024 10:00:00;;Minimum;Maximum\nKanäle: 2;Kanal 1 [°C];4,5;5,0\n\n\
               ID;Datum/Uhrzeit;°C;%rF;\n1;04.03.2024 10:00:00;4,5;NaN;\n2;04.03.2024 10:30:00;---;56,0;\n";
    let (store, command) = (Sandbox::new(), "readings log.csv --environment E --timezone UTC");
    says(&store.import(command, log), &["2 cells have no value"]);
    let expected =
        ["humidity|2024-03-04T10:30:00Z|56|%RH", "temperature|2024-03-04T10:00:00Z|4.5|°C"];
    assert_eq!(store.readings(), expected);
}

#[test]
fn short_rows_and_columns_without_units() {
    let store = Sandbox::new();
    let report = store.import(
        "readings log.txt --environment E --timezone UTC --ignore Serial~Number --column Door=door",
        "Fridge A,Time,Celsius(°C),High Alarm,Door,Serial Number\n\
         1,2024-03-04 10:00:00,4.5,8.0,=open,010012345\n2,2024-03-04 10:05:00,5.0,8.0\n",
    );
    says(&report, &["warning: the column 'High Alarm' has no unit"]);
    assert_eq!(report.matches("warning").count(), 1);
    assert_eq!(
        store.select("SELECT ?v { ?r sosa:hasSimpleResult ?v FILTER (?v = '=open') }").len(),
        1
    );
    assert_eq!(
        store.answer("readings --environment E --property temperature", "value"),
        ["4.5", "5"]
    );
}

#[test]
fn a_header_of_several_lines_and_comments() {
    let store = Sandbox::new();
    store.import(
        "readings log.dat --environment E --timezone UTC",
        "TOA5,Site1,1234\nTIMESTAMP,RECORD,Air,Wind\nTS,RN,Deg C,meters/second\n,,Avg,Avg\n\
         2024-03-04 10:00:00,0,4.5,\n# restarted\n2024-03-04 11:00:00.25,1,,1.2\n",
    );
    assert_eq!(
        store.readings(),
        ["Air|2024-03-04T10:00:00Z|4.5|°C", "Wind|2024-03-04T11:00:00.25Z|1.2|m/s"]
    );
}

#[test]
fn g_is_gravity_unless_the_property_is_a_mass() {
    let store = Sandbox::new();
    store.import(
        "limits limits.csv",
        "definition,property,max,unit\nD,shock,20,m/s2\nD,weight,1,kg",
    );
    let report = store.import(
        "readings log.csv --environment E --definition D",
        "Time (UTC),Shock (g),Weight (g)\n2024-03-04 10:00,2,1000\n2024-03-04 11:00,2.1,1001\n",
    );
    says(&report, &["standard gravity"]);
    for store in [&store, &store.through("step"), &store.through("step-arm")] {
        let rows = store.answer("exceedances", "property value unit status");
        assert_eq!(rows, ["Shock|2.1|g|above", "Weight|1001|g|above"]);
    }
}

#[test]
fn usual_names_and_values_beyond_the_range_meet_limits() {
    let store = Sandbox::new();
    store.import(
        "limits limits.csv",
        "definition,property,max,unit\nD,temperature,8,°C\nD,rise,5,K",
    );
    let report = store.import(
        "readings log.csv --environment E --definition D",
        "time,Temp (°C),Temp (°C),Dew point (°C),rise (°C)\n2024-03-04T10:00Z,9,>70,20,3",
    );
    says(&report, &["'Temp'", "'temperature'"]);
    assert_eq!(store.answer("exceedances", "property status"), ["Temp|above", "Temp|above"]);
    assert_eq!(store.answer("readings --environment E --property Temp", "sensor"), ["1", "2"]);
}

#[test]
fn a_layout_from_a_file_is_stored_with_the_source() {
    let store = Sandbox::new();
    store.write("acme.toml", "name = 'Acme'\ncolumns = { n = 'elapsed:min', CH1 = 't:degC' }");
    let command = "readings log.csv --environment E --layout acme.toml --start 2024-03-04T10:00Z";
    says(&store.import(command, "n,CH1\n5,4.5"), &["layout 'Acme'"]);
    store.write("acme.toml", "");
    store.ok(&["rebuild"]);
    assert_eq!(store.readings(), ["t|2024-03-04T10:05:00Z|4.5|°C"]);
}

#[test]
fn a_parquet_export_is_read_back() {
    let (store, other) = (Sandbox::new(), Sandbox::new());
    store.import(
        "readings log.csv --environment E --product P --location Dock --column door=door",
        "time,t (°C),t (°C),shock (g),door\n2024-03-04T10:00:00.25Z,0.1,>70,1.234,open\n2024-03-04T11:00Z,,HI,,shut",
    );
    let bytes = store.run(&["export", "--format", "parquet"]).stdout;
    let refusal = other.import_refused("readings cut.parquet", &bytes[..bytes.len() - 20]);
    says(&refusal, &["not a readable Parquet file"]);
    says(&other.import("readings all.parquet", bytes), &["layout 'stepgraph'"]);
    let all =
        |it: &Sandbox| it.answer("readings --environment E", "property sensor time value unit");
    assert_eq!((all(&other).len(), all(&other)), (6, all(&store)));
}
