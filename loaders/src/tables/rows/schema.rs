//! All that decides how a row's cells are read.

use crate::tables::cells::Clock;
use crate::tables::choices::Decimal;
use crate::tables::layout::{Layout, Purpose};
use crate::tables::options::Options;
use crate::tables::report::{Column, Log};
use crate::tables::sheet::{Cell, Sheet};

/// How the cells of one column are to be read.
pub struct Conventions {
    pub decimal: Option<Decimal>,
    /// Nothing in the table speaks for either decimal mark.
    pub has_no_evidence: bool,
    pub clock: Clock,
    pub sample: Option<String>,
}

pub struct Schema<'a> {
    pub sheet: &'a Sheet<'a>,
    pub layout: &'a Layout,
    pub options: &'a Options,
    /// For each column, once the rows have been surveyed.
    pub conventions: Vec<Conventions>,
    /// The fields that have columns, and their places.
    places: Vec<(&'static str, usize)>,
}

impl<'a> Schema<'a> {
    pub fn new(sheet: &'a Sheet, layout: &'a Layout, options: &'a Options, log: &mut Log) -> Self {
        let mut places = Vec::new();
        for (place, column) in layout.columns.iter().enumerate() {
            let field =
                if let Purpose::Field(name, _) = column.purpose { Some(name) } else { None };
            places.extend(field.map(|name| (name, place)));
            let (header, meaning) = (column.label.clone(), field.map(Into::into));
            log.report.columns.push(Column { header, meaning });
        }
        Self { sheet, layout, options, conventions: Vec::new(), places }
    }

    pub fn has(&self, field: &str) -> bool {
        self.layout.has(field, self.options)
    }

    pub fn place_of(&self, field: &str) -> Option<usize> {
        self.places.iter().find(|(name, _)| *name == field).map(|(_, place)| *place)
    }

    /// A typical cell of a column: a number, if it has any.
    pub fn sample(&self, place: usize) -> Option<&str> {
        self.conventions[place].sample.as_deref()
    }

    /// Gives each row to `see`, but for the copies of the header in files that were joined.
    pub fn each_line<E>(
        &self,
        mut see: impl FnMut(u64, &[Cell<'_>]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut cursor, mut cells) = (self.sheet.rows(), Vec::new());
        let mut header: Vec<Vec<Cell<'_>>> = Vec::new();
        while let Some(number) = cursor.next(&mut cells) {
            if number > self.layout.last_header_row && !header.contains(&cells) {
                see(number, &cells)?;
            } else if (self.layout.header_row..=self.layout.last_header_row).contains(&number) {
                header.push(cells.clone());
            }
        }
        Ok(())
    }

    pub fn is_missing(&self, text: &str) -> bool {
        text.chars().all(|character| matches!(character, '-' | '–' | '—'))
            || self.options.missing.iter().any(|mark| mark.eq_ignore_ascii_case(text))
    }
}
