//! Finds our data on a server that may hold much else, and checks that all its graphs are there.

use super::manifest::{Content, MIRROR, Manifest, Names, STATE, State};
use super::select::Row;
use super::server::{Marks, Server, graph_and_text};
use super::{seal, virtuoso};
use crate::Error;
use crate::query::ARM_LAYER;
use oxrdf::NamedNode;
use spargebra::algebra::QueryDataset;
use std::collections::BTreeSet;
use std::sync::OnceLock;

/// Stands in a dataset for no graph at all, which SPARQL has no way to say.
const NOTHING: &str = "urn:stepgraph:nothing";

/// Where on the server a store's graphs are.
pub(super) struct Layout {
    pub base: String,
    /// Whether every reading belongs to an `sg:Log`, once that is known.
    pub has_logs: OnceLock<bool>,
    pub names: Names,
    /// `None` for data that came by a bulk loader.
    manifest: Option<Manifest>,
    /// `None` where the ARM layer is the server's default graph.
    arm_layer: Option<NamedNode>,
    sources: BTreeSet<NamedNode>,
}

/// The base of the one store that the server has.
pub(super) fn find_base(server: &Server) -> Result<String, Error> {
    let states = server
        .rows(&format!("SELECT ?g ?state {{ GRAPH ?g {{ ?g a {MIRROR} ; {STATE} ?state }} }}"))?;
    let base = |row| Some(State::read(&graph_and_text(row)?.1)?.base);
    let mut bases: BTreeSet<_> = states.iter().filter_map(base).collect();
    if bases.is_empty() {
        let base = |source: NamedNode| Some(source.as_str().rsplit_once("source/")?.0.to_owned());
        bases = described_sources(server)?.into_iter().filter_map(base).collect();
    }
    let listed = bases.iter().cloned().collect::<Vec<_>>().join(", ");
    let problem = match (bases.pop_first(), bases.is_empty()) {
        (Some(base), true) => return Ok(base),
        (Some(_), false) => format!("holds several stores; choose one with --base: {listed}"),
        (None, _) => "holds no stepgraph data; `stepgraph push` sends it".into(),
    };
    Err(server.connection.failure(problem))
}

fn described_sources(server: &Server) -> Result<BTreeSet<NamedNode>, Error> {
    let rows = server.rows("SELECT ?g { GRAPH ?g { ?g a sg:Source } }")?;
    Ok(rows.into_iter().flatten().flatten().filter_map(|term| term.try_into().ok()).collect())
}

impl Layout {
    /// Fails unless every graph of the last push is there.
    pub fn read(server: &Server, base: &str) -> Result<Self, Error> {
        let names = Names::under(base);
        let listing = format!("SELECT ?p ?o {{ GRAPH <{0}> {{ <{0}> ?p ?o }} }}", names.manifest);
        let rows = server.rows(&listing)?;
        if rows.is_empty() {
            return Self::bulk_loaded(server, base, names);
        }
        let pair = |row: Row| Some((row[0].clone()?.try_into().ok()?, row[1].clone()?));
        let manifest = Manifest::read(rows.into_iter().filter_map(pair))
            .filter(|manifest| manifest.state.complete)
            .ok_or_else(|| unsettled(server))?;
        let is_source = |name: &&String| ![&names.arm_layer, &names.vocabulary].contains(name);
        let sources = manifest.graphs.keys().filter(is_source).map(NamedNode::new_unchecked);
        let layout = Self {
            base: base.to_owned(),
            has_logs: OnceLock::new(),
            sources: sources.collect(),
            arm_layer: Some(NamedNode::new_unchecked(&names.arm_layer)),
            names,
            manifest: Some(manifest),
        };
        layout.verify(server, true)?;
        if server.is_virtuoso && layout.manifest.iter().any(Manifest::has_nanoseconds) {
            server.connection.warn(virtuoso::CUTS_TIMES);
        }
        Ok(layout)
    }

