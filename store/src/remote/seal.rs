//! The triple that a push adds to each graph, last, to say which edition the graph holds.
//!
//! A graph that is deleted or emptied loses its seal, and one that comes back from a backup has
//! another. A graph that is added to keeps its earlier seals, so they sort by the order of the pushes.

use super::manifest::STATE;
use crate::query::walk;
use oxrdf::{Literal, NamedNode, Triple};
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use std::mem::take;

/// The seal of an edition, as sent under a revision of the manifest with this name.
pub(super) fn triple(manifest: &str, revision: u64, edition: &str) -> Triple {
    let text = Literal::from(format!("{revision:020} {edition}"));
    Triple::new(NamedNode::new_unchecked(manifest), STATE, text)
}

/// The edition in the text of a seal.
pub(super) fn edition(seal: &str) -> Option<&str> {
    Some(seal.split_once(' ')?.1)
}

/// Keeps seals out of a query's answer, as they are not the store's data.
pub(super) fn hide(pattern: &mut GraphPattern, manifest: &str) {
    walk::patterns(pattern, &mut |part| match part {
        GraphPattern::Bgp { patterns } => {
            if let Some(expr) =
                patterns.iter().filter_map(|it| is_no_seal(it, manifest)).reduce(both)
            {
                *part = GraphPattern::Filter { expr, inner: take(part).into() };
            }
        }
        GraphPattern::Path { path, .. } => hide_from_path(path),
        _ => {}
    });
}

/// The condition for a pattern that could match a seal.
fn is_no_seal(triple: &TriplePattern, manifest: &str) -> Option<Expression> {
    let NamedNodePattern::Variable(predicate) = &triple.predicate else { return None };
    let (variable, of_seal) = match (&triple.subject, &triple.object) {
        (TermPattern::NamedNode(_), _) | (_, TermPattern::NamedNode(_)) => return None,
        (TermPattern::Variable(subject), _) => (subject, NamedNode::new_unchecked(manifest)),
        _ => (predicate, STATE.into()),
    };
    let is_seal = Expression::Equal(Box::new(variable.clone().into()), Box::new(of_seal.into()));
    Some(Expression::Not(is_seal.into()))
}

fn both(left: Expression, right: Expression) -> Expression {
    Expression::And(left.into(), right.into())
}

fn hide_from_path(path: &mut PropertyPathExpression) {
    use PropertyPathExpression as P;
    match path {
        P::NamedNode(_) => {}
        P::NegatedPropertySet(excluded) => excluded.push(STATE.into()),
        P::Reverse(inner) | P::ZeroOrMore(inner) | P::OneOrMore(inner) | P::ZeroOrOne(inner) => {
            hide_from_path(inner);
        }
        P::Sequence(left, right) | P::Alternative(left, right) => {
            hide_from_path(left);
            hide_from_path(right);
        }
    }
}
