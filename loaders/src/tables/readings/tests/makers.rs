//! An invented file in each maker's layout.

use super::support::{read, refused};

const COLD: &str = "2024-03-14T10:00:00Z 4.5 °C";

/// The layout, the options that its file needs, the file, and the property of its one reading.
const FILES: &[(&str, &str, &str, &str)] = &[
    (
        "Campbell TOA5",
        "timezone=UTC",
        "\"TOA5\",\"Yard\",\"CR6\"\n\"TIMESTAMP\",\"RECORD\",\"Air\",\"Soil\"\n\"TS\",\"RN\",\"Deg C\",\"Deg C\"\n\
         \"\",\"\",\"Avg\",\"Smp\"\n\"2024-03-14 10:00:00\",7,4.5,\"NAN\"\n\"2024-03-14 11:00:00\",8,-7999,",
        "Air",
    ),
    (
        "HOBOware",
        "",
        "Plot Title: van\n#,\"Date Time, GMT-05:00\",\"Temp, °C (LGR S/N: 5)\"\n1,03/14/24 05:00:00 AM,4.500\n\
         2,03/14/24 06:00:00 AM,-888.88",
        "Temp",
    ),
    (
        "HOBOconnect",
        "",
        "#,Date-Time (EST/EDT),Temperature   (°C)\n1,03/14/2024 06:00:00,4.5",
        "Temperature",
    ),
    (
        "HOBOmobile",
        "",
        "Serial Number:5 --\n\nDate Time - GMT +01:00,\"Temp, (*C)\",EOF\n2024-03-14 11:00:00,4.5, ",
        "Temp",
    ),
    (
        "iButton",
        "timezone=UTC",
        "Part Number: DS1922L\n\nDate/Time,Unit,Value\n3/14/24 10:00:00 AM,C,4.5",
        "temperature",
    ),
    (
        "Solinst",
        "timezone=UTC",
        "Serial_number:\n5\nTEMPERATURE\nUNIT: °C\nDate;Time;ms;TEMPERATURE\n2024/03/14;10:00:00;0;4,5",
        "TEMPERATURE",
    ),
    (
        "LabVIEW",
        "timezone=UTC",
        "LabVIEW Measurement\t\nDate\t2024/03/01\nTime\t08:00:00\n***End_of_Header***\nDate\t2024/03/14\n\
         Time\t09:59:58.5\nY_Unit_Label\tDeg C\n***End_of_Header***\nX_Value\tProbe\tComment\n1.500000\t4.5",
        "Probe",
    ),
    (
        "MadgeTech",
        "timezone=UTC",
        "%DATA MadgeTech Data File\n\"[Reading]\"\n# ID #,# DateTime #,# Temperature (°C) #,# StatusByte #\n\
         \"0\",\"45365.4166666667\",\"+4.5\",\"0\"\n\"[End Reading]\"",
        "Temperature",
    ),
    (
        "Berlinger Q-tag",
        "timezone=UTC|column=T=:degC",
        "Device: Q-tag CLm\nMarker:\n\tNumber\tT\tyyyy-MM-dd hh:mm\nData:\n\tyyyy-MM-dd hh:mm\tT\tOut of limits\n\
         \t2024-03-14 10:00\t4.5\tx\nCert:\n Valid from: 2020-01-01 00:00",
        "T",
    ),
    (
        "LogTag",
        "",
        "Serial #,5\nTime zone,UTC+13:00\nFirst reading,2024-03-14 23:00:00\nIndex,Date,Time,Reading (°C),Type\n\
         1,2024-03-14,23:00:00,4.5,Inspection Mark",
        "temperature",
    ),
    (
        "Lascar EasyLog",
        "timezone=UTC",
        "Sensor,Time,Celsius(°C),High Alarm(°C),Low Alarm(°C),Serial Number\n1,2024-03-14 10:00:00,4.5,8.0,2.0,000000005",
        "temperature",
    ),
    (
        "Elitech",
        "",
        "Model: RC-5\nTime Base: UTC+08:00\n\nDate,Time,Temperature(C)\n2024-03-14,18:00:00,4.5",
        "Temperature",
    ),
    (
        "ElitechLog",
        "timezone=UTC",
        "No.,Time,Temperature°C\n1,2024-03-14 10:00:00,4.5",
        "Temperature",
    ),
    (
        "Testo",
        "timezone=UTC",
        "Gerätename: testo 174T;;Minimum\nStartzeit: 14.03.2024 10:00:00\n\nID;Datum/Uhrzeit;°C;\n1;14.03.2024 10:00:00;4,5;",
        "temperature",
    ),
    (
        "Sensitech TempTale",
        "timezone=UTC",
        "Timestamp, Temperature (°C), Alarm Status, Serial Number\n2024-03-14 10:00:00, 4.5, OK, T5",
        "Temperature@T5",
    ),
    (
        "Govee",
        "timezone=UTC",
        "Timestamp for sample frequency every 5 min,Temperature_Celsius,Relative_Humidity\n2024-03-14 10:00:00,4.5,",
        "Temperature",
    ),
    (
        "YSI KOR",
        "",
        "KOR Export File\nTime Zone,(UTC) Coordinated Universal Time\n\
         Date (MM/DD/YYYY),Time (HH:MM:SS),Time (Fract. Sec),Fault Code,Temp °C\n03/14/2024,10:00:00,0,0,4.5",
        "Temp",
    ),
    ("NREL MIDC", "", "Year,DOY,MST,Air [deg C]\n2024,74,300,4.5\n2024,74,301,-7999.0", "Air"),
    (
        "DWD",
        "timezone=UTC|column=TT=:degC",
        "STATIONS_ID;MESS_DATUM;TT;eor\n  5;2024031410;  4.5;eor\n  5;2024031411;-999;eor",
        "TT",
    ),
    (
        "Grafana",
        "unit=degC",
        "Series;Time;Value\nvan;2024-03-14T10:00:00Z;4.5\nvan;2024-03-14T10:01:00Z;null",
        "van",
    ),
    (
        "Home Assistant",
        "unit=degC",
        "entity_id,state,last_changed\nvan,unknown,2024-03-14T09:00:00.000Z\nvan,4.5,2024-03-14T10:00:00.000Z",
        "van",
    ),
    (
        "InfluxDB",
        "unit=degC",
        "#group,false,false\n,result,table,_start,_time,_value,_field,_measurement\n\
         ,,0,2024-01-01T00:00:00Z,2024-03-14T10:00:00Z,4.5,temp,van",
        "temp@van",
    ),
    (
        "ThingSpeak",
        "column=field1=t:degC",
        "created_at,entry_id,field1\n2024-03-14 10:00:00 UTC,9,4.5",
        "t",
    ),
];

