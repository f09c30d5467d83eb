//! SELECT over the SPARQL 1.1 Protocol: every row, exactly as it is stored, or an error.

use super::connection::{Connection, Response};
use super::count::Count;
use super::protocol::{self, row_cap};
use super::virtuoso;
use crate::query::to_text;
use crate::query::walk::variables;
use crate::{CancellationToken, Error};
use oxrdf::{Term, Variable};
use spareval::{ExpressionTerm, QueryEvaluationError};
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, OrderExpression, QueryDataset};
use std::iter;
use std::sync::Arc;

pub(super) type Row = Vec<Option<Term>>;
pub(super) type Rows = Box<dyn Iterator<Item = Result<Row, Error>>>;

/// One SELECT query, whose pattern ends in a projection.
#[derive(Clone)]
pub(super) struct Select {
    pub connection: Arc<Connection>,
    pub is_virtuoso: bool,
    pub dataset: Option<QueryDataset>,
    pub pattern: GraphPattern,
    pub base_iri: Option<String>,
    pub cancel: CancellationToken,
}

impl Select {
    pub fn variables(&self) -> Vec<Variable> {
        variables(&self.pattern)
    }

    /// The rows, which end in an error unless they are as many as the server counts.
    pub fn counted_rows(self) -> Result<Rows, Error> {
        let (mut count, mut received) = (Count::of(&self.pattern), 0);
        let mut rows = self.clone().rows()?;
        Ok(Box::new(protocol::until_failure(iter::from_fn(move || {
            let Some(row) = rows.next() else {
                return self.compare(&count.take()?, received).err().map(Err);
            };
            received += 1;
            Some(row)
        }))))
    }

    fn compare(&self, count: &Count, received: usize) -> Result<(), Error> {
        if count.is_reached(received) {
            return Ok(());
        }
        let mut pattern = count.pattern.clone();
        if self.is_virtuoso {
            pattern = virtuoso::with_outer_slices(pattern);
        }
        let counting = Self { pattern, is_virtuoso: false, ..self.clone() };
        let answer = counting.parse(counting.send(counting.pattern.clone(), None)?)?;
        let counted = match &answer.collect::<Result<Vec<_>, _>>()?.concat()[..] {
            [Some(Term::Literal(number))] => number.value().parse().ok(),
            _ => None,
        };
        let doubt = match counted.map(|counted| count.expected(counted)) {
            Some(expected) if expected == received => return Ok(()),
            Some(expected) => format!("it sent {received} rows, and counts {expected}"),
            None => format!("it sent {received} rows, and did not finish counting them"),
        };
        Err(self.connection.failure(format!(
            "may have cut the answer short: {doubt}; raise its limits on a query's time and rows"
        )))
    }

    /// The rows that the server sends, in pages if it says that it caps them.
    pub fn rows(self) -> Result<Rows, Error> {
        let response = self.send(self.pattern.clone(), None)?;
        match row_cap(&response) {
            None => self.parse(response),
            Some(cap) => Ok(self.pages(cap)),
        }
    }

    /// `None` if the server says that it caps them.
    pub fn rows_at_once(self) -> Result<Option<Rows>, Error> {
        let response = self.send(self.pattern.clone(), None)?;
        row_cap(&response).is_none().then(|| self.parse(response)).transpose()
    }

    /// Asks for the rows again, in a total order, a page at a time.
    fn pages(self, cap: usize) -> Rows {
        let ordered = totally_ordered(self.pattern.clone(), &self.variables());
        let mut next = Some(0);
        let pages =
            iter::from_fn(move || {
                let start = next.take()?;
                let page = self.send(ordered.clone(), Some((start, cap))).and_then(|response| {
                    if row_cap(&response).is_some_and(|lower| lower < cap) {
                        return Err(self.connection.failure("cut the answer short"));
                    }
                    self.parse(response)?.collect::<Result<Vec<Row>, Error>>()
                });
                next = page.as_ref().is_ok_and(|rows| rows.len() == cap).then_some(start + cap);
                Some(page.map_or_else(
                    |error| vec![Err(error)],
                    |rows| rows.into_iter().map(Ok).collect(),
                ))
            });
        Box::new(pages.flatten())
    }

    fn send(
        &self,
        mut pattern: GraphPattern,
        page: Option<(usize, usize)>,
    ) -> Result<Response, Error> {
        if self.is_virtuoso {
            pattern = virtuoso::with_exact_doubles(virtuoso::with_outer_slices(pattern));
        } else if page.is_some() {
            pattern =
                GraphPattern::Project { variables: self.variables(), inner: Box::new(pattern) };
        }
        if let Some((start, length)) = page {
            pattern = GraphPattern::Slice { inner: Box::new(pattern), start, length: Some(length) };
        }
        let text =
            to_text(&Query::Select { dataset: self.dataset.clone(), pattern, base_iri: None });
        let base = self.base_iri.iter().map(|base| format!("BASE <{base}>\n")).collect::<String>();
        protocol::post(&self.connection, &(base + &text), &self.cancel)
    }

    fn parse(&self, response: Response) -> Result<Rows, Error> {
        let (variables, cancel) = (self.variables(), self.cancel.clone());
        let repair = self.is_virtuoso.then(|| virtuoso::Repair::new(self.pattern.clone()));
        let mut columns = variables.clone();
        columns
            .extend(repair.iter().flat_map(|_| (0..variables.len()).map(virtuoso::digits_column)));
        let solutions = protocol::solutions(&self.connection, response, columns)?;
        Ok(Box::new(solutions.map(move |solution| {
            if cancel.is_cancelled() {
                return Err(QueryEvaluationError::Cancelled.into());
            }
            let solution = solution?;
            let cell = |(place, variable): (usize, &Variable)| {
                let term = match &repair {
                    Some(repair) => repair.term(&solution, place, variable)?,
                    None => solution.get(variable)?.clone(),
                };
                // Servers spell numbers and times in their own ways.
                Some(ExpressionTerm::from(term).into())
            };
            Ok(variables.iter().enumerate().map(cell).collect())
        })))
    }
}

/// Adds every column to the query's own order.
fn totally_ordered(pattern: GraphPattern, columns: &[Variable]) -> GraphPattern {
    use GraphPattern as P;
    let within = |inner: Box<P>| Box::new(totally_ordered(*inner, columns));
    match pattern {
        P::Slice { inner, start, length } => P::Slice { inner: within(inner), start, length },
        P::Distinct { inner } | P::Reduced { inner } => P::Distinct { inner: within(inner) },
        P::Project { inner, variables } => {
            let (inner, mut expression) = match *inner {
                P::OrderBy { inner, expression } => (inner, expression),
                _ => (inner, Vec::new()),
            };
            expression.extend(
                columns.iter().cloned().map(Expression::Variable).map(OrderExpression::Asc),
            );
            P::Project { inner: Box::new(P::OrderBy { inner, expression }), variables }
        }
        other => totally_ordered(
            P::Project { inner: Box::new(other), variables: columns.into() },
            columns,
        ),
    }
}
