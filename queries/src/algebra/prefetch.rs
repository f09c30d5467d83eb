//! Answers a built-in query with property paths from a server whose paths cannot be relied on.
//!
//! Engines differ most here: Virtuoso refuses or miscounts closures over cycles and compound
//! paths. So the triples that the query can reach are fetched one predicate at a time, from the
//! bound terms outwards, and the query is evaluated on those.

use super::{bind::Values, lateral::in_written_order};
use crate::Error;
use crate::row::{Row, read};
use oxrdf::vocab::rdf;
use oxrdf::{Dataset, GraphNameRef, NamedNode, QuadRef, Term, Variable};
use spareval::{CancellationToken, QueryEvaluator, QuerySolution};
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern, TriplePattern};
use std::collections::{HashMap, HashSet};
use stepgraph_store::query::walk;

type Terms = HashSet<Term>;
/// For each variable that is sure to be bound by now: all that it can be bound to.
type Domains = HashMap<Variable, Terms>;

/// Asks the server for the triples that lead from (true) or to (false) the terms in `?near`.
type Fetch<'a> = &'a dyn Fn(bool, Vec<Values>) -> Result<Vec<QuerySolution>, Error>;

pub(crate) fn evaluate_here(
    (fetch, cancel): (Fetch<'_>, &CancellationToken),
    mut query: Query,
    take: &mut dyn FnMut(QuerySolution),
) -> Result<(), Error> {
    in_written_order(&mut query);
    let mut fetcher = Fetcher { fetch, data: Dataset::new(), known: HashMap::new() };
    fetcher.pattern(walk::root(&mut query), &mut Domains::new())?;
    let pattern = std::mem::take(walk::root(&mut query));
    let query = Query::Select { dataset: None, pattern, base_iri: None };
    let evaluator = QueryEvaluator::new().with_cancellation_token(cancel.clone());
    read(evaluator.prepare(&query).execute(&fetcher.data)?, take)?;
    if cancel.is_cancelled() {
        return Err(spareval::QueryEvaluationError::Cancelled.into());
    }
    Ok(())
}

struct Fetcher<'a> {
    fetch: Fetch<'a>,
    data: Dataset,
    /// Where a predicate leads from each term, forwards or backwards.
    known: HashMap<(NamedNode, bool), HashMap<Term, Vec<Term>>>,
}