#[test]
fn each_layout_is_recognised_and_read_without_a_warning() {
    for (name, options, file, property) in FILES {
        let read = read(options, file);
        assert_eq!(read.report.layout.as_deref(), Some(*name));
        assert_eq!(read.readings, [format!("{property} {COLD}")], "{name}");
        assert_eq!(read.report.warnings, [], "{name}");
    }
}

#[test]
fn a_layout_of_the_user_needs_no_code() {
    let layout = r#"layout=
        name = "Acme"
        signs = ["^ACME"]
        header = "<when>"
        header-rows = 3
        units-row = 2
        strip = "<>"
        delimiter = "~"
        date-order = "mdy"
        timezone-fact = "Clock"
        columns = { when = "time", a = "temperature" }
        ignore = ["crc"]
        missing = ["9E9"]
        footer = "ALARMS"
    "#;
    let file = "ACME 5\nClock=+02:00\n<when>~<a>~<crc>\nrtc~ch 1~v2\n~°C\n03/04/2024 12:00~4.5~17\n\
                03/04/2024 13:00~9E9~18\nALARMS\n03/04/2024 14:00~1~1";
    assert_eq!(
        read(layout, file).says("layout 'Acme'").readings,
        ["temperature 2024-03-04T10:00:00Z 4.5 °C"]
    );
}

#[test]
fn a_layout_can_be_named_or_turned_off() {
    let file = "time,t (°C)\n2024-03-14T10:00Z,4.5\n2024-03-14T11:00Z,-7999";
    assert_eq!(read("layout=nrel midc", file).readings, [format!("t {COLD}")]);
    refused("layout=none|timezone=UTC", FILES[0].2, "--missing=-7999");
    let fault = |layout| super::support::options("").set("layout", layout).unwrap_err();
    assert!(
        fault("name = 'a'\ncolour = 1").starts_with("--layout: line 2: unknown field `colour`")
    );
    assert!(fault("acme").contains("Campbell TOA5, HOBOware"));
}
