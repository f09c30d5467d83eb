//! The cells of one sheet of a workbook.

use super::cell::{Cell, Mark};
use calamine::Dimensions;
use std::ops::Range;

/// A workbook is compressed, so a small one can hold more than fits in memory.
pub const MOST_CELLS: usize = 50_000_000;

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
    grid: &'a Grid,
    at: usize,
}

impl Grid {
    pub fn new(name: String) -> Self {
        Self { name, text: String::new(), cells: Vec::new() }
    }

    pub fn push(&mut self, place: (u32, u32), Cell { text, is_number }: Cell<'_>) {
        if !text.is_empty() {
            let start = self.text.len();
            self.text += &text;
            self.cells.push(Entry { place, text: start..self.text.len(), is_number });
        }
    }

    /// Puts the cells in order. One that is merged over several rows holds for each of them.
    pub fn finish(&mut self, merged: &[Dimensions]) {
        self.cells.sort_by_key(|entry| entry.place);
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

    pub fn length(&self) -> usize {
        self.cells.len()
    }

    pub fn rows(&self, from: Mark) -> Cursor<'_> {
        Cursor { grid: self, at: from.at }
    }

    /// The start of the row after that of a cell.
    pub fn next_row(&self, cell: usize) -> Option<Mark> {
        let row = self.cells.get(cell)?.place.0;
        let at = self.cells.partition_point(|entry| entry.place.0 <= row);
        Some(Mark { at, row: u64::from(row) + 1 })
    }
}

impl<'a> Cursor<'a> {
    pub fn mark(&self) -> Mark {
        let last = self.grid.cells[..self.at].last();
        Mark { at: self.at, row: last.map_or(0, |entry| u64::from(entry.place.0) + 1) }
    }

    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Option<u64> {
        let rest = &self.grid.cells[self.at..];
        let row = rest.first()?.place.0;
        for entry in rest.iter().take_while(|entry| entry.place.0 == row) {
            cells.resize(entry.place.1 as usize, Cell::default());
            let text = self.grid.text[entry.text.clone()].into();
            cells.push(Cell { text, is_number: entry.is_number });
            self.at += 1;
        }
        Some(u64::from(row) + 1)
    }
}
