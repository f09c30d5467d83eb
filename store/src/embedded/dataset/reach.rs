//! Whether a query can match a reading's triple at all.
//!
//! One that cannot goes straight to oxigraph, which joins on its own encoded terms and so
//! need not decode them. In doubt, the answer is yes.

use super::node::Link;
use crate::query::walk;
use oxrdf::NamedNode;
use rustc_hash::FxHashSet;
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern, TriplePattern};
use stepgraph_series::Namer;
use stepgraph_series::triples::{OBSERVATION, Predicate};

/// Variables and blank nodes that are certainly bound, and not to a reading.
type Known = FxHashSet<TermPattern>;

/// `may_be_log` tells the IRIs that have readings as objects.
pub(super) fn may_match(query: &mut Query, may_be_log: &dyn Fn(&str) -> bool) -> bool {
    matches!(query, Query::Describe { .. })
        || Search { may_be_log }.pattern(walk::root(query), &Known::default())
}

struct Search<'a> {
    may_be_log: &'a dyn Fn(&str) -> bool,
}

impl Search<'_> {
    /// A solution that binds one of `outer` to a reading is dropped later, and so does not count.
    fn pattern(&self, pattern: &mut GraphPattern, outer: &Known) -> bool {
        use GraphPattern as P;
        let own = known(pattern);
        let both = &own | outer;
        let mut exists = false;
        // EXISTS sees the variables of the pattern that it is evaluated on.
        let seen = walk::children(pattern).first().map(|it| known(it)).unwrap_or_default();
        for expression in walk::own_expressions(pattern) {
            walk::expressions(expression, &mut |expression| {
                exists |=
                    matches!(expression, Expression::Exists(_)) && self.exists(expression, &seen);
            });
        }
        exists
            || match pattern {
                P::Bgp { patterns } => patterns.iter().any(|triple| self.triple(triple, &both)),
                P::Path { subject, path, object } => {
                    let is_free = |end| may_be_reading(end, &both);
                    has_link(path) || (may_be_empty(path) && is_free(subject) && is_free(object))
                }
                // Readings are in the default graph alone.
                P::Graph { .. } => false,
                P::LeftJoin { left, right, .. } | P::Minus { left, right } => {
                    self.pattern(left, &both) || self.pattern(right, &seen)
                }
                P::Project { inner, variables } => {
                    let projected = variables.iter().cloned().map(TermPattern::from).collect();
                    self.pattern(inner, &(&both & &projected))
                }
                P::Slice { inner, .. } | P::Group { inner, .. } => {
                    self.pattern(inner, &Known::default())
                }
                P::Lateral { left, right } => {
                    self.pattern(left, outer) || self.pattern(right, &both)
                }
                _ => walk::children(pattern).into_iter().any(|child| self.pattern(child, &both)),
            }
    }

    fn exists(&self, expression: &mut Expression, seen: &Known) -> bool {
        let Expression::Exists(inner) = expression else { return false };
        self.pattern(inner, seen)
    }

    fn triple(
        &self,
        TriplePattern { subject, predicate, object }: &TriplePattern,
        known: &Known,
    ) -> bool {
        let is_subject = may_be_reading(subject, known);
        let is_object = may_be_reading(object, known)
            && !matches!(subject, TermPattern::NamedNode(iri) if !(self.may_be_log)(iri.as_str()));
        let NamedNodePattern::NamedNode(predicate) = predicate else {
            return is_subject || is_object;
        };
        match Link::of(predicate.as_str()) {
            None => false,
            Some(Link::ToReading) => is_object,
            Some(Link::From(predicate)) => is_subject && !is_other_class(predicate, object),
        }
    }
}

fn is_other_class(predicate: Predicate, object: &TermPattern) -> bool {
    predicate == Predicate::Type
        && matches!(object, TermPattern::NamedNode(it) if *it != OBSERVATION)
}

fn looks_like_reading(iri: &NamedNode) -> bool {
    Namer::split(iri.as_str()).is_some()
}

fn may_be_reading(term: &TermPattern, known: &Known) -> bool {
    match term {
        TermPattern::NamedNode(iri) => looks_like_reading(iri),
        TermPattern::Literal(_) => false,
        _ => !known.contains(term),
    }
}

fn has_link(path: &PropertyPathExpression) -> bool {
    use PropertyPathExpression as P;
    match path {
        P::NamedNode(iri) => Link::of(iri.as_str()).is_some(),
        P::NegatedPropertySet(_) => true,
        P::Reverse(it) | P::ZeroOrMore(it) | P::OneOrMore(it) | P::ZeroOrOne(it) => has_link(it),
        P::Sequence(one, other) | P::Alternative(one, other) => has_link(one) || has_link(other),
    }
}

/// A path of no steps matches every node of the graph.
fn may_be_empty(path: &PropertyPathExpression) -> bool {
    use PropertyPathExpression as P;
    match path {
        P::NamedNode(_) | P::NegatedPropertySet(_) => false,
        P::ZeroOrMore(_) | P::ZeroOrOne(_) => true,
        P::Reverse(it) | P::OneOrMore(it) => may_be_empty(it),
        P::Sequence(one, other) => may_be_empty(one) && may_be_empty(other),
        P::Alternative(one, other) => may_be_empty(one) || may_be_empty(other),
    }
}

fn known(pattern: &GraphPattern) -> Known {
    use GraphPattern as P;
    match pattern {
        P::Bgp { patterns } => patterns.iter().flat_map(known_of_triple).cloned().collect(),
        P::Path { subject, path, object } if !has_link(path) && !may_be_empty(path) => {
            [subject.clone(), object.clone()].into_iter().collect()
        }
        P::Values { variables, bindings } => {
            let is_other = |term: &Option<GroundTerm>| match term {
                Some(GroundTerm::NamedNode(iri)) => !looks_like_reading(iri),
                other => other.is_some(),
            };
            let columns = variables.iter().enumerate();
            let known = columns.filter(|(at, _)| bindings.iter().all(|row| is_other(&row[*at])));
            known.map(|(_, variable)| variable.clone().into()).collect()
        }
        P::Join { left, right } | P::Lateral { left, right } => &known(left) | &known(right),
        P::Union { left, right } => &known(left) & &known(right),
        P::LeftJoin { left: inner, .. }
        | P::Minus { left: inner, .. }
        | P::Filter { inner, .. }
        | P::Graph { inner, .. }
        | P::Extend { inner, .. }
        | P::OrderBy { inner, .. }
        | P::Distinct { inner }
        | P::Reduced { inner }
        | P::Slice { inner, .. } => known(inner),
        P::Project { inner, variables } | P::Group { inner, variables, .. } => {
            &known(inner) & &variables.iter().cloned().map(TermPattern::from).collect()
        }
        P::Path { .. } | P::Service { .. } => Known::default(),
    }
}

fn known_of_triple(
    TriplePattern { subject, predicate, object }: &TriplePattern,
) -> Vec<&TermPattern> {
    let NamedNodePattern::NamedNode(predicate) = predicate else { return Vec::new() };
    match Link::of(predicate.as_str()) {
        Some(Link::ToReading) => vec![subject],
        Some(Link::From(predicate)) if !is_other_class(predicate, object) => vec![object],
        _ => vec![subject, object],
    }
}
