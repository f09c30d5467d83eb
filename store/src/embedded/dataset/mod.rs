//! The graphs and the readings' columns as one dataset for SPARQL.
//!
//! Readings are in the default graph. No triple of the database has a reading in it.

mod bounds;
mod index;
mod node;
mod patterns;
mod pushdown;
mod reach;
mod series;
mod stored;

pub(super) use index::ReadingIndex;

use super::column_files::log_key;
use super::generation::Generation;
use crate::Error;
use crate::query::outside_memory_limit;
use node::{Link, Node};
use oxrdf::{GraphName, NamedOrBlankNode, Term};
use pushdown::BoundedLinks;
use smallvec::SmallVec;
use spareval::{ExpressionTerm, InternalQuad, QueryEvaluationError, QueryableDataset};
use spargebra::Query;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;
use stored::{Found, Stored};

/// Subject, predicate and object, and the graph unless it is the default one.
type Quad = ([Node; 3], Option<Node>);

/// Whether the database alone might give another answer than the whole dataset.
pub(super) fn may_match_reading(query: &mut Query, graphs: &Generation) -> Result<bool, Error> {
    if !reach::may_match(query, &|_| true) {
        return Ok(false);
    }
    let records = outside_memory_limit(|| graphs.records())?;
    let stored = || records.iter().filter_map(|record| record.readings.as_ref());
    let may_be_log = |iri: &str| {
        let key = log_key(iri);
        stored().any(|readings| readings.logs.binary_search(&key).is_ok())
    };
    Ok(stored().next().is_some() && reach::may_match(query, &may_be_log))
}

/// Every triple of every reading, one reading after another.
pub(super) fn quads(index: Arc<ReadingIndex>) -> impl Iterator<Item = Result<oxrdf::Quad, Error>> {
    patterns::all(&index).flat_map(move |reading| {
        let quads = reading.and_then(|reading| {
            let (series, mut quads) = (&index.series[reading.series], Vec::with_capacity(10));
            let iri = series.namer.iri(reading.time, &reading.value);
            for link in Link::all() {
                for end in series.ends(&reading, link)? {
                    let (subject, object) = match (link, index.term(&end)) {
                        (Link::ToReading, Term::NamedNode(log)) => (log, iri.clone().into()),
                        (_, object) => (iri.clone(), object),
                    };
                    let quad =
                        oxrdf::Quad::new(subject, link.iri(), object, GraphName::DefaultGraph);
                    quads.push(Ok(quad));
                }
            }
            Ok(quads)
        });
        quads.unwrap_or_else(|error| vec![Err(error.into())])
    })
}

/// The first error that a dataset met.
#[derive(Clone, Default)]
pub(super) struct Failure(Rc<OnceCell<String>>);

impl Failure {
    fn note(&self, error: impl Into<Error>) -> Error {
        let error = error.into();
        self.0.get_or_init(|| error.to_string());
        error
    }

    pub fn error(&self) -> Option<QueryEvaluationError> {
        Some(QueryEvaluationError::Dataset(Box::new(Error::Damaged(self.0.get()?.clone()))))
    }
}

/// One state of a store, for one query.
pub(super) struct Dataset {
    stored: Stored,
    index: Arc<ReadingIndex>,
    bounded: BoundedLinks,
    failure: Failure,
}

impl Dataset {
    /// Also rewrites the query, which then runs on this dataset only.
    pub fn new(
        graphs: &Arc<Generation>,
        query: &mut Query,
        failure: Failure,
    ) -> Result<Self, Error> {
        let index = outside_memory_limit(|| graphs.reading_index())?;
        let stored = Stored::new(graphs, Arc::clone(&index))?;
        Ok(Self { stored, index, bounded: BoundedLinks::put_into(query), failure })
    }

    /// The readings' triples with one link.
    fn of_readings(
        &self,
        (link, bounds): (Link, usize),
        ends: (Option<&Node>, Option<&Node>),
    ) -> Found {
        let pairs = patterns::matching(&self.index, link, ends, self.bounded.bounds(bounds));
        Box::new(pairs.map(move |pair| {
            let (subject, object) = pair?;
            Ok(([subject, Node::Link(link, bounds), object], None))
        }))
    }

