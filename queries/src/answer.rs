//! The table that a question gives.

use crate::text::natural;
use jiff::{Timestamp, civil, tz::Offset};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};
use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt;
use stepgraph_ontology::iri;
use stepgraph_ontology::units::format_number;

/// The rows that answer a question. The order is stable, and only a tree has a row twice.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// What people read, then the IRIs.
    pub columns: Vec<Column>,
    /// A cell for each column.
    pub rows: Vec<Vec<Cell>>,
    /// What the reader should know of things that the rows leave out, a sentence each.
    pub notes: Vec<String>,
    /// The order of the rows has a meaning, and equal rows are no repeats.
    pub(crate) is_outline: bool,
}

/// One column of an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its heading.
    pub name: String,
    /// What its cells hold.
    pub kind: ColumnKind,
    /// What it means.
    pub description: String,
}

/// What the cells of a column hold, unless they are empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnKind {
    /// Text.
    Text,
    /// The name of the thing in the column `NAME_iri`; only one, if sources give it several.
    Name,
    /// A whole number.
    Integer,
    /// A number.
    Number,
    /// An instant.
    Time,
    /// An IRI.
    Iri,
    /// Anything, such as a reading that is a number or text.
    Value,
    /// A number of seconds, which a table shows as `3 h 20 min`.
    Duration,
}

/// One value of an answer.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    #[default]
    Empty,
    /// Text.
    Text(String),
    /// A whole number.
    Integer(i64),
    /// A finite number.
    Number(f64),
    /// An instant.
    Time(Timestamp),
    /// An IRI.
    Iri(String),
}

impl Column {
    /// A column with no description.
    pub fn new(name: &str, kind: ColumnKind) -> Self {
        Self { name: name.to_owned(), kind, description: String::new() }
    }
}

impl Answer {
    /// A table of any rows, for the writers.
    pub fn new(columns: Vec<Column>, rows: Vec<Vec<Cell>>) -> Self {
        Self { columns, rows, notes: Vec::new(), is_outline: false }
    }

    /// The IRI of what a cell shows: its own, or that in the column `NAME_iri` beside `NAME`.
    pub fn link(&self, row: usize, column: usize) -> Option<&str> {
        match self.rows.get(row)?.get(self.iri_column(column).unwrap_or(column))? {
            Cell::Iri(iri) => Some(iri),
            _ => None,
        }
    }

    /// The same table without the columns `NAME_iri`, which are too wide for a terminal.
    #[must_use]
    pub fn without_iris(mut self) -> Self {
        let keep: Vec<bool> = self.columns.iter().map(|it| !it.name.ends_with("_iri")).collect();
        if keep.contains(&true) {
            retain(&mut self.columns, &keep);
            self.rows.iter_mut().for_each(|row| retain(row, &keep));
        }
        self
    }

    fn iri_column(&self, column: usize) -> Option<usize> {
        let name = Some(self.columns.get(column)?.name.as_str());
        self.columns.iter().position(|other| other.name.strip_suffix("_iri") == name)
    }

    /// Gives each thing one name, so that two sources' names for it do not double a row.
    pub(crate) fn settle_names(&mut self) {
        for name in (0..self.columns.len()).filter(|&at| self.columns[at].kind == ColumnKind::Name)
        {
            let Some(thing) = self.iri_column(name) else { continue };
            let mut chosen = HashMap::<String, String>::new();
            for row in &self.rows {
                if let (Cell::Text(text), Cell::Iri(iri)) = (&row[name], &row[thing])
                    && chosen.get(iri).is_none_or(|other| rank(text, iri) < rank(other, iri))
                {
                    chosen.insert(iri.clone(), text.clone());
                }
            }
            for row in &mut self.rows {
                if let Cell::Iri(iri) = &row[thing]
                    && let Some(text) = chosen.get(iri)
                {
                    row[name] = Cell::Text(text.clone());
                }
            }
        }
    }

