//! Puts terms into a parsed query as VALUES.

use oxrdf::Variable;
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::GroundTerm;
use std::mem::take;
use stepgraph_store::query::walk;

/// The content of one VALUES block.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    pub variables: Vec<Variable>,
    pub rows: Vec<Vec<Option<GroundTerm>>>,
}

impl Values {
    pub fn table(variables: &[&str], rows: Vec<Vec<Option<GroundTerm>>>) -> Self {
        Self { variables: variables.iter().copied().map(Variable::new_unchecked).collect(), rows }
    }

    pub fn list(variable: &str, terms: impl IntoIterator<Item = impl Into<GroundTerm>>) -> Self {
        Self::table(&[variable], terms.into_iter().map(|term| vec![Some(term.into())]).collect())
    }

    pub fn one(variable: &str, term: impl Into<GroundTerm>) -> Self {
        Self::list(variable, [term])
    }

    /// The same variables with one row of UNDEF, which binds nothing.
    pub fn blank(&self) -> Self {
        Self { variables: self.variables.clone(), rows: vec![vec![None; self.variables.len()]] }
    }

    pub fn pattern(&self) -> GraphPattern {
        GraphPattern::Values { variables: self.variables.clone(), bindings: self.rows.clone() }
    }
}

/// Fills each block of only UNDEF that has the same variables; where there is none, the values
/// come first in the WHERE clause and in each subquery that uses them.
pub(crate) fn bind(query: &Query, all: &[Values]) -> Query {
    let mut query = query.clone();
    let root = walk::root(&mut query);
    for values in all {
        let mut filled = false;
        walk::patterns(root, &mut |pattern| {
            if blank_variables(pattern) == Some(&values.variables) {
                (*pattern, filled) = (values.pattern(), true);
            }
        });
        if !filled {
            walk::patterns(root, &mut |pattern| {
                let GraphPattern::Project { inner, variables } = pattern else { return };
                let text = inner.to_string();
                let used = |it: &Variable| variables.contains(it) || mentions(&text, it.as_str());
                if values.variables.iter().all(used) {
                    put_first(inner, values);
                }
            });
        }
    }
    query
}

/// Takes out the blocks that were not filled, and the filters `!BOUND(?blank) || …` that then
/// always hold. Not every engine copes with UNDEF.
pub(crate) fn drop_blanks(query: &mut Query) {
    let mut blanks = Vec::new();
    walk::patterns(walk::root(query), &mut |pattern| match pattern {
        GraphPattern::Join { left, right } if **left == GraphPattern::default() => {
            *pattern = take(right);
        }
        GraphPattern::Join { left, right } if **right == GraphPattern::default() => {
            *pattern = take(left);
        }
        GraphPattern::Filter { expr, inner } => match still_needed(expr.clone(), &blanks) {
            Some(needed) => *expr = needed,
            None => *pattern = take(inner),
        },
        _ => {
            if let Some(variables) = blank_variables(pattern) {
                blanks.extend_from_slice(variables);
                *pattern = GraphPattern::default();
            }
        }
    });
}

fn still_needed(test: Expression, blanks: &[Variable]) -> Option<Expression> {
    let needed = |part: Box<Expression>| still_needed(*part, blanks);
    match test {
        Expression::And(left, right) => {
            let parts = needed(left).into_iter().chain(needed(right));
            parts.reduce(|left, right| Expression::And(left.into(), right.into()))
        }
        Expression::Or(left, right) => {
            Some(Expression::Or(needed(left)?.into(), needed(right)?.into()))
        }
        Expression::Not(inner) if matches!(&*inner, Expression::Bound(it) if blanks.contains(it)) => {
            None
        }
        other => Some(other),
    }
}

fn blank_variables(pattern: &GraphPattern) -> Option<&Vec<Variable>> {
    let GraphPattern::Values { variables, bindings } = pattern else { return None };
    (bindings.len() == 1 && bindings[0].iter().all(Option::is_none)).then_some(variables)
}

/// Where the author would have written it: before all that FILTER, BIND and OPTIONAL look back on.
fn put_first(pattern: &mut GraphPattern, values: &Values) {
    use GraphPattern as P;
    match pattern {
        P::Filter { inner, .. }
        | P::Extend { inner, .. }
        | P::OrderBy { inner, .. }
        | P::Group { inner, .. } => put_first(inner, values),
        P::Join { left, .. } | P::LeftJoin { left, .. } | P::Minus { left, .. } => {
            put_first(left, values);
        }
        _ => *pattern = P::Join { left: values.pattern().into(), right: take(pattern).into() },
    }
}

/// Whether the text of a query has `?variable` or `$variable` in it.
pub(crate) fn mentions(query: &str, variable: &str) -> bool {
    let ends_name = |letter: char| !letter.is_alphanumeric() && letter != '_';
    query.split(['?', '$']).skip(1).any(|rest| rest.split(ends_name).next() == Some(variable))
}