    fn matching(&self, known: [Option<&Node>; 3], graph: Option<Option<&Node>>) -> Found {
        let [subject, predicate, object] = known;
        let is_reading = |node: &Option<&Node>| matches!(node, Some(Node::Reading(_)));
        let stored = (!known.iter().any(is_reading)).then(|| {
            self.stored
                .matching((known.map(Option::<&Node>::cloned), graph.map(Option::<&Node>::cloned)))
        });
        let readings: Found = match predicate {
            _ if graph.flatten().is_some() => Box::new(std::iter::empty()),
            Some(&Node::Link(link, bounds)) => self.of_readings((link, bounds), (subject, object)),
            Some(_) => Box::new(std::iter::empty()),
            None => {
                let links = Link::all().map(|link| self.of_readings((link, 0), (subject, object)));
                Box::new(links.collect::<Vec<_>>().into_iter().flatten())
            }
        };
        Box::new(stored.into_iter().flatten().chain(readings))
    }

    /// What a reading has at one link. Most of a query's look-ups are of this kind, so it has a way
    /// that allocates nothing.
    fn of_one_reading(&self, known: [Option<&Node>; 3]) -> Option<SmallVec<[Quad; 1]>> {
        let [Some(Node::Reading(reading)), Some(predicate), object] = known else { return None };
        let &Node::Link(link @ Link::From(_), _) = predicate else { return None };
        let ends = self.index.series[reading.series].ends(reading, link).ok()?;
        let ends = ends.into_iter().filter(|end| object.is_none_or(|object| object == end));
        let quad = |end| ([Node::Reading(Arc::clone(reading)), predicate.clone(), end], None);
        Some(ends.map(quad).collect())
    }
}

impl QueryableDataset<'static> for Dataset {
    type InternalTerm = Node;
    type Error = Error;

    /// Without a graph it matches the default graph too, as oxigraph's own dataset does.
    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Node>,
        predicate: Option<&Node>,
        object: Option<&Node>,
        graph: Option<Option<&Node>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Node>, Error>> + use<> {
        let known = [subject, predicate, object];
        let few = if graph.flatten().is_none() { self.of_one_reading(known) } else { None };
        let mut many = few.is_none().then(|| (self.matching(known, graph), self.failure.clone()));
        let mut few = few.unwrap_or_default().into_iter();
        std::iter::from_fn(move || {
            let next = match &mut many {
                Some((quads, failure)) => quads.next()?.map_err(|error| failure.note(error)),
                None => Ok(few.next()?),
            };
            Some(next.map(|([subject, predicate, object], graph_name)| InternalQuad {
                subject,
                predicate,
                object,
                graph_name,
            }))
        })
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Node, Error>> + use<> {
        let fail = |error| self.failure.note(self.stored.graphs.database.failure(error));
        let names = self.stored.view.named_graphs().into_iter();
        names.map(|name| name.map(Node::other).map_err(fail)).collect::<Vec<_>>().into_iter()
    }

    fn contains_internal_graph_name(&self, name: &Node) -> Result<bool, Error> {
        let Ok(name) = NamedOrBlankNode::try_from(self.index.term(name)) else { return Ok(false) };
        let found = self.stored.view.has_named_graph(name.as_ref());
        found.map_err(|error| self.failure.note(self.stored.graphs.database.failure(error)))
    }

    fn internalize_term(&self, term: Term) -> Result<Node, Error> {
        if let Term::NamedNode(iri) = &term
            && let Some((link, bounds)) = self.bounded.find(iri.as_str())
        {
            return Ok(Node::Link(link, bounds));
        }
        self.index.node(term).map_err(|error| self.failure.note(error))
    }

    fn externalize_term(&self, node: Node) -> Result<Term, Error> {
        Ok(self.index.term(&node))
    }

    fn externalize_expression_term(&self, node: Node) -> Result<ExpressionTerm, Error> {
        Ok(node.as_value().unwrap_or_else(|| self.index.term(&node).into()))
    }

    fn internalize_expression_term(&self, value: ExpressionTerm) -> Result<Node, Error> {
        match value {
            ExpressionTerm::NamedNode(iri) => self.internalize_term(iri.into()),
            ExpressionTerm::OtherTypedLiteral { .. } => self.internalize_term(value.into()),
            value => Ok(Node::value(value)),
        }
    }
}