    /// Sorts by the `first` columns, then by all in turn, and drops repeated rows.
    pub(crate) fn sort(&mut self, first: &[usize]) {
        let keys: Vec<usize> = first.iter().copied().chain(0..self.columns.len()).collect();
        // Rows mostly come in runs that are in order, which a stable sort makes use of.
        self.rows.sort_by(|one, other| {
            let mut orders = keys.iter().map(|&at| one[at].compare(&other[at]));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        self.rows.dedup();
    }
}

/// Of the names that sources give the thing with an IRI, answers show that with the least rank.
///
/// A source that knows a thing only by its id gives that as its name; any other name is better.
pub fn rank<'a>(name: &'a str, thing: &str) -> (bool, bool, &'a str) {
    let is_key = thing.rsplit('/').next().is_some_and(|last| iri::key(last) == name);
    (name.is_empty(), is_key, name)
}

fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    items.retain(|_| keep.next() == Some(&true));
}

impl Cell {
    pub(crate) fn of(term: Option<&Term>, kind: ColumnKind) -> Self {
        match term {
            None => Self::Empty,
            Some(Term::NamedNode(node)) => node.into(),
            Some(Term::Literal(text)) if kind == ColumnKind::Iri => Self::Iri(text.value().into()),
            Some(Term::Literal(literal)) => {
                Self::typed(literal).unwrap_or_else(|| literal.value().into())
            }
            Some(other) => Self::Text(other.to_string()),
        }
    }

    fn typed(literal: &Literal) -> Option<Self> {
        let text = literal.value();
        match literal.datatype() {
            xsd::INTEGER | xsd::INT | xsd::LONG => text.parse().ok().map(Self::Integer),
            xsd::DOUBLE | xsd::FLOAT | xsd::DECIMAL => text.parse().ok().map(f64::into),
            xsd::DATE_TIME => parse_time(text).map(Self::Time),
            _ => None,
        }
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Text(one), Self::Text(other)) => natural(one, other),
            (Self::Iri(one), Self::Iri(other)) => one.cmp(other),
            (Self::Time(one), Self::Time(other)) => one.cmp(other),
            (Self::Integer(one), Self::Integer(other)) => one.cmp(other),
            (Self::Number(one), Self::Number(other)) => one.total_cmp(other),
            _ => self.group().cmp(&other.group()),
        }
    }

    fn group(&self) -> u8 {
        match self {
            Self::Empty => 0,
            Self::Integer(_) => 1,
            Self::Number(_) => 2,
            Self::Time(_) => 3,
            Self::Text(_) => 4,
            Self::Iri(_) => 5,
        }
    }

    pub(crate) fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(whole) => Some(whole as f64),
            Self::Number(number) => Some(number),
            _ => None,
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text.to_owned()) }
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        // Adding zero turns -0 into 0.
        if number.is_finite() { Self::Number(number + 0.0) } else { Self::Text(number.to_string()) }
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Integer(count.try_into().unwrap_or(i64::MAX))
    }
}

impl From<Timestamp> for Cell {
    fn from(time: Timestamp) -> Self {
        Self::Time(time)
    }
}

impl From<&NamedNode> for Cell {
    fn from(node: &NamedNode) -> Self {
        Self::Iri(node.as_str().to_owned())
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) | Self::Iri(text) => out.write_str(text),
            Self::Integer(whole) => write!(out, "{whole}"),
            Self::Number(number) => out.write_str(&format_number(*number)),
            Self::Time(time) => write!(out, "{time}"),
        }
    }
}

/// Reads an ISO 8601 time. Without a zone it is UTC, and a bare date is its midnight.
pub fn parse_time(text: &str) -> Option<Timestamp> {
    if let Ok(time) = text.parse() {
        return Some(time);
    }
    if text.contains('[') {
        return text.parse::<jiff::ZonedDateTime>().ok().map(|zoned| zoned.timestamp());
    }
    Offset::UTC.to_timestamp(text.parse::<civil::DateTime>().ok()?).ok()
}
