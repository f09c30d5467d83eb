//! The SELECT clause of a parsed query, with its order, its limit and its subqueries.

use super::bind::Values;
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, OrderExpression};
use std::mem::{replace, take};
use stepgraph_store::query::walk;

/// The SELECT clause under DISTINCT and LIMIT.
pub(super) fn projection(pattern: &mut GraphPattern) -> &mut GraphPattern {
    match pattern {
        GraphPattern::Slice { inner, .. }
        | GraphPattern::Distinct { inner }
        | GraphPattern::Reduced { inner } => projection(inner),
        _ => pattern,
    }
}

/// The names of the variables that a query selects, if it is a SELECT.
pub(crate) fn selected(query: &mut Query) -> Option<Vec<String>> {
    let Query::Select { pattern, .. } = query else { return None };
    let GraphPattern::Project { variables, .. } = projection(pattern) else { return None };
    Some(variables.iter().map(|variable| variable.as_str().to_owned()).collect())
}

/// Adds all selected variables to ORDER BY, and tells whether there is one.
pub(crate) fn break_ties(query: &mut Query) -> bool {
    if let GraphPattern::Project { inner, variables } = projection(walk::root(query))
        && let GraphPattern::OrderBy { expression, .. } = &mut **inner
    {
        let keys = variables.iter().cloned().map(Expression::Variable);
        expression.extend(keys.map(OrderExpression::Asc));
        return true;
    }
    false
}

pub(crate) fn limit(query: &mut Query, rows: usize) {
    let root = walk::root(query);
    *root = GraphPattern::Slice { inner: take(root).into(), start: 0, length: Some(rows) };
}

pub(crate) fn drop_order(query: &mut Query) {
    walk::patterns(walk::root(query), &mut |pattern| {
        if let GraphPattern::OrderBy { inner, .. } = pattern {
            *pattern = take(inner);
        }
    });
}

pub(crate) fn has_path(query: &mut Query) -> bool {
    let mut found = false;
    walk::patterns(walk::root(query), &mut |pattern| {
        found |= matches!(pattern, GraphPattern::Path { .. });
    });
    found
}

/// Takes out the first SELECT DISTINCT inside a query, and leaves a blank VALUES block for its rows.
pub(crate) fn cut_out_subquery(query: &mut Query) -> Option<(Query, Values)> {
    let (dataset, mut cut) = (query.dataset().cloned(), None);
    let GraphPattern::Project { inner, .. } = projection(walk::root(query)) else { return None };
    walk::patterns(inner, &mut |pattern| {
        if cut.is_none()
            && let GraphPattern::Distinct { inner } = pattern
            && let GraphPattern::Project { variables, .. } = &**inner
        {
            let values = Values { variables: variables.clone(), rows: Vec::new() };
            let pattern = replace(pattern, values.blank().pattern());
            cut =
                Some((Query::Select { dataset: dataset.clone(), pattern, base_iri: None }, values));
        }
    });
    cut
}
