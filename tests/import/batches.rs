//! Several files in one import, and what an import means for the readings that were there.

use crate::common::Sandbox;
use crate::says;

fn log(rows: &[(u8, &str)]) -> String {
    let rows = rows.iter().map(|(hour, value)| format!("2024-01-01T{hour:02}:00Z,{value}\n"));
    format!("time,temperature (degC)\n{}", rows.collect::<String>())
}

fn names(sandbox: &Sandbox) -> Vec<String> {
    let list = sandbox.ok(&["sources", "list", "--format", "csv"]);
    list.lines().skip(1).map(|line| line.split(',').next().unwrap().to_owned()).collect()
}

#[test]
fn a_folder_is_imported_with_each_file_s_stem_and_again_without_change() {
    let sandbox = Sandbox::new();
    sandbox.write("logs/E.csv", log(&[(0, "5")]));
    sandbox.write("logs/may/F.v2.CSV", log(&[(0, "6"), (1, "7")]));
    for litter in ["logs/.hidden.csv", "logs/~$E.xlsx", "logs/photo.jpg"] {
        sandbox.write(litter, "no table");
    }
    let import = "import readings logs --environment {stem} --product SN-{stem}";
    let report = sandbox.with(import, Sandbox::report);
    says(&report, &["2 files: 2 imported, 3 readings in all", "like this: photo.jpg\n"]);
    assert_eq!(names(&sandbox), ["E.csv", "may/F.v2.CSV"]);
    assert_eq!(sandbox.answer("exposure --product SN-F.v2", "environment count"), ["F.v2|2"]);
    says(&sandbox.with(import, Sandbox::report), &["2 files: 2 unchanged"]);
    sandbox.ok(&["check"]);
}

#[test]
fn one_refused_file_keeps_all_out() {
    let sandbox = Sandbox::new();
    sandbox.import("readings taken.csv --environment E", log(&[(0, "5")]));
    sandbox.write("good.csv", log(&[(1, "6")]));
    sandbox.write("bad.csv", log(&[(2, "7"), (77, "8")]));
    sandbox.write("taken.csv", log(&[(3, "9")]));
    sandbox.write("other/good.csv", log(&[(4, "1")]));
    for (other, cause) in [
        ("bad.csv", "row 3"),
        ("taken.csv", "--replace"),
        ("other/good.csv", "give a folder that holds both"),
        ("lost.csv", "cannot read lost.csv"),
    ] {
        let import = format!("import readings good.csv {other} --environment E");
        let ending = format!("1 of 2 files could not be imported, so none was: {other}");
        says(&sandbox.with(&import, Sandbox::refused), &[cause, &ending]);
        assert_eq!(names(&sandbox), ["taken.csv"]);
        assert_eq!(sandbox.readings().len(), 1);
    }
    sandbox.ok(&["check"]);
}

#[test]
fn a_later_table_finds_what_an_earlier_one_names() {
    let sandbox = Sandbox::new();
    sandbox.write("1.csv", "id,name\nNO,Norway\n");
    sandbox.write("2.csv", "id,name,parent\nBGO,Bergen,Norway\n");
    sandbox.with("import locations 1.csv 2.csv", Sandbox::ok);
    sandbox.ok(&["rebuild"]);
    assert_eq!(sandbox.select("SELECT ?id { ?it sg:id 'BGO' ; sg:within/sg:id ?id }"), ["NO"]);
}

#[test]
fn another_value_for_one_instant_is_warned_of_with_both_sources() {
    let sandbox = Sandbox::new();
    sandbox.import("readings a.csv --environment E --product P", log(&[(0, "5"), (1, "10")]));
    let in_fahrenheit = log(&[(1, "50"), (2, "60")]).replace("degC", "degF");
    for (flags, table) in [
        ("same.csv --environment E --product P", in_fahrenheit),
        ("probe.csv --environment E --product P --set sensor=2", log(&[(0, "7")])),
        ("item.csv --environment E --product Q", log(&[(0, "7")])),
        ("room.csv --environment F --product P", log(&[(0, "7")])),
    ] {
        let report = sandbox.import(&format!("readings {flags}"), table);
        assert!(!report.contains("Both are kept"), "{report}");
    }
    let report = sandbox.import("readings b.csv --environment E --product P", log(&[(0, "6")]));
    let warning = "warning: b.csv has 6 °C for temperature in 'E' at 2024-01-01T00:00:00Z, where \
                   a.csv has 5 °C. Both are kept";
    says(&report, &[warning]);
    says(
        &sandbox.import("readings all.csv --environment F", log(&[(0, "8")])),
        &["room.csv has 7"],
    );
}

#[test]
fn files_of_one_import_are_compared_with_each_other_but_not_across_namespaces() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", log(&[(0, "5"), (1, "6")]));
    sandbox.write("b.csv", log(&[(1, "7"), (2, "8")]));
    let import = |flags: &str| {
        let command = format!("import readings a.csv b.csv --environment E --replace {flags}");
        sandbox.with(&command, Sandbox::report)
    };
    assert!(!import("--namespace {stem}").contains("warning"));
    says(
        &import("--namespace acme"),
        &["b.csv has 7 °C", "where a.csv has 6 °C", "2 with warnings"],
    );
}

#[test]
fn a_replacement_says_whose_readings_it_takes() {
    let sandbox = Sandbox::new();
    let import = |flags: &str, rows: &[(u8, &str)]| {
        sandbox.import(&format!("readings data.csv --replace {flags}"), log(rows))
    };
    import("--environment E --product P", &[(0, "5")]);
    let longer = import("--environment E --product P", &[(0, "5"), (1, "6"), (2, "7")]);
    assert!(!longer.contains("warning"), "{longer}");
    let shorter = import("--environment E --product P", &[(2, "7")]);
    says(&shorter, &["took 2 readings of temperature from 'P' in the environment 'E'"]);
    says(
        &import("--environment E --product Q", &[(2, "7")]),
        &["1 reading of temperature from 'P'"],
    );

    sandbox.write("empty.stp", crate::common::part21("AUTOMOTIVE_DESIGN", ""));
    let load = sandbox.report(&["load", "empty.stp", "--name", "data.csv", "--replace"]);
    says(&load, &["from 'Q' in the environment 'E'"]);
}

#[test]
fn a_check_of_compliance_ends_with_the_worst_verdict_s_status() {
    let sandbox = Sandbox::new();
    sandbox.import("limits l.csv", "definition,property,lower,upper,unit\nD,temperature,2,8,degC");
    for (item, flags, value) in
        [("OK", "--definition D", "5"), ("HOT", "--definition D", "9"), ("FREE", "", "5")]
    {
        let import =
            format!("readings {item}.csv --environment {item}-TRIP --product {item} {flags}");
        sandbox.import(&import, log(&[(0, "5"), (1, value), (2, "5")]));
    }
    let status = |flags: &str| {
        let output = sandbox.with(&format!("ask compliance {flags}"), Sandbox::run);
        assert!(output.stdout.starts_with(b"item"));
        output.status.code().unwrap()
    };
    let flags = ["--check", "--check --product FREE", "--check --product OK", ""];
    assert_eq!(flags.map(status), [3, 4, 0, 0]);
}
