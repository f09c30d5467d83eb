//! The sheets of an xlsx workbook, with each cell as the text that it stands for.

use super::cell::{Cell, trim};
use crate::tables::error::Unreadable;
use crate::tables::report::{listed, quoted};
use calamine::{
    DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError,
};
use std::ops::Range;
use stepgraph_ontology::units::format_number;

/// Excel's own limit. A cell beyond it would make every row that wide.
const COLUMNS: u32 = 1 << 14;
/// A workbook is compressed, so a small one can hold more than fits in memory.
const MOST_CELLS: usize = 50_000_000;

/// The cells that have text, in reading order. Nothing is spent on the empty ones between.
pub struct Grid {
    pub name: String,
    text: String,
    cells: Vec<Entry>,
}

#[derive(Clone)]
struct Entry {
    place: (u32, u32),
    text: Range<usize>,
    is_number: bool,
}

pub struct Cursor<'a> {
    text: &'a str,
    rest: &'a [Entry],
}

type Workbook<'a> = Xlsx<std::io::Cursor<&'a [u8]>>;

/// The sheet with that name or number, else all visible ones.
pub fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Grid>, Unreadable> {
    let unreadable = |cause| Unreadable(format!("this is not a readable xlsx workbook: {cause}"));
    let mut workbook = Workbook::new(std::io::Cursor::new(bytes)).map_err(unreadable)?;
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
    sheets.into_iter().map(|it| Grid::read(&mut workbook, it.name).map_err(unreadable)).collect()
}

impl Grid {
    fn read(workbook: &mut Workbook<'_>, name: String) -> Result<Self, XlsxError> {
        let merged = workbook.merge_cells_by_sheet_name(&name)?;
        let mut reader = workbook.worksheet_cells_reader(&name)?;
        let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
        let is_percentage: Vec<bool> = formats
            .map(|format| format.is_some_and(|it| shows_percentage(&it.format_code)))
            .collect();
        let mut grid = Self { name, text: String::new(), cells: Vec::new() };
        while let Some((cell, style)) = reader.next_cell_with_style_id()? {
            let is_percentage = is_percentage.get(style).is_some_and(|it| *it);
            grid.push(cell.get_position(), cell.get_value(), is_percentage);
            if cell.get_position().1 >= COLUMNS || grid.cells.len() > MOST_CELLS {
                return Err(XlsxError::Unexpected("a sheet is too large"));
            }
        }
        grid.cells.sort_by_key(|entry| entry.place);
        grid.fill_down(&merged);
        Ok(grid)
    }

    fn push(&mut self, place: (u32, u32), value: &DataRef<'_>, is_percentage: bool) {
        let start = self.text.len();
        let number = |number: f64| match is_percentage {
            true => format!("{}%", format_number(number * 100.0)),
            false => format_number(number),
        };
        match value {
            DataRef::Int(whole) => self.text += &number(*whole as f64),
            DataRef::Float(real) => self.text += &number(*real),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                self.text += trim(text);
            }
            DataRef::SharedString(text) => self.text += trim(text),
            DataRef::Bool(truth) => self.text += if *truth { "TRUE" } else { "FALSE" },
            DataRef::DateTime(time) => self.text += &time_text(time),
            DataRef::Error(error) => self.text += &error.to_string(),
            DataRef::Empty => {}
        }
        if self.text.len() > start {
            let is_number = matches!(value, DataRef::Int(_) | DataRef::Float(_));
            self.cells.push(Entry { place, text: start..self.text.len(), is_number });
        }
    }

    /// A cell that is merged over several rows holds for each of them.
    fn fill_down(&mut self, merged: &[Dimensions]) {
        let mut rows: Vec<u32> = self.cells.iter().map(|entry| entry.place.0).collect();
        rows.dedup();
        let mut copies = Vec::new();
        for area in merged {
            let Ok(top) = self.cells.binary_search_by_key(&area.start, |it| it.place) else {
                continue;
            };
            let below = rows[rows.partition_point(|row| *row <= area.start.0)..].iter();
            let covered =
                below.take_while(|row| **row <= area.end.0).take(MOST_CELLS - copies.len());
            copies.extend(
                covered.map(|row| Entry { place: (*row, area.start.1), ..self.cells[top].clone() }),
            );
        }
        self.cells.append(&mut copies);
        self.cells.sort_by_key(|entry| entry.place);
    }

    pub fn rows(&self) -> Cursor<'_> {
        Cursor { text: &self.text, rest: &self.cells }
    }
}

impl<'a> Cursor<'a> {
    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Option<u64> {
        let row = self.rest.first()?.place.0;
        while let Some((entry, rest)) = self.rest.split_first().filter(|(it, _)| it.place.0 == row)
        {
            cells.resize(entry.place.1 as usize, Cell::default());
            let text = self.text[entry.text.clone()].into();
            cells.push(Cell { text, is_number: entry.is_number });
            self.rest = rest;
        }
        Some(u64::from(row) + 1)
    }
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
