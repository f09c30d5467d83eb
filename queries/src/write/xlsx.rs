//! An Excel workbook, in which times are dates, numbers are numbers and no text is a formula.

use crate::{Answer, Cell, ColumnKind};
use jiff::Timestamp;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use std::io::{self, Write};

/// What a sheet holds below its headings.
const MOST_ROWS: usize = 1_048_575;
/// What a cell holds, in UTF-16 code units.
const LONGEST_TEXT: usize = 32_767;
const WIDEST_COLUMN: usize = 60;

/// Excel's number for 1970-01-01.
const UNIX_EPOCH: f64 = 25_569.0;
/// From 1900-03-01, before which Excel counts a leap day that never was, to the year 9999.
const DATES: std::ops::Range<f64> = 61.0..2_958_466.0;

/// Says why an answer does not fit a workbook, before anything is written.
pub fn check_fits(answer: &Answer) -> io::Result<()> {
    let is_too_long = |cell: &Cell| match cell {
        Cell::Text(text) | Cell::Iri(text) => text.encode_utf16().count() > LONGEST_TEXT,
        _ => false,
    };
    let fault = if answer.rows.len() > MOST_ROWS {
        format!("{} rows, and a sheet holds {MOST_ROWS}", answer.rows.len())
    } else if answer.rows.iter().flatten().any(is_too_long) {
        format!("a text of more than the {LONGEST_TEXT} characters that a cell holds")
    } else {
        return Ok(());
    };
    Err(io::Error::other(format!("the answer has {fault}; narrow the question, or use CSV")))
}

pub(super) fn write(answer: &Answer, out: &mut impl Write) -> io::Result<()> {
    check_fits(answer)?;
    out.write_all(&workbook(answer).map_err(io::Error::other)?)
}

fn workbook(answer: &Answer) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    fill(workbook.add_worksheet().set_name("Answer")?, answer)?;
    let notes = workbook.add_worksheet().set_name("Notes")?.set_column_width(0, 120)?;
    let has_times = answer.rows.iter().flatten().any(|cell| matches!(cell, Cell::Time(_)));
    let zone = has_times.then_some("Times are in UTC.");
    for (row, note) in (0..).zip(answer.notes.iter().map(String::as_str).chain(zone)) {
        let note = &note[..note.floor_char_boundary(LONGEST_TEXT)];
        notes.write_string_with_format(row, 0, note, &Format::new().set_text_wrap())?;
    }
    workbook.save_to_buffer()
}

fn fill(sheet: &mut Worksheet, answer: &Answer) -> Result<(), XlsxError> {
    // As text, `007` stays what it is when someone edits its cell.
    let [text, seconds, milliseconds] = ["@", "yyyy-mm-dd hh:mm:ss", "yyyy-mm-dd hh:mm:ss.000"]
        .map(|pattern| Format::new().set_num_format(pattern));
    for (at, column) in (0..).zip(&answer.columns) {
        sheet.write_string_with_format(0, at, &column.name, &Format::new().set_bold())?;
        let cells = answer.rows.iter().map(|row| &row[usize::from(at)]);
        let widths = cells.clone().take(1000).map(|cell| cell.to_string().chars().count());
        let width = widths.fold(column.name.len() + 2, usize::max).min(WIDEST_COLUMN);
        let margin = if column.kind == ColumnKind::Time { 4 } else { 2 };
        sheet.set_column_width(at, (width + margin) as f64)?;
        for (row, cell) in (1..).zip(cells) {
            match cell {
                Cell::Empty => continue,
                Cell::Number(number) => sheet.write_number(row, at, *number)?,
                // Excel keeps 15 digits.
                Cell::Integer(whole) if whole.unsigned_abs() < 10_u64.pow(15) => {
                    sheet.write_number(row, at, *whole as f64)?
                }
                Cell::Time(time) if DATES.contains(&days(*time)) => {
                    let shown =
                        if time.subsec_nanosecond() == 0 { &seconds } else { &milliseconds };
                    sheet.write_number_with_format(row, at, days(*time), shown)?
                }
                other => sheet.write_string_with_format(row, at, other.to_string(), &text)?,
            };
        }
    }
    if let Some(last) = answer.columns.len().checked_sub(1) {
        sheet.set_freeze_panes(1, 0)?.autofilter(0, 0, answer.rows.len() as u32, last as u16)?;
    }
    Ok(())
}

fn days(time: Timestamp) -> f64 {
    UNIX_EPOCH + time.as_millisecond() as f64 / 86_400_000.0
}
