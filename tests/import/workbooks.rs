//! Workbooks.

use crate::common::Sandbox;
use crate::says;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

const COMMAND: &str = "readings log.xlsx --environment E --timezone UTC";

fn add_log(workbook: &mut Workbook, name: &str) {
    let format = |code: &str| Format::new().set_num_format(code);
    let time = |text| ExcelDateTime::parse_from_str(text).unwrap();
    let sheet = workbook.add_worksheet().set_name(name).unwrap();
    sheet.write(0, 0, "Cold room").unwrap();
    sheet.write_row(2, 1, ["Date", "Time", "Temp (°C)", "RH (%)"]).unwrap();
    for (row, clock) in [(3, "00:00:00"), (4, "13:30:05")] {
        sheet.write_with_format(row, 1, time("2024-03-04"), &format("dd/mm/yy")).unwrap();
        sheet.write_with_format(row, 2, time(clock), &format("hh:mm")).unwrap();
    }
    sheet.write(3, 3, 1.234).unwrap().write(4, 3, "4,5").unwrap();
    sheet.write_with_format(3, 4, 0.55, &format("0%")).unwrap();
    sheet.write_with_format(4, 4, 56, &format("0\"%\"")).unwrap();
}

#[test]
fn cells_are_read_as_they_are_shown() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Read me first").unwrap();
    add_log(&mut workbook, "Data");
    let store = Sandbox::new();
    says(&store.import(COMMAND, workbook.save_to_buffer().unwrap()), &["sheet 'Data'"]);
    let expected = [
        "RH|2024-03-04T00:00:00Z|55|%",
        "RH|2024-03-04T13:30:05Z|56|%",
        "Temp|2024-03-04T00:00:00Z|1.234|°C",
        "Temp|2024-03-04T13:30:05Z|4.5|°C",
    ];
    assert_eq!(store.readings(), expected);
}

#[test]
fn of_two_fitting_sheets_one_must_be_named() {
    let mut workbook = Workbook::new();
    add_log(&mut workbook, "March");
    add_log(&mut workbook, "April");
    let (store, bytes) = (Sandbox::new(), workbook.save_to_buffer().unwrap());
    says(&store.import_refused(COMMAND, &bytes), &["'March', 'April'", "--sheet"]);
    says(&store.import_refused(COMMAND, &bytes[..bytes.len() / 2]), &["not a readable xlsx"]);
    says(&store.import(&format!("{COMMAND} --sheet april"), &bytes), &["4 readings"]);
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["parent", "id"]).unwrap().write_column(1, 1, [7, 8]).unwrap();
    sheet.merge_range(1, 0, 2, 0, "Yard", &Format::new()).unwrap();
    let store = Sandbox::new();
    store.import("locations a.xlsx", workbook.save_to_buffer().unwrap());
    let query = "SELECT ?id { ?bay sg:within/sg:id 'Yard' ; sg:id ?id } ORDER BY ?id";
    assert_eq!(store.select(query), ["7", "8"]);
}

#[test]
fn xls_and_ods_are_read_too() {
    let files: [&[u8]; 2] =
        [include_bytes!("../fixtures/log.xls"), include_bytes!("../fixtures/log.ods")];
    for bytes in files {
        let store = Sandbox::new();
        says(&store.import_refused(COMMAND, &bytes[..bytes.len() / 3]), &["not a readable"]);
        store.import(COMMAND, bytes);
        assert_eq!(
            store.readings(),
            ["Temp|2024-03-04T00:00:00Z|1.234|°C", "Temp|2024-03-04T13:30:05Z|4.5|°C"]
        );
    }
}
