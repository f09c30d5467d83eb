//! Hands the bounds in a query's filters to the patterns that scan readings.
//!
//! The evaluator tells a dataset nothing but a pattern's terms. So in the patterns of a reading that
//! is bounded, each predicate is replaced by an IRI that stands for the predicate and the bounds.

use super::bounds::Bounds;
use super::node::{Link, to_instant};
use crate::query::walk;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Term, Variable};
use oxsdatatypes::Double;
use rustc_hash::FxHashMap;
use spareval::ExpressionTerm;
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use std::cmp::Ordering;
use std::hash::{BuildHasher, RandomState};
use stepgraph_series::triples::Predicate;

/// The links and bounds that the IRIs stand for.
pub(super) struct BoundedLinks {
    /// Random, so that no query can have these IRIs by itself.
    prefix: String,
    links: Vec<(Link, Bounds)>,
}

impl BoundedLinks {
    pub fn put_into(query: &mut Query) -> Self {
        let prefix = format!("urn:stepgraph:bounded:{:x}:", RandomState::new().hash_one(0));
        let mut this = Self { prefix, links: Vec::new() };
        walk::patterns(walk::root(query), &mut |pattern| match pattern {
            GraphPattern::Filter { expr, inner }
            | GraphPattern::LeftJoin { expression: Some(expr), right: inner, .. } => {
                this.bound(expr, inner);
            }
            _ => {}
        });
        this
    }

    /// The link and the number of its bounds, from 1.
    pub fn find(&self, iri: &str) -> Option<(Link, usize)> {
        let number: usize = iri.strip_prefix(&self.prefix)?.parse().ok()?;
        Some((self.links.get(number.checked_sub(1)?)?.0, number))
    }

    pub fn bounds(&self, number: usize) -> Bounds {
        number.checked_sub(1).map_or_else(Bounds::default, |place| self.links[place].1)
    }

    fn bound(&mut self, filter: &Expression, pattern: &mut GraphPattern) {
        let (mut groups, mut comparisons) = (Vec::new(), Vec::new());
        required(pattern, &mut groups);
        add_comparisons(filter, &mut comparisons);
        let mut bounds = FxHashMap::<TermPattern, Bounds>::default();
        for triple in groups.iter().flat_map(|group| group.iter()) {
            let (Some(Link::From(predicate)), TermPattern::Variable(object)) =
                (link(triple), &triple.object)
            else {
                continue;
            };
            for (_, order, constant) in comparisons.iter().filter(|it| it.0 == object) {
                narrow(
                    bounds.entry(triple.subject.clone()).or_default(),
                    predicate,
                    *order,
                    constant,
                );
            }
        }
        bounds.retain(|_, bounds| *bounds != Bounds::default());
        for group in groups.into_iter().filter(|_| !bounds.is_empty()) {
            // The planner puts off `rdf:type`, which it will not know by its new IRI. Among patterns
            // that look alike, it takes the first.
            group.sort_by_key(|triple| triple.predicate == NamedNode::from(rdf::TYPE).into());
            for triple in group {
                let Some(link) = link(triple) else { continue };
                let reading =
                    if link == Link::ToReading { &triple.object } else { &triple.subject };
                if let Some(bounds) = bounds.get(reading) {
                    self.links.push((link, *bounds));
                    let iri = format!("{}{}", self.prefix, self.links.len());
                    triple.predicate = NamedNode::new_unchecked(iri).into();
                }
            }
        }
    }
}

fn link(triple: &TriplePattern) -> Option<Link> {
    match &triple.predicate {
        NamedNodePattern::NamedNode(iri) => Link::of(iri.as_str()),
        NamedNodePattern::Variable(_) => None,
    }
}

/// Adds the groups of triples that every solution of `pattern` matches in the default graph.
fn required<'a>(pattern: &'a mut GraphPattern, groups: &mut Vec<&'a mut Vec<TriplePattern>>) {
    match pattern {
        GraphPattern::Bgp { patterns } => groups.push(patterns),
        GraphPattern::Join { left, right } => {
            required(left, groups);
            required(right, groups);
        }
        GraphPattern::LeftJoin { left: inner, .. }
        | GraphPattern::Lateral { left: inner, .. }
        | GraphPattern::Minus { left: inner, .. }
        | GraphPattern::Filter { inner, .. }
        | GraphPattern::Extend { inner, .. } => required(inner, groups),
        _ => {}
    }
}

/// A variable is greater than a constant, less or equal.
type Comparison<'a> = (&'a Variable, Ordering, ExpressionTerm);

/// Adds the comparisons that hold whenever `filter` does.
fn add_comparisons<'a>(filter: &'a Expression, found: &mut Vec<Comparison<'a>>) {
    use Expression as E;
    let (left, order, right) = match filter {
        E::And(left, right) => {
            add_comparisons(left, found);
            return add_comparisons(right, found);
        }
        E::Greater(left, right) | E::GreaterOrEqual(left, right) => {
            (left, Ordering::Greater, right)
        }
        E::Less(left, right) | E::LessOrEqual(left, right) => (left, Ordering::Less, right),
        E::Equal(left, right) => (left, Ordering::Equal, right),
        _ => return,
    };
    match (&**left, &**right) {
        (E::Variable(variable), other) => {
            found.extend(constant(other).map(|it| (variable, order, it)))
        }
        (other, E::Variable(variable)) => {
            found.extend(constant(other).map(|it| (variable, order.reverse(), it)));
        }
        _ => {}
    }
}

/// Numbers come as doubles, which is how SPARQL compares them with a reading's.
fn constant(expression: &Expression) -> Option<ExpressionTerm> {
    use ExpressionTerm as T;
    match expression {
        Expression::Literal(literal) => Some(match Term::from(literal.clone()).into() {
            T::IntegerLiteral(number) => T::DoubleLiteral(Double::from(number)),
            T::DecimalLiteral(number) => T::DoubleLiteral(Double::from(number)),
            T::FloatLiteral(number) => T::DoubleLiteral(Double::from(number)),
            other => other,
        }),
        Expression::UnaryMinus(inner) => match constant(inner)? {
            T::DoubleLiteral(number) => Some(T::DoubleLiteral(-number)),
            _ => None,
        },
        _ => None,
    }
}

fn narrow(bounds: &mut Bounds, predicate: Predicate, order: Ordering, constant: &ExpressionTerm) {
    fn apply<T: Copy + PartialOrd>(range: &mut super::bounds::Range<T>, order: Ordering, limit: T) {
        match order {
            Ordering::Greater => range.raise_to(limit),
            Ordering::Less => range.lower_to(limit),
            Ordering::Equal => range.narrow_to(limit),
        }
    }
    match (predicate, constant) {
        (Predicate::Time, ExpressionTerm::DateTimeLiteral(time)) => {
            if let Some(instant) = to_instant(*time) {
                apply(&mut bounds.time, order, instant);
            }
        }
        (Predicate::Value, ExpressionTerm::DoubleLiteral(number)) if !number.is_nan() => {
            apply(&mut bounds.value, order, f64::from(*number));
        }
        (Predicate::SiValue, ExpressionTerm::DoubleLiteral(number)) if !number.is_nan() => {
            apply(&mut bounds.si_value, order, f64::from(*number));
        }
        _ => {}
    }
}