    /// Data without a manifest: from `stepgraph convert`, or on another stepgraph server.
    fn bulk_loaded(server: &Server, base: &str, names: Names) -> Result<Self, Error> {
        if !server.marks(&names, None)?.seals.is_empty() {
            return Err(lost(server, &names.manifest));
        }
        let mut sources = described_sources(server)?;
        sources.retain(|source| source.as_str().starts_with(&format!("{base}source/")));
        if sources.is_empty() {
            let problem =
                format!("holds no stepgraph data under {base}; `stepgraph push` sends it");
            return Err(server.connection.failure(problem));
        }
        let mut arm_layer = None;
        for graph in [&names.arm_layer, ARM_LAYER.as_str()] {
            if arm_layer.is_none() && server.has_triples(graph)? {
                arm_layer = Some(NamedNode::new_unchecked(graph));
            }
        }
        let (base, has_logs) = (base.to_owned(), OnceLock::new());
        Ok(Self { base, has_logs, names, manifest: None, arm_layer, sources })
    }

    /// Whether a push made it that sealed its graphs, as those of earlier releases did not.
    pub fn is_sealed(&self) -> bool {
        let mut graphs = self.manifest.iter().flat_map(|manifest| manifest.graphs.values());
        graphs.any(Option::is_some)
    }

    /// Whether no push has begun since it was read. It fails if the ARM layer was lost meanwhile.
    pub fn is_current(&self, server: &Server) -> Result<bool, Error> {
        let marks = server.marks(&self.names, Some(&self.names.arm_layer))?;
        let is_current = marks.state.as_ref() == self.manifest.as_ref().map(|it| &it.state);
        if is_current {
            self.verify_graphs(server, &marks, false)?;
        }
        Ok(is_current)
    }

    /// Fails if a push has begun, or if the ARM layer or, `with_sources`, any graph is not as pushed.
    pub fn verify(&self, server: &Server, with_sources: bool) -> Result<(), Error> {
        let Some(manifest) = &self.manifest else { return Ok(()) };
        let marks = server.marks(&self.names, (!with_sources).then_some(&self.names.arm_layer))?;
        if marks.state.as_ref() != Some(&manifest.state) {
            return Err(unsettled(server));
        }
        self.verify_graphs(server, &marks, with_sources)
    }

    fn verify_graphs(&self, server: &Server, marks: &Marks, all: bool) -> Result<(), Error> {
        let (Some(manifest), arm_layer) = (&self.manifest, &self.names.arm_layer) else {
            return Ok(());
        };
        let differs = |(graph, content): &(&String, &Option<Content>)| {
            let found = marks.seals.get(*graph).and_then(|text| seal::edition(text));
            found != content.as_ref().map(|content| content.edition.as_str())
        };
        let mut missing = match all {
            true => manifest.graphs.iter().find(differs),
            false => manifest.graphs.get_key_value(arm_layer).filter(differs),
        }
        .map(|(graph, _)| graph.as_str());
        if !self.is_sealed() && !server.has_triples(arm_layer)? {
            missing = Some(arm_layer);
        } else if !self.is_sealed() && all {
            let described = described_sources(server)?;
            let source = self.sources.iter().find(|source| !described.contains(*source));
            missing = missing.or(source.map(NamedNode::as_str));
        }
        missing.map_or(Ok(()), |graph| Err(lost(server, graph)))
    }

    /// Whether a query with this dataset can see a source's graph.
    pub fn shows_sources(&self, dataset: Option<&QueryDataset>) -> bool {
        let is_source = |graph| self.sources.contains(graph);
        dataset.is_none_or(|it| it.default.iter().chain(it.named.iter().flatten()).any(is_source))
    }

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

fn unsettled(server: &Server) -> Error {
    server.connection.failure(
        "has only a part of the data, because a push is under way or was interrupted; wait for it, \
         or run `stepgraph push` again",
    )
}

fn lost(server: &Server, graph: &str) -> Error {
    server.connection.failure(format!(
        "has lost the graph <{graph}>, or holds it as another push left it; `stepgraph push` sends \
         it again"
    ))
}
