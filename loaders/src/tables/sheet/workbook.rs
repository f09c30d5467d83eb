//! The sheets of an xlsx, xls or ods workbook, with each cell as the text that it stands for.

use super::cell::{Cell, trim};
use super::grid::{Grid, MOST_CELLS};
use crate::tables::error::{Unreadable, guarded};
use crate::tables::report::{listed, quoted};
use calamine::{
    Data, DataRef, Error, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsx,
};
use jiff::SignedDuration;
use memchr::memmem;
use std::io::Cursor;
use stepgraph_ontology::units::format_number;

/// Excel's own limit. A cell beyond it would make every row that wide.
const COLUMNS: u32 = 1 << 14;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// The sheet with that name or number, else all visible ones.
pub fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Grid>, Unreadable> {
    let file = Cursor::new(bytes);
    let is_ods = || memmem::find(bytes, b"META-INF/manifest.xml").is_some();
    let mut workbook: Workbook<'_> = match bytes {
        [0xD0, ..] => Sheets::Xls(guarded("xls workbook", || Xls::new(file))?),
        _ if is_ods() => Sheets::Ods(guarded("ods workbook", || Ods::new(file))?),
        _ => Sheets::Xlsx(guarded("xlsx workbook", || Xlsx::new(file))?),
    };
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if let Some(wanted) = wanted {
        let named = sheets.iter().find(|it| it.name.trim().to_lowercase() == wanted.to_lowercase());
        let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let sheet = named.or_else(numbered).ok_or_else(|| {
            let names = listed(sheets.iter().map(|sheet| &sheet.name));
            Unreadable(format!("`sheet`: there is no sheet {}; there are {names}", quoted(wanted)))
        })?;
        sheets = vec![sheet.clone()];
    } else {
        sheets.retain(|sheet| sheet.visible == SheetVisible::Visible);
    }
    sheets.into_iter().map(|it| guarded("workbook", || grid(&mut workbook, it.name))).collect()
}

fn grid(workbook: &mut Workbook<'_>, name: String) -> Result<Grid, Error> {
    let merged = match workbook {
        Sheets::Xlsx(workbook) => workbook.merge_cells_by_sheet_name(&name)?,
        Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(&name)?,
        _ => Vec::new(),
    };
    let mut grid = Grid::new(name.clone());
    let mut push = |place: (u32, u32), cell: Cell<'_>| {
        grid.push(place, cell);
        let is_too_large = place.1 >= COLUMNS || grid.length() > MOST_CELLS;
        if is_too_large { Err(Error::Msg("a sheet is too large")) } else { Ok(()) }
    };
    if let Sheets::Xlsx(workbook) = workbook {
        let mut reader = workbook.worksheet_cells_reader(&name)?;
        let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
        let is_percentage: Vec<bool> = formats
            .map(|format| format.is_some_and(|it| shows_percentage(&it.format_code)))
            .collect();
        while let Some((it, style)) = reader.next_cell_with_style_id()? {
            let is_percentage = is_percentage.get(style).is_some_and(|it| *it);
            push(it.get_position(), cell(it.get_value(), is_percentage))?;
        }
    } else {
        let range = workbook.worksheet_range(&name)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            push((top + row as u32, left + column as u32), cell(&borrowed(value), false))?;
        }
    }
    grid.finish(&merged);
    Ok(grid)
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Int(whole) => DataRef::Int(*whole),
        Data::Float(real) => DataRef::Float(*real),
        Data::String(text) | Data::DateTimeIso(text) => DataRef::SharedString(text),
        Data::DurationIso(text) => DataRef::DurationIso(text.clone()),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(time) => DataRef::DateTime(*time),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}

fn cell<'a>(value: &'a DataRef<'_>, is_percentage: bool) -> Cell<'a> {
    let number = |number: f64| match is_percentage {
        true => format!("{}%", format_number(number * 100.0)),
        false => format_number(number),
    };
    let text = match value {
        DataRef::Int(whole) => number(*whole as f64).into(),
        DataRef::Float(real) => number(*real).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) => trim(text),
        DataRef::SharedString(text) => trim(text),
        DataRef::DurationIso(text) => text.parse().map_or(trim(text), |it| clock_text(it).into()),
        DataRef::Bool(truth) => if *truth { "TRUE" } else { "FALSE" }.into(),
        DataRef::DateTime(time) => time_text(time).into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::Empty => "".into(),
    };
    Cell { text, is_number: matches!(value, DataRef::Int(_) | DataRef::Float(_)) }
}

/// An ods file holds a time of day as the time since midnight.
fn clock_text(time: SignedDuration) -> String {
    let (hours, minutes, seconds) = (time.as_hours(), time.as_mins() % 60, time.as_secs() % 60);
    let clock = format!("{hours:02}:{minutes:02}:{seconds:02}.{:03}", time.subsec_millis());
    clock.trim_end_matches(".000").to_owned()
}

/// Such a cell shows 55% and holds 0.55. A sign that is quoted or escaped is only decoration.
fn shows_percentage(format: &str) -> bool {
    format.split('"').step_by(2).any(|bare| bare.replace("\\%", "").contains('%'))
}

fn time_text(time: &ExcelDateTime) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    if !(0.0..LAST_DAY).contains(&time.as_f64()) {
        return format_number(time.as_f64());
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    let clock = clock.trim_end_matches(".000");
    match time.as_f64() {
        days if days < 1.0 => clock.to_owned(),
        _ if clock == "00:00:00" => date,
        _ => format!("{date} {clock}"),
    }
}
