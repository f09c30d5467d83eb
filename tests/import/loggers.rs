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
    says(&store.import_refused(command, log), &["row 5, column 4 (%rF)", "--missing 'NaN'"]);
    store.import(&format!("{command} --missing nan"), log);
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
