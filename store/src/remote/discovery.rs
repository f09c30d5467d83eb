//! Finds our data on a server that may hold much else.

use super::connection::{Connection, header_text};
use super::manifest::{MIRROR, Manifest, Names, STATE, State};
use super::select::{self, Row, Select};
use crate::query::{self, ARM_LAYER, Limits};
use crate::{CancellationToken, Error};
use oxrdf::{NamedNode, Term};
use spargebra::algebra::QueryDataset;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Stands in a dataset for no graph at all, which SPARQL has no way to say.
const NOTHING: &str = "urn:stepgraph:nothing";

#[derive(Clone)]
pub(super) struct Server {
    pub connection: Arc<Connection>,
    pub is_virtuoso: bool,
}

/// Where on the server a store's graphs are.
pub(super) struct Layout {
    pub base: String,
    /// What the manifest said; `None` for data that came by a bulk loader.
    pub state: Option<State>,
    /// `None` where the ARM layer is the server's default graph.
    arm_layer: Option<NamedNode>,
    sources: BTreeSet<NamedNode>,
}

impl Server {
    pub fn greet(connection: Connection) -> Result<Self, Error> {
        let connection = Arc::new(connection);
        let response =
            select::post(&connection, "SELECT (1 AS ?one) WHERE { }", &CancellationToken::new())?;
        // A proxy may hide the header, but not Virtuoso's additions to the JSON format.
        let by_header =
            header_text(&response, "server").is_some_and(|name| name.starts_with("Virtuoso"));
        let text = response.into_body().read_to_string().unwrap_or_default();
        Ok(Self {
            connection,
            is_virtuoso: by_header || text.contains("\"ordered\"") && text.contains("\"link\""),
        })
    }

    /// The rows of a query of our own, which has no numbers to repair.
    fn rows(&self, text: &str) -> Result<Vec<Row>, Error> {
        let mut query = query::parse(text, &Limits::default())?;
        let (dataset, pattern) = (query.dataset().cloned(), query::walk::root(&mut query).clone());
        let (connection, cancel) = (Arc::clone(&self.connection), CancellationToken::new());
        Select { connection, is_virtuoso: false, dataset, pattern, base_iri: None, cancel }
            .rows()?
            .collect()
    }

    /// The base of the one store that the server has.
    pub fn find_base(&self) -> Result<String, Error> {
        let states = self
            .rows(&format!("SELECT ?state {{ GRAPH ?g {{ ?g a {MIRROR} ; {STATE} ?state }} }}"))?;
        let mut bases: BTreeSet<_> =
            states.iter().filter_map(state).map(|state| state.base).collect();
        if bases.is_empty() {
            let base =
                |source: NamedNode| Some(source.as_str().rsplit_once("source/")?.0.to_owned());
            bases = self.described_sources()?.into_iter().filter_map(base).collect();
        }
        let listed = bases.iter().cloned().collect::<Vec<_>>().join(", ");
        match (bases.pop_first(), bases.is_empty()) {
            (Some(base), true) => Ok(base),
            (Some(_), false) => Err(self
                .connection
                .failure(format!("holds several stores; choose one with --base: {listed}"))),
            (None, _) => {
                Err(self.connection.failure("holds no stepgraph data; `stepgraph push` sends it"))
            }
        }
    }

    fn described_sources(&self) -> Result<BTreeSet<NamedNode>, Error> {
        let rows = self.rows("SELECT ?g { GRAPH ?g { ?g a sg:Source } }")?;
        Ok(rows.into_iter().flatten().flatten().filter_map(|term| term.try_into().ok()).collect())
    }

    pub fn state(&self, base: &str) -> Result<Option<State>, Error> {
        let manifest = Names::under(base).manifest;
        let rows = self.rows(&format!(
            "SELECT ?state {{ GRAPH <{manifest}> {{ <{manifest}> {STATE} ?state }} }}"
        ))?;
        Ok(rows.iter().find_map(state))
    }

    pub fn layout(&self, base: &str) -> Result<Layout, Error> {
        let names = Names::under(base);
        let rows = self
            .rows(&format!("SELECT ?p ?o {{ GRAPH <{0}> {{ <{0}> ?p ?o }} }}", names.manifest))?;
        if rows.is_empty() {
            return self.bulk_loaded(base, names);
        }
        let pair = |row: Row| Some((row[0].clone()?.try_into().ok()?, row[1].clone()?));
        let manifest = Manifest::read(rows.into_iter().filter_map(pair))
            .filter(|manifest| manifest.state.complete);
        let Some(Manifest { state, graphs }) = manifest else { return Err(self.unsettled()) };
        let sources = graphs
            .into_keys()
            .filter(|name| ![&names.arm_layer, &names.vocabulary].contains(&name));
        let sources = sources.map(NamedNode::new_unchecked).collect();
        let arm_layer = Some(NamedNode::new_unchecked(names.arm_layer));
        Ok(Layout { base: base.to_owned(), state: Some(state), arm_layer, sources })
    }

    /// Data without a manifest: from `stepgraph convert`, or on another stepgraph server.
    fn bulk_loaded(&self, base: &str, names: Names) -> Result<Layout, Error> {
        let mut sources = self.described_sources()?;
        sources.retain(|source| source.as_str().starts_with(&format!("{base}source/")));
        if sources.is_empty() {
            return Err(self.connection.failure(format!("holds no stepgraph data under {base}")));
        }
        let mut arm_layer = None;
        for graph in [NamedNode::new_unchecked(names.arm_layer), ARM_LAYER.into_owned()] {
            if arm_layer.is_none()
                && !self.rows(&format!("SELECT ?s FROM {graph} {{ ?s ?p ?o }} LIMIT 1"))?.is_empty()
            {
                arm_layer = Some(graph);
            }
        }
        Ok(Layout { base: base.to_owned(), state: None, arm_layer, sources })
    }

    pub fn unsettled(&self) -> Error {
        self.connection.failure(
            "has only a part of the data, because a push is under way or was interrupted; wait for \
             it, or run `stepgraph push` again",
        )
    }
}

fn state(row: &Row) -> Option<State> {
    let Some(Some(Term::Literal(text))) = row.first() else { return None };
    State::read(text)
}

impl Layout {
    /// The dataset that shows on the server what `asked` shows in an embedded store.
    pub fn dataset(&self, asked: Option<&QueryDataset>, uses_graph: bool) -> Option<QueryDataset> {
        let ours = |names: &[NamedNode]| -> Vec<_> {
            names
                .iter()
                .collect::<BTreeSet<_>>()
                .into_iter()
                .filter(|name| self.sources.contains(name))
                .cloned()
                .collect()
        };
        let all = || self.sources.iter().cloned().collect::<Vec<_>>();
        let mut default = asked.map_or_else(all, |asked| ours(&asked.default));
        if asked.is_none_or(|asked| asked.default.iter().any(|name| *name == ARM_LAYER)) {
            default.insert(0, self.arm_layer.clone()?);
        }
        let named = uses_graph
            .then(|| asked.and_then(|asked| asked.named.as_deref()).map_or_else(all, ours));
        let or_nothing = |names: Vec<_>| {
            if names.is_empty() { vec![NamedNode::new_unchecked(NOTHING)] } else { names }
        };
        Some(QueryDataset { default: or_nothing(default), named: named.map(or_nothing) })
    }
}
