//! Queries on a generation of the graphs.

use super::dataset::{self, Dataset, Failure};
use super::gate::Pass;
use super::generation::Generation;
use crate::query::metered::checkpoints;
use crate::query::{self, ARM_LAYER, QueryError};
use crate::{CancellationToken, Error, Graphs, Quads};
use oxrdf::{GraphName, GraphNameRef, NamedNode, NamedOrBlankNode};
use rustc_hash::FxHashSet;
use spareval::{
    QueryDatasetSpecification, QueryEvaluationError, QueryResults, QuerySolutionIter,
    QueryTripleIter,
};
use spargebra::Query;
use spargebra::algebra::QueryDataset;
use std::sync::Arc;

/// Gives `pass` back as soon as the query has its own snapshot of the database.
pub(super) fn query(
    graphs: Arc<Generation>,
    pass: Option<Pass<'_>>,
    query: &Query,
    cancel: &CancellationToken,
) -> Result<QueryResults<'static>, Error> {
    let mut query = query.clone();
    if query::calls_service(&mut query) {
        return Err(QueryError::Service.into());
    }
    let failure = Failure::default();
    let readings = match dataset::may_match_reading(&mut query, &graphs)? {
        true => Some(Dataset::new(&graphs, &mut query, failure.clone())?),
        false => None,
    };
    let specification = specification(query.dataset());
    let mut evaluator = checkpoints::evaluator(&mut query, cancel);
    for (name, function) in spargeo::GEOSPARQL_EXTENSION_FUNCTIONS {
        evaluator = evaluator.with_custom_function(name.into(), function);
    }
    let mut prepared = evaluator.for_query(query);
    *prepared.dataset_mut() = specification;
    let execute: Box<dyn FnOnce() -> _> = match readings {
        Some(dataset) => Box::new(|| prepared.on_queryable_dataset(dataset).execute()),
        None => {
            let bound = prepared.on_store(&graphs.database.store);
            Box::new(|| bound.execute())
        }
    };
    drop(pass);
    let stop = Stop { cancel: cancel.clone(), failure };
    Ok(match checkpoints::step(execute)?? {
        QueryResults::Solutions(rows) => {
            let variables = rows.variables().into();
            QuerySolutionIter::new(variables, Held { items: whole(rows, stop), _graphs: graphs })
                .into()
        }
        QueryResults::Graph(triples) => {
            QueryTripleIter::new(Held { items: whole(triples, stop), _graphs: graphs }).into()
        }
        answer @ QueryResults::Boolean(_) => stop.reason().map_or(Ok(answer), Err)?,
    })
}

/// What cuts an answer short. FILTER, MINUS and EXISTS swallow such errors along with rows, so they
/// are also noted here.
struct Stop {
    cancel: CancellationToken,
    failure: Failure,
}

impl Stop {
    fn reason(&self) -> Option<QueryEvaluationError> {
        let cancelled = self.cancel.is_cancelled().then_some(QueryEvaluationError::Cancelled);
        cancelled.or_else(|| self.failure.error())
    }
}

/// Ends in an error as soon as there is a reason to stop.
fn whole<T>(
    mut items: impl Iterator<Item = Result<T, QueryEvaluationError>>,
    stop: Stop,
) -> impl Iterator<Item = Result<T, QueryEvaluationError>> {
    let mut ended = false;
    std::iter::from_fn(move || {
        if ended {
            return None;
        }
        let item = checkpoints::step(|| items.next()).unwrap_or_else(|stop| Some(Err(stop)));
        let item = stop.reason().map(Err).or(item);
        ended = !matches!(item, Some(Ok(_)));
        item
    })
}

fn specification(named: Option<&QueryDataset>) -> QueryDatasetSpecification {
    let mut dataset = QueryDatasetSpecification::new();
    let Some(QueryDataset { default, named }) = named else {
        dataset.set_default_graph_as_union();
        return dataset;
    };
    let graph =
        |name: NamedNode| if name == ARM_LAYER { GraphName::DefaultGraph } else { name.into() };
    dataset.set_default_graph(distinct(default).map(graph).collect());
    if let Some(named) = named {
        dataset.set_available_named_graphs(distinct(named).map(NamedOrBlankNode::from).collect());
    }
    dataset
}

/// Oxigraph would repeat the triples of a graph that is named twice.
fn distinct(names: &[NamedNode]) -> impl Iterator<Item = NamedNode> {
    let mut seen = FxHashSet::default();
    names.iter().filter(move |name| seen.insert(*name)).cloned()
}

pub(super) fn quads(
    graphs: Arc<Generation>,
    choice: &Graphs,
    has_readings: bool,
) -> Result<Quads, Error> {
    let graph = match choice {
        Graphs::All => None,
        Graphs::Default => Some(GraphNameRef::DefaultGraph),
        Graphs::Named(name) => Some(name.into()),
    };
    let items = graphs.database.store.quads_for_pattern(None, None, None, graph);
    let readings = has_readings.then(|| graphs.reading_index()).transpose()?;
    let readings = readings.into_iter().flat_map(dataset::quads);
    let _graphs = Arc::clone(&graphs);
    let items = items.map(move |quad| quad.map_err(|error| graphs.database.failure(error)));
    Ok(Box::new(Held { items: items.chain(readings), _graphs }))
}

/// Keeps the generation's files, and the store's lock, for as long as results are read.
struct Held<I> {
    items: I,
    _graphs: Arc<Generation>,
}

impl<I: Iterator> Iterator for Held<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        self.items.next()
    }
}
