//! All that decides how a row's cells are read.

use crate::tables::cells::{Clock, DecimalMarks, Number};
use crate::tables::choices::Decimal;
use crate::tables::layout::{self, Layout, Purpose};
use crate::tables::options::Options;
use crate::tables::report::Column;

/// How the cells of one column are to be read.
pub struct Conventions {
    /// The decimal mark of numbers such as 1,234, which do not show it themselves.
    pub decimal: Option<Decimal>,
    /// The marks that its own numbers have shown.
    pub marks: DecimalMarks,
    pub clock: Clock,
    pub digits: Option<Digits>,
    /// A typical cell: a number, if it has any.
    pub sample: Option<String>,
    pub has_number: bool,
}

/// A way to write times in digits alone, which shows only in a whole column.
#[derive(Clone, Copy, PartialEq)]
pub enum Digits {
    /// `930` or `0930`.
    TimeOfDay,
    /// `2024030410`.
    DateAndHour,
}

pub struct Schema<'a> {
    pub layout: &'a Layout,
    pub options: &'a Options,
    pub delimiter: Option<u8>,
    /// For each column, once the rows have been surveyed.
    pub conventions: Vec<Conventions>,
    /// The marks that the table's measured numbers have shown.
    pub marks: DecimalMarks,
    /// The survey has seen all rows.
    pub is_surveyed: bool,
    /// The fields that have columns, and their places.
    places: Vec<(&'static str, usize)>,
    missing_texts: Vec<&'a str>,
    missing_numbers: Vec<f64>,
}

impl<'a> Schema<'a> {
    pub fn new(layout: &'a Layout, options: &'a Options, delimiter: Option<u8>) -> Self {
        let place = |(place, column): (usize, &layout::Column)| match column.purpose {
            Purpose::Field(name, _) => Some((name, place)),
            _ => None,
        };
        let is_measured = |mark: &&String| options.measured.contains(mark);
        let makers = layout.maker.missing.iter().filter(|mark| !is_measured(mark));
        let missing_texts: Vec<_> =
            options.missing.iter().chain(makers).map(String::as_str).collect();
        Self {
            layout,
            options,
            delimiter,
            conventions: Vec::new(),
            marks: DecimalMarks::default(),
            is_surveyed: false,
            places: layout.columns.iter().enumerate().filter_map(place).collect(),
            missing_numbers: missing_texts
                .iter()
                .filter_map(|it| Number::short(it)?.certain())
                .collect(),
            missing_texts,
        }
    }

    /// The columns, as the report lists them.
    pub fn columns(&self) -> Vec<Column> {
        let columns = self.layout.columns.iter().map(|it| Column {
            header: it.label.clone(),
            meaning: if let Purpose::Field(name, _) = it.purpose {
                Some(name.into())
            } else {
                None
            },
        });
        columns.collect()
    }

    pub fn has(&self, field: &str) -> bool {
        self.place_of(field).is_some() || self.options.defaults.contains_key(field)
    }

    pub fn place_of(&self, field: &str) -> Option<usize> {
        self.places.iter().find(|(name, _)| *name == field).map(|(_, place)| *place)
    }

    /// A typical cell of a column: a number, if it has any.
    pub fn sample(&self, place: usize) -> Option<&str> {
        self.conventions[place].sample.as_deref()
    }

    /// Whether a cell only marks the lack of a value.
    #[inline]
    pub fn is_missing(&self, text: &str) -> bool {
        text.chars().all(|character| matches!(character, '-' | '–' | '—'))
            || self.missing_texts.iter().any(|mark| mark.eq_ignore_ascii_case(text))
    }

    /// The mark -9999 also stands for -9999.0.
    #[inline]
    pub fn is_missing_number(&self, number: f64) -> bool {
        self.missing_numbers.contains(&number)
    }

    /// Semicolons are what spreadsheets write where the comma is the decimal mark.
    #[inline]
    pub fn customary_decimal(&self) -> Decimal {
        if self.delimiter == Some(b';') { Decimal::Comma } else { Decimal::Point }
    }

    /// Whether a number's decimal mark could have changed the survey's result, had it been seen.
    #[inline]
    pub fn is_surprised_by(&self, mark: Decimal, place: usize) -> bool {
        let expected =
            if self.marks.is_empty() { Some(self.customary_decimal()) } else { self.marks.only() };
        !(self.conventions[place].marks.has(mark)
            || expected == Some(mark)
            || self.options.decimal.is_some())
    }
}