impl Fetcher<'_> {
    fn pattern(&mut self, pattern: &mut GraphPattern, bound: &mut Domains) -> Result<(), Error> {
        use GraphPattern as P;
        match pattern {
            P::Bgp { patterns } => {
                for TriplePattern { subject, predicate, object } in patterns {
                    match predicate {
                        NamedNodePattern::NamedNode(name) => {
                            self.link(subject, &Path::NamedNode(name.clone()), object, bound)?;
                        }
                        NamedNodePattern::Variable(_) => {
                            self.everything_about(domain(subject, bound).ok_or_else(unsupported)?)?;
                        }
                    }
                }
            }
            P::Path { subject, path, object } => self.link(subject, path, object, bound)?,
            P::Values { variables, bindings } => {
                for (at, variable) in variables.iter().enumerate() {
                    let column = bindings.iter().map(|row| row[at].clone().map(Term::from));
                    bound.extend(column.collect::<Option<_>>().map(|it| (variable.clone(), it)));
                }
            }
            P::Union { left, right } => {
                let mut other = bound.clone();
                self.pattern(left, bound)?;
                self.pattern(right, &mut other)?;
                bound.retain(|name, terms| other.remove(name).map(|it| terms.extend(it)).is_some());
            }
            P::Join { left, right } => {
                let mut other = bound.clone();
                self.pattern(left, &mut other)?;
                self.pattern(right, bound)?;
                bound.extend(other);
            }
            P::LeftJoin { right, .. } => self.pattern(right, &mut bound.clone())?,
            _ => walk::children(pattern).into_iter().try_for_each(|it| self.pattern(it, bound))?,
        }
        let mut outcome = Ok(());
        for expression in walk::own_expressions(pattern) {
            walk::expressions(expression, &mut |part| {
                if let (Expression::Exists(inner), Ok(())) = (part, &outcome) {
                    outcome = self.pattern(inner, &mut bound.clone());
                }
            });
        }
        outcome
    }

    fn link(
        &mut self,
        subject: &TermPattern,
        path: &Path,
        object: &TermPattern,
        bound: &mut Domains,
    ) -> Result<(), Error> {
        let (from, forwards, end) = match (domain(subject, bound), domain(object, bound)) {
            (Some(from), _) => (from, true, object),
            (None, Some(from)) => (from, false, subject),
            (None, None) => return Err(unsupported()),
        };
        let mut reached = self.follow(path, forwards, &from)?;
        if let TermPattern::Variable(variable) = end {
            if let Some(before) = bound.get(variable) {
                reached.retain(|term| before.contains(term));
            }
            bound.insert(variable.clone(), reached);
        }
        Ok(())
    }

    fn follow(&mut self, path: &Path, forwards: bool, from: &Terms) -> Result<Terms, Error> {
        Ok(match path {
            Path::NamedNode(predicate) => self.step(predicate, forwards, from)?,
            Path::Reverse(inner) => self.follow(inner, !forwards, from)?,
            Path::Sequence(left, right) => {
                let (first, second) = if forwards { (left, right) } else { (right, left) };
                let between = self.follow(first, forwards, from)?;
                self.follow(second, forwards, &between)?
            }
            Path::Alternative(left, right) => {
                &self.follow(left, forwards, from)? | &self.follow(right, forwards, from)?
            }
            Path::ZeroOrOne(inner) => &self.follow(inner, forwards, from)? | self.present(from),
            Path::ZeroOrMore(inner) => &self.closure(inner, forwards, from)? | self.present(from),
            Path::OneOrMore(inner) => self.closure(inner, forwards, from)?,
            Path::NegatedPropertySet(_) => return Err(unsupported()),
        })
    }

    fn closure(&mut self, path: &Path, forwards: bool, from: &Terms) -> Result<Terms, Error> {
        let (mut reached, mut frontier) = (Terms::new(), from.clone());
        while !frontier.is_empty() {
            frontier = self.follow(path, forwards, &frontier)?;
            frontier.retain(|term| reached.insert(term.clone()));
        }
        Ok(reached)
    }

    fn everything_about(&mut self, subjects: Terms) -> Result<(), Error> {
        let values = vec![Values::list("near", subjects.into_iter().filter_map(ground))];
        (self.fetch)(true, values)
            .map(|rows| rows.iter().for_each(|it| keep(&mut self.data, it, true)))
    }

    /// A path of no steps matches only terms that are in the graph.
    fn present<'t>(&mut self, terms: &'t Terms) -> &'t Terms {
        for term in terms {
            self.data.insert(QuadRef::new(rdf::NIL, rdf::VALUE, term, GraphNameRef::DefaultGraph));
        }
        terms
    }

    fn step(&mut self, name: &NamedNode, forwards: bool, from: &Terms) -> Result<Terms, Error> {
        let known = self.known.entry((name.clone(), forwards)).or_default();
        let new = from.iter().filter(|term| !known.contains_key(term));
        let new: Vec<GroundTerm> = new.cloned().filter_map(ground).collect();
        known.extend(new.iter().map(|term| (term.clone().into(), Vec::new())));
        let values = vec![Values::one("predicate", name.clone()), Values::list("near", new)];
        for row in (self.fetch)(forwards, values)? {
            if let Some((near, far)) = row.get("near").zip(row.get("far")) {
                known.entry(near.clone()).or_default().push(far.clone());
            }
            keep(&mut self.data, &row, forwards);
        }
        Ok(from.iter().filter_map(|term| known.get(term)).flatten().cloned().collect())
    }
}

fn domain(term: &TermPattern, bound: &Domains) -> Option<Terms> {
    match term {
        TermPattern::Variable(variable) => bound.get(variable).cloned(),
        constant => Term::try_from(constant.clone()).ok().map(|term| Terms::from([term])),
    }
}

fn ground(term: Term) -> Option<GroundTerm> {
    term.try_into().ok()
}

fn keep(data: &mut Dataset, row: &QuerySolution, forwards: bool) {
    let (subject, object) = if forwards { ("near", "far") } else { ("far", "near") };
    if let (Some(subject), Some(predicate), Some(object)) =
        (row.iri(subject), row.iri("predicate"), row.get(object))
    {
        data.insert(QuadRef::new(subject, predicate, object, GraphNameRef::DefaultGraph));
    }
}

fn unsupported() -> Error {
    let cause = "a built-in query has a pattern that does not start from a bound term";
    stepgraph_store::Error::Invalid(cause.into()).into()
}
