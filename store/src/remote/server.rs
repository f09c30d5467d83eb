//! A query address, and what a push has left behind it.

use super::connection::Connection;
use super::manifest::{Names, STATE, State};
use super::protocol;
use super::select::{Row, Select};
use crate::query::{self, Limits};
use crate::{CancellationToken, Error};
use oxrdf::Term;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Server {
    pub connection: Arc<Connection>,
    pub is_virtuoso: bool,
}

/// The manifest's state and the graphs' seals, as read at one moment.
pub(super) struct Marks {
    pub state: Option<State>,
    /// The latest seal of each graph.
    pub seals: BTreeMap<String, String>,
}

impl Server {
    pub fn greet(connection: Connection) -> Result<Self, Error> {
        let connection = Arc::new(connection);
        let response =
            protocol::post(&connection, "SELECT (1 AS ?one) WHERE { }", &CancellationToken::new())?;
        // A proxy may hide the header, but not Virtuoso's additions to the JSON format.
        let text = response.into_body().read_to_string().unwrap_or_default();
        let by_format = text.contains("\"ordered\"") && text.contains("\"link\"");
        Ok(Self { is_virtuoso: connection.is_to_virtuoso() || by_format, connection })
    }

    /// A query of our own, which has no numbers to repair.
    fn select(&self, text: &str) -> Result<Select, Error> {
        let mut query = query::parse(text, &Limits::default())?;
        let (dataset, pattern) = (query.dataset().cloned(), query::walk::root(&mut query).clone());
        let (connection, cancel) = (Arc::clone(&self.connection), CancellationToken::new());
        Ok(Select { connection, is_virtuoso: false, dataset, pattern, base_iri: None, cancel })
    }

    pub fn rows(&self, text: &str) -> Result<Vec<Row>, Error> {
        self.select(text)?.counted_rows()?.collect()
    }

    /// Saves a request where the caller takes any missing row for a fault.
    pub fn uncounted_rows(&self, text: &str) -> Result<Vec<Row>, Error> {
        self.select(text)?.rows()?.collect()
    }

    pub fn has_triples(&self, graph: &str) -> Result<bool, Error> {
        Ok(!self.rows(&format!("SELECT ?s FROM <{graph}> {{ ?s ?p ?o }} LIMIT 1"))?.is_empty())
    }

    /// With the seals of all graphs, or `only` of one. Each is one look-up in an index.
    pub fn marks(&self, names: &Names, only: Option<&str>) -> Result<Marks, Error> {
        let manifest = &names.manifest;
        let dataset = only.map(|graph| format!("FROM NAMED <{manifest}> FROM NAMED <{graph}>"));
        let rows = self.uncounted_rows(&format!(
            "SELECT ?g (MAX(STR(?mark)) AS ?latest) {} {{ GRAPH ?g {{ <{manifest}> {STATE} ?mark }} }}
             GROUP BY ?g",
            dataset.unwrap_or_default()
        ))?;
        let mut seals: BTreeMap<_, _> = rows.iter().filter_map(graph_and_text).collect();
        Ok(Marks { state: seals.remove(manifest).and_then(|text| State::read(&text)), seals })
    }
}

/// A row of a graph's name and a literal.
pub(super) fn graph_and_text(row: &Row) -> Option<(String, String)> {
    let [Some(Term::NamedNode(graph)), Some(Term::Literal(text))] = &row[..] else { return None };
    Some((graph.as_str().to_owned(), text.value().to_owned()))
}
