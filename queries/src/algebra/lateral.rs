//! Makes oxigraph evaluate a built-in query from top to bottom.
//!
//! Its optimizer has no statistics, and would scan the store for a pattern with a constant or
//! inside a UNION. LATERAL joins leave it no choice: each pattern is a look-up, once for each row
//! of those before it. A subquery that follows other patterns is still evaluated only once.
//!
//! The rows are the same as long as no group filters on a variable that only its surroundings
//! bind, which holds for the built-in queries.

use super::select::projection;
use oxrdf::Variable;
use spargebra::Query;
use spargebra::algebra::GraphPattern;
use spargebra::term::{TermPattern, TriplePattern};
use std::mem::take;
use stepgraph_store::query::walk;

pub(crate) fn in_written_order(query: &mut Query) {
    walk::patterns(walk::root(query), &mut |pattern| *pattern = rewrite(take(pattern)));
}

/// The opposite, for a query that is bound to nothing: each pattern is read once and whole. The
/// optimizer looks nothing up in a REDUCED pattern.
pub(crate) fn with_hash_joins(query: &mut Query) {
    use GraphPattern as P;
    walk::patterns(walk::root(query), &mut |pattern| {
        if let P::Bgp { patterns } = pattern {
            let whole = |triple| P::Reduced { inner: P::Bgp { patterns: vec![triple] }.into() };
            let join = |left: P, right: P| P::Join { left: left.into(), right: right.into() };
            *pattern = take(patterns).into_iter().map(whole).reduce(join).unwrap_or_default();
        }
    });
}

fn rewrite(pattern: GraphPattern) -> GraphPattern {
    use GraphPattern as P;
    match pattern {
        P::Bgp { patterns } => {
            let single = |triple: TriplePattern| {
                let (subject, object) = (named(triple.subject), named(triple.object));
                P::Bgp { patterns: vec![TriplePattern { subject, object, ..triple }] }
            };
            patterns.into_iter().map(single).reduce(lateral).unwrap_or_default()
        }
        P::Path { subject, path, object } => {
            P::Path { subject: named(subject), path, object: named(object) }
        }
        P::Join { left, mut right } => match projection(&mut right) {
            // Without REDUCED, the optimizer would run `left` again for each row of the subquery.
            P::Project { .. } => P::Join { left: right, right: P::Reduced { inner: left }.into() },
            _ => lateral(*left, *right),
        },
        P::LeftJoin { left, right, expression } => {
            lateral(*left, P::LeftJoin { left: Box::default(), right, expression })
        }
        other => other,
    }
}

fn lateral(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Lateral { left: left.into(), right: right.into() }
}

/// The blank nodes that a path `a/b` is parsed into cannot be shared between groups.
fn named(term: TermPattern) -> TermPattern {
    match term {
        TermPattern::BlankNode(node) => Variable::new_unchecked(node.as_str()).into(),
        other => other,
    }
}
