//! Typed access to the rows that a query returns.

use crate::{Cell, ColumnKind, Error};
use jiff::Timestamp;
use oxrdf::{NamedNode, Term};
use spareval::{QueryResults, QuerySolution};

pub(crate) trait Row {
    fn cell(&self, variable: &str) -> Cell;
    fn iri(&self, variable: &str) -> Option<&NamedNode>;
    /// Empty if the variable is unbound.
    fn text(&self, variable: &str) -> &str;

    fn number(&self, variable: &str) -> Option<f64> {
        self.cell(variable).number()
    }

    fn time(&self, variable: &str) -> Option<Timestamp> {
        if let Cell::Time(time) = self.cell(variable) { Some(time) } else { None }
    }
}

impl Row for QuerySolution {
    fn cell(&self, variable: &str) -> Cell {
        Cell::of(self.get(variable), ColumnKind::Value)
    }

    fn iri(&self, variable: &str) -> Option<&NamedNode> {
        if let Term::NamedNode(node) = self.get(variable)? { Some(node) } else { None }
    }

    fn text(&self, variable: &str) -> &str {
        match self.get(variable) {
            Some(Term::Literal(literal)) => literal.value(),
            Some(Term::NamedNode(node)) => node.as_str(),
            _ => "",
        }
    }
}

pub(crate) fn read(
    results: QueryResults<'_>,
    take: &mut dyn FnMut(QuerySolution),
) -> Result<(), Error> {
    let QueryResults::Solutions(rows) = results else {
        return Err(Error::Usage("only a SELECT query has rows".into()));
    };
    for row in rows {
        take(row?);
    }
    Ok(())
}
