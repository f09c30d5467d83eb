//! The one interface for answering SPARQL.

use crate::{CancellationToken, Error, query, recordings};
use oxrdf::{GraphName, NamedNode, NamedOrBlankNode, Quad, Term};
use spareval::{QueryResults, QuerySolution};
use spargebra::Query;
use stepgraph_series::{Namer, Period, Recording};

/// Something that answers SPARQL queries about one store's data.
pub trait Sparql: Send + Sync {
    /// The base of the data IRIs, ending in `/`.
    fn base(&self) -> String;

    /// Evaluates a query. Unless it names a dataset, its default graph is all graphs together.
    ///
    /// The results are of one state of the store, however long they take to read. An answer that
    /// is cut short ends in an error. Evaluation recurses on the caller's stack, so call this and
    /// read the results inside [`query::on_large_stack`] when the query is not your own.
    fn query(
        &self,
        query: &Query,
        cancel: &CancellationToken,
    ) -> Result<QueryResults<'static>, Error>;

    /// A view whose queries all see the same state, as far as the back end can promise that.
    ///
    /// Changes wait until it is dropped, so keep it briefly and ask nothing of `self` meanwhile.
    fn snapshot(&self) -> Result<Box<dyn Sparql + '_>, Error>;

    /// Whether queries may use LATERAL, which oxigraph has and SPARQL 1.1 has not.
    fn has_lateral(&self) -> bool {
        false
    }

    /// Streams the quads of some graphs.
    fn quads(&self, graphs: Graphs) -> Result<Quads, Error> {
        quads_by_query(self, graphs)
    }

    /// The ARM layer without what [`scan`](Self::scan) gives: the readings, and the links to them.
    #[doc(hidden)]
    fn objects(&self) -> Result<Quads, Error> {
        let is_reading = |iri: &str| Namer::split(iri).is_some();
        let is_of_reading = move |quad: &Quad| {
            matches!(&quad.subject, NamedOrBlankNode::NamedNode(it) if is_reading(it.as_str()))
                || matches!(&quad.object, Term::NamedNode(it) if is_reading(it.as_str()))
        };
        let all = self.quads(Graphs::Default)?;
        Ok(Box::new(all.filter(move |quad| !quad.as_ref().is_ok_and(is_of_reading))))
    }

    /// The readings of some logs: a recording for each channel that has any, in no order.
    ///
    /// Readings whose time is outside `period` may be missing, from the summaries too: a back end
    /// that must fetch them leaves them out. Recordings stay as they are through later changes.
    #[doc(hidden)]
    fn scan(
        &self,
        logs: &[NamedNode],
        period: Period,
        cancel: &CancellationToken,
    ) -> Result<Vec<Recording>, Error> {
        recordings::in_triples(self, logs, period, cancel)
    }
}

/// A choice of graphs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Graphs {
    /// The ARM layer and every source's graph.
    All,
    /// The ARM layer, which is the default graph.
    Default,
    /// One source's graph.
    Named(NamedNode),
}

/// A stream of quads.
pub type Quads = Box<dyn Iterator<Item = Result<Quad, Error>>>;

fn quads_by_query(sparql: &(impl Sparql + ?Sized), graphs: Graphs) -> Result<Quads, Error> {
    let select = |text: &str, graph: GraphName| -> Result<Quads, Error> {
        let query = query::parse(text, &query::Limits::default())?;
        let QueryResults::Solutions(rows) = sparql.query(&query, &CancellationToken::new())? else {
            return Err(Error::Remote("a SELECT query was not answered with rows".into()));
        };
        Ok(Box::new(rows.map(move |row| {
            quad(&row?, &graph).ok_or_else(|| Error::Remote("a row is not a quad".into()))
        })))
    };
    let of_graph = |name: &str| format!("SELECT ?s ?p ?o FROM <{name}> {{ ?s ?p ?o }}");
    let arm_layer = || select(&of_graph(query::ARM_LAYER.as_str()), GraphName::DefaultGraph);
    match graphs {
        Graphs::Default => arm_layer(),
        Graphs::Named(name) => select(&of_graph(name.as_str()), name.into()),
        Graphs::All => {
            let named = "SELECT ?s ?p ?o ?g { GRAPH ?g { ?s ?p ?o } }";
            Ok(Box::new(arm_layer()?.chain(select(named, GraphName::DefaultGraph)?)))
        }
    }
}

fn quad(row: &QuerySolution, graph: &GraphName) -> Option<Quad> {
    let graph = match row.get("g") {
        Some(Term::NamedNode(name)) => name.clone().into(),
        _ => graph.clone(),
    };
    let subject = NamedOrBlankNode::try_from(row.get("s")?.clone()).ok()?;
    let predicate = NamedNode::try_from(row.get("p")?.clone()).ok()?;
    Some(Quad::new(subject, predicate, row.get("o")?.clone(), graph))
}
