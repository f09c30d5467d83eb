//! A question that is being asked, and the code that can finish its answer.

use crate::algebra::Values;
use crate::arguments::Arguments;
use crate::session::{Session, Statement};
use crate::{Answer, Cell, Column, Error};
use oxrdf::Literal;
use spareval::QuerySolution;
use spargebra::term::GroundTerm;
use stepgraph_series::history::Time;

/// Stands for a missing bound in VALUES, where engines disagree about UNDEF and infinity.
pub(crate) const UNBOUNDED: f64 = 1e300;

pub(crate) trait Finisher: Sync {
    /// What is bound into the query beside the parameters.
    fn values(&self, _asking: &Asking<'_>) -> Result<Vec<Values>, Error> {
        Ok(Vec::new())
    }

    /// Adds the rows, with their cells in the order of the header's columns, and any notes.
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error>;
}

/// A question with its arguments looked up.
pub(crate) struct Asking<'a> {
    pub session: Session<'a>,
    pub arguments: Arguments<'a>,
    pub statement: &'a Statement,
    /// The name of the source that the parameter `source` stands for.
    pub source: Option<String>,
    /// About how the arguments were understood.
    pub notes: Vec<String>,
}

impl Asking<'_> {
    /// Runs the question's own query, with its parameters and `further` values.
    pub fn each(&self, further: Vec<Values>, take: impl FnMut(QuerySolution)) -> Result<(), Error> {
        self.session.each(self.statement, [self.arguments.values(), further].concat(), take)
    }

    /// Adds the query's rows to the answer as they are.
    pub fn copy_rows(&self, further: Vec<Values>, answer: &mut Answer) -> Result<(), Error> {
        self.each(further, |row| answer.rows.push(cells(&row, &answer.columns)))
    }

    pub fn rows(&self, further: Vec<Values>) -> Result<Vec<QuerySolution>, Error> {
        let mut rows = Vec::new();
        self.each(further, |row| rows.push(row))?;
        Ok(rows)
    }
}

pub(crate) fn cells(row: &QuerySolution, columns: &[Column]) -> Vec<Cell> {
    columns.iter().map(|column| Cell::of(row.get(column.name.as_str()), column.kind)).collect()
}

/// Open ends are the first and the last year that all engines read.
pub(crate) fn instant(time: Time) -> GroundTerm {
    let open = if time == Time::MIN { "0001-01-01T00:00:00Z" } else { "9999-12-31T00:00:00Z" };
    let text = time.timestamp().map_or(open.to_owned(), |time| time.to_string());
    Literal::new_typed_literal(text, oxrdf::vocab::xsd::DATE_TIME).into()
}

pub(crate) fn double(number: f64) -> GroundTerm {
    Literal::new_typed_literal(format!("{number:e}"), oxrdf::vocab::xsd::DOUBLE).into()
}
