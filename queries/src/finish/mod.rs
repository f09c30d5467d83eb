//! What SPARQL cannot say: the work before and after the queries of some questions.

mod bom;
mod exceedances;
mod exposure;
mod latest;
mod levels;
mod limits;
mod locations_near;
mod material_properties;
mod materials_exposed;
mod observed;
mod rarer_side;
mod readings;
mod representations;
pub(crate) mod series;
mod units;
mod where_used;

pub(crate) use bom::Bom;
pub(crate) use exceedances::Exceedances;
pub(crate) use exposure::Exposure;
pub(crate) use locations_near::LocationsNear;
pub(crate) use material_properties::MaterialProperties;
pub(crate) use materials_exposed::MaterialsExposed;
pub(crate) use observed::Observed;
pub(crate) use rarer_side::FromRarerSide;
pub(crate) use readings::Readings;
pub(crate) use representations::DescribeLocation;
pub(crate) use where_used::WhereUsed;

use crate::algebra::Values;
use crate::arguments::Arguments;
use crate::order::natural;
use crate::session::{Session, Statement};
use crate::{Answer, Cell, Column, Error};
use oxrdf::Literal;
use spareval::QuerySolution;
use spargebra::term::GroundTerm;

/// Stands for a missing bound in VALUES, where engines disagree about UNDEF and infinity.
const UNBOUNDED: f64 = 1e300;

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

fn cells(row: &QuerySolution, columns: &[Column]) -> Vec<Cell> {
    columns.iter().map(|column| Cell::of(row.get(column.name.as_str()), column.kind)).collect()
}

fn double(number: f64) -> GroundTerm {
    Literal::new_typed_literal(format!("{number:e}"), oxrdf::vocab::xsd::DOUBLE).into()
}

/// A few examples for a note: `a, b, c and 2 more`.
fn some_of(names: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 5;
    let mut names: Vec<String> = names.into_iter().collect();
    names.sort_by(|one, other| natural(one, other));
    names.dedup();
    let more = names.len().saturating_sub(SHOWN);
    names.truncate(SHOWN);
    names.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
