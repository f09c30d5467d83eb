//! The count that shows an answer to be whole.
//!
//! Some servers stop at a time limit or a number of rows and send what they have, well-formed and
//! with no sign of it. So the server is also asked how many rows there are. That is a query of its
//! own, since a UNION with the count would lose the order of the rows.

use crate::query::walk;
use oxrdf::Variable;
use spargebra::algebra::{AggregateExpression, Expression, Function, GraphPattern};
use std::mem::take;

/// How to learn the number of rows that a query has.
pub(super) struct Count {
    /// Selects the number before OFFSET and LIMIT.
    pub pattern: GraphPattern,
    offset: usize,
    limit: Option<usize>,
}

impl Count {
    /// `None` if the query may have another number of rows each time.
    pub fn of(pattern: &GraphPattern) -> Option<Self> {
        let (mut rows, offset, limit) = match pattern.clone() {
            GraphPattern::Slice { inner, start, length } => (*inner, start, length),
            whole => (whole, 0, None),
        };
        drop_order(&mut rows);
        if may_vary(&mut rows) {
            return None;
        }
        let count = Variable::new_unchecked("stepgraph_count");
        let aggregates =
            vec![(count.clone(), AggregateExpression::CountSolutions { distinct: false })];
        let group = GraphPattern::Group { inner: rows.into(), variables: Vec::new(), aggregates };
        let pattern = GraphPattern::Project { inner: group.into(), variables: vec![count] };
        Some(Self { pattern, offset, limit })
    }

    /// Whether so many rows are all that LIMIT allows, so that there is no need to ask.
    pub fn is_reached(&self, rows: usize) -> bool {
        self.limit == Some(rows)
    }

    /// The number of rows, given the server's answer to [`pattern`](Self::pattern).
    pub fn expected(&self, counted: usize) -> usize {
        counted.saturating_sub(self.offset).min(self.limit.unwrap_or(usize::MAX))
    }
}

fn drop_order(pattern: &mut GraphPattern) {
    match pattern {
        GraphPattern::Distinct { inner } | GraphPattern::Project { inner, .. } => drop_order(inner),
        GraphPattern::OrderBy { inner, .. } => *pattern = take(inner),
        _ => {}
    }
}

fn may_vary(pattern: &mut GraphPattern) -> bool {
    use Function::{Now, Rand, StrUuid, Uuid};
    let mut varies = false;
    walk::patterns(pattern, &mut |part| {
        varies |= matches!(part, GraphPattern::Reduced { .. });
        for expression in walk::own_expressions(part) {
            walk::expressions(expression, &mut |it| {
                varies |= matches!(it, Expression::FunctionCall(Now | Rand | StrUuid | Uuid, _));
            });
        }
    });
    varies
}
