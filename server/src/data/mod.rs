//! What pages read from the store, by SPARQL alone.

mod cache;
mod description;
mod directory;
mod environment;
mod verdicts;

pub(crate) use cache::Caches;
pub(crate) use description::{Description, in_order};
pub(crate) use directory::{Directory, Entry, Kind};
pub(crate) use environment::{Environment, Family};
pub(crate) use verdicts::{Finding, Judged, Verdict, Verdicts};

use crate::html::Labels;
use crate::http::Failure;
use oxrdf::{NamedNode, Term};
use spareval::QuerySolution;
use stepgraph_queries::{name_rank, select};
use stepgraph_store::{CancellationToken, Sparql};

/// The most terms bound into one query. Remote servers limit the size of a request.
const BATCH: usize = 400;

/// A pattern for each design `?it` of the individual `?this`: by its version, where that is known.
pub(crate) const MADE_FROM: &str = "?own sg:product ?this ; sg:madeFrom ?it
    FILTER NOT EXISTS {
        ?other sg:product ?this ; sg:madeFrom ?version . ?version sg:product ?it FILTER (?version != ?it)
    }";

/// One state of the store.
pub(crate) struct Data<'a> {
    pub state: Box<dyn Sparql + 'a>,
    pub cancel: &'a CancellationToken,
}

impl<'a> Data<'a> {
    pub fn new(sparql: &'a dyn Sparql, cancel: &'a CancellationToken) -> Result<Self, Failure> {
        Ok(Self { state: sparql.snapshot()?, cancel })
    }

    pub fn base(&self) -> String {
        self.state.base()
    }

    /// The rows of a query for each of the terms as `?this`.
    pub fn rows(&self, text: &str, this: &[Term]) -> Result<Vec<QuerySolution>, Failure> {
        let mut rows = Vec::new();
        for batch in this.chunks(BATCH) {
            rows.extend(select(&*self.state, text, &[("this", batch)], self.cancel)?);
        }
        Ok(rows)
    }

    /// The IRIs that a query gives as `?it`.
    pub fn nodes(&self, text: &str, this: &[Term]) -> Result<Vec<NamedNode>, Failure> {
        let mut nodes: Vec<_> =
            self.rows(text, this)?.iter().filter_map(|it| it.node("it")).collect();
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    }

    pub fn labels(&self, things: impl IntoIterator<Item = NamedNode>) -> Result<Labels, Failure> {
        let text = "SELECT ?this ?label FROM sg:armLayer { ?this rdfs:label ?label }";
        Ok(best_names(&self.rows(text, &terms(things))?, "this", "label"))
    }
}

pub(crate) fn terms(nodes: impl IntoIterator<Item = NamedNode>) -> Vec<Term> {
    nodes.into_iter().map(Term::from).collect()
}

/// One name for each thing, where sources give it several: the one that questions choose.
fn best_names(rows: &[QuerySolution], thing: &str, name: &str) -> Labels {
    let mut names = Labels::new();
    for (thing, name) in rows.iter().filter_map(|row| Some((row.node(thing)?, row.text(name)?))) {
        let iri = thing.into_string();
        if names.get(&iri).is_none_or(|other| name_rank(name, &iri) < name_rank(other, &iri)) {
            names.insert(iri, name.to_owned());
        }
    }
    names
}

pub(crate) trait Row {
    fn term(&self, variable: &str) -> Option<&Term>;

    fn node(&self, variable: &str) -> Option<NamedNode> {
        self.term(variable)?.clone().try_into().ok()
    }

    fn text(&self, variable: &str) -> Option<&str> {
        match self.term(variable)? {
            Term::Literal(literal) => Some(literal.value()),
            _ => None,
        }
    }
}

impl Row for QuerySolution {
    fn term(&self, variable: &str) -> Option<&Term> {
        self.get(variable)
    }
}
