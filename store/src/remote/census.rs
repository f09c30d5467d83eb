//! Counts the triples that a server holds in our graphs, and reads their seals.
//!
//! The Graph Store Protocol can only send a graph whole. So the server is asked to count, where its
//! query address is known.

use super::RemoteOptions;
use super::connection::Connection;
use super::graph_store::GraphStore;
use super::manifest::{Content, Names, STATE, State};
use super::seal;
use super::server::{Server, graph_and_text};
use crate::Error;
use oxrdf::Term;
use std::collections::BTreeMap;
use std::sync::OnceLock;

/// How the two addresses end, on the same server.
const ADDRESSES: [(&str, &str); 6] = [
    ("/store", "/query"),                   // oxigraph
    ("/sparql-graph-crud-auth", "/sparql"), // Virtuoso
    ("/sparql-graph-crud", "/sparql"),      // Virtuoso
    ("/rdf-graphs/service", ""),            // GraphDB and RDF4J
    ("/sparql/gsp", "/sparql"),             // Neptune
    ("/data", "/sparql"),                   // Fuseki
];

const GRAPHS_IN_QUERY: usize = 100;

/// What the server has in one graph.
#[derive(Clone, Default)]
pub(super) struct Found {
    /// Seals are not counted.
    pub triples: u64,
    /// The latest.
    pub seal: Option<String>,
}

impl Found {
    pub fn is(&self, content: &Content) -> bool {
        self.triples == content.triples
            && self.seal.as_deref().and_then(seal::edition) == Some(&content.edition)
    }
}

pub(super) struct Census<'a> {
    graph_store: &'a GraphStore,
    names: &'a Names,
    query_address: Option<String>,
    options: RemoteOptions,
    server: OnceLock<Option<Server>>,
}

impl<'a> Census<'a> {
    pub fn new(
        graph_store: &'a GraphStore,
        names: &'a Names,
        url: &str,
        options: &RemoteOptions,
    ) -> Self {
        let (path, parameters) = url.split_at(url.find(['?', '#']).unwrap_or(url.len()));
        let query_address = ADDRESSES.iter().find_map(|(ending, other)| {
            Some([path.trim_end_matches('/').strip_suffix(ending)?, other, parameters].concat())
        });
        let options = RemoteOptions { retries: 0, ..options.clone() };
        Self { graph_store, names, query_address, options, server: OnceLock::new() }
    }

    /// What is in each graph. `state` is the manifest's, by which a query address shows that it
    /// has the same data, and is no replica that lags behind.
    pub fn take(&self, graphs: &[&str], state: Option<&State>) -> Result<Vec<Found>, Error> {
        if graphs.is_empty() {
            return Ok(Vec::new());
        }
        match self.by_query(graphs, state) {
            Some(found) => Ok(found),
            None => graphs.iter().map(|graph| self.by_download(graph)).collect(),
        }
    }

    fn by_query(&self, graphs: &[&str], state: Option<&State>) -> Option<Vec<Found>> {
        let connect = || {
            Server::greet(Connection::new(self.query_address.as_ref()?, &self.options).ok()?).ok()
        };
        let server = self.server.get_or_init(connect).as_ref()?;
        let only = if let [graph] = graphs { Some(*graph) } else { None };
        let mut marks = server.marks(self.names, only).ok()?;
        if marks.state.as_ref() != state {
            return None;
        }
        let mut counts = BTreeMap::new();
        for some in graphs.chunks(GRAPHS_IN_QUERY) {
            let dataset: String = some.iter().map(|it| format!("FROM NAMED <{it}> ")).collect();
            let query = format!(
                "SELECT ?g (COUNT(*) AS ?triples) {dataset}
                 {{ GRAPH ?g {{ ?s ?p ?o FILTER(?p != {STATE}) }} }} GROUP BY ?g"
            );
            counts.extend(server.uncounted_rows(&query).ok()?.iter().filter_map(graph_and_text));
        }
        let found = |graph: &&str| {
            let triples = counts.get(*graph).map_or(Some(0), |count| count.parse().ok())?;
            Some(Found { triples, seal: marks.seals.remove(*graph) })
        };
        graphs.iter().map(found).collect()
    }

    fn by_download(&self, graph: &str) -> Result<Found, Error> {
        let mut found = Found::default();
        for triple in self.graph_store.read(graph)? {
            let triple = triple?;
            match triple.object {
                Term::Literal(text) if triple.predicate == STATE => {
                    found.seal = found.seal.max(Some(text.value().to_owned()));
                }
                _ => found.triples += 1,
            }
        }
        Ok(found)
    }
}
