//! SELECT over the SPARQL 1.1 Protocol: every row, exactly as it is stored, or an error.

use super::connection::{Connection, Request, Response, header_text};
use super::virtuoso;
use crate::query::to_text;
use crate::{CancellationToken, Error};
use oxrdf::{Term, Variable};
use sparesults::{QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput};
use spareval::{ExpressionTerm, QueryEvaluationError, QuerySolution};
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, OrderExpression, QueryDataset};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{iter, thread};
use ureq::http::Method;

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

    pub fn rows(self) -> Result<Rows, Error> {
        let response = self.send(self.pattern.clone(), None)?;
        match row_cap(&response) {
            None => self.parse(response),
            Some(cap) => Ok(self.pages(cap)),
        }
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
            pattern = virtuoso::with_exact_doubles(pattern);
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
        post(&self.connection, &(base + &text), &self.cancel)
    }

    fn parse(&self, response: Response) -> Result<Rows, Error> {
        let (variables, cancel) = (self.variables(), self.cancel.clone());
        let repair = self.is_virtuoso.then(|| virtuoso::Repair::new(self.pattern.clone()));
        Ok(Box::new(solutions(&self.connection, response)?.map(move |solution| {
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

pub(super) fn variables(pattern: &GraphPattern) -> Vec<Variable> {
    let mut variables = Vec::new();
    pattern.on_in_scope_variable(|variable| {
        if !variables.contains(variable) {
            variables.push(variable.clone());
        }
    });
    variables
}

/// Sends a query from another thread, so that a cancelled one need not be waited for.
pub(super) fn post(
    connection: &Arc<Connection>,
    text: &str,
    cancel: &CancellationToken,
) -> Result<Response, Error> {
    let form = form_urlencoded::Serializer::new(String::new()).append_pair("query", text).finish();
    let ((sender, receiver), shared) = (mpsc::channel(), Arc::clone(connection));
    thread::spawn(move || {
        let accept = "application/sparql-results+json, application/sparql-results+xml;q=0.9";
        let body = Some(("application/x-www-form-urlencoded", form.as_bytes()));
        let _ =
            sender.send(shared.send(&Request { method: Method::POST, graph: None, accept, body }));
    });
    let response = loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            _ if cancel.is_cancelled() => return Err(QueryEvaluationError::Cancelled.into()),
            Ok(response) => break response?,
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                return Err(connection.failure("gave no answer"));
            }
        }
    };
    // Virtuoso answers with what it has when its time is up, and says so only here.
    if header_text(&response, "x-sql-state").is_some_and(|state| state != "00000")
        || response.status() == 206
    {
        let reason = header_text(&response, "x-sql-message").unwrap_or("partial content");
        return Err(connection.failure(format!("cut the answer short: {reason}")));
    }
    Ok(response)
}

pub(super) fn solutions(
    connection: &Arc<Connection>,
    response: Response,
) -> Result<impl Iterator<Item = Result<QuerySolution, Error>> + use<>, Error> {
    let not_an_endpoint =
        || connection.failure("does not answer with SPARQL results; is it the query address?");
    let format =
        header_text(&response, "content-type").and_then(QueryResultsFormat::from_media_type);
    // In CSV and TSV, an answer that breaks off looks whole.
    let format = format
        .filter(|format| matches!(format, QueryResultsFormat::Json | QueryResultsFormat::Xml));
    let parser = QueryResultsParser::from_format(format.ok_or_else(not_an_endpoint)?);
    let shared = Arc::clone(connection);
    let broken =
        move |error| shared.failure(format!("sent an answer that is broken or cut short: {error}"));
    match parser.for_reader(response.into_body().into_reader()).map_err(&broken)? {
        ReaderQueryResultsParserOutput::Solutions(rows) => {
            Ok(rows.map(move |row| row.map_err(&broken)))
        }
        ReaderQueryResultsParserOutput::Boolean(_) => Err(not_an_endpoint()),
    }
}

/// The number of rows that the server stopped at, if it did.
fn row_cap(response: &Response) -> Option<usize> {
    header_text(response, "x-sparql-maxrows").map(|cap| cap.parse().unwrap_or(1).max(1))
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
