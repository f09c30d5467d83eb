//! Mirrors a store on another server.
//!
//! The manifest on the server names a graph before any of it is sent and until all of it is gone.
//! So a push touches only graphs that a push has made, wherever an earlier one stopped.

use super::census::Census;
use super::connection::Connection;
use super::graph_store::{GraphStore, ntriples};
use super::manifest::{Manifest, Names, State};
use super::ownership::{foreign, last_base, publish, read_manifest, retire_former_base};
use super::sent::SentLayers;
use super::transfer::Transfer;
use super::upload::Progress;
use super::{RemoteOptions, virtuoso};
use crate::{Error, Repository, SourceInfo, embedded};
use oxrdf::Triple;
use std::collections::BTreeMap;
use std::path::Path;
use stepgraph_ontology::iri;
use xxhash_rust::xxh3::xxh3_128;

/// A store to send to a Graph Store Protocol address.
///
/// ```no_run
/// # fn example(store: &stepgraph_store::Embedded) -> Result<(), stepgraph_store::Error> {
/// use stepgraph_store::{Push, RemoteOptions};
///
/// let push = Push::new(store, "stepgraph-store".as_ref(), "1");
/// let report = push.run("http://localhost:7878/store", &RemoteOptions::default(), &mut |_| ())?;
/// println!("{} triples sent", report.triples);
/// # Ok(())
/// # }
/// ```
pub struct Push<'a> {
    store: &'a dyn Repository,
    folder: &'a Path,
    derivation: &'a str,
    /// Triples for a graph of their own, beside the data.
    pub vocabulary: Vec<Triple>,
    /// A request ends with the first triple that takes it past this size.
    pub chunk_bytes: usize,
    /// Whether to replace what another store with the same base has pushed.
    pub take_over: bool,
}

/// How far a push has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PushReport {
    /// Graphs that had to be sent.
    pub changed: usize,
    /// Of those, the ones that are done.
    pub done: usize,
    /// Graphs that were already as they should be.
    pub unchanged: usize,
    /// Graphs taken away.
    pub removed: usize,
    /// Triples sent.
    pub triples: u64,
}

/// Graphs by name, each with a digest of what it is derived from.
type Editions = BTreeMap<String, String>;

impl<'a> Push<'a> {
    /// A push of the store in `folder`, whose [`Deriver`](crate::Deriver) has this version.
    pub fn new(store: &'a dyn Repository, folder: &'a Path, derivation: &'a str) -> Self {
        let (vocabulary, chunk_bytes) = (Vec::new(), 4 << 20);
        Self { store, folder, derivation, vocabulary, chunk_bytes, take_over: false }
    }

    /// Sends what the server lacks or has lost, and takes away what the store no longer has.
    pub fn run(
        &self,
        url: &str,
        options: &RemoteOptions,
        observe: &mut dyn FnMut(PushReport),
    ) -> Result<PushReport, Error> {
        let server = GraphStore(Connection::new(url, options)?);
        let (base, sources) = (self.store.base(), self.store.sources()?);
        let (names, wanted) = (Names::under(&base), self.editions(&base, &sources));
        let census = Census::new(&server, &names, url, options);
        let mut found = self.claim(&server, &census, &base, &wanted)?;
        forget_damaged(&server, &census, &mut found, &wanted)?;
        let earlier = |name: &String| found.graphs.get(name).and_then(Option::as_ref);
        let is_current = |name| earlier(name).map(|it| &it.edition) == wanted.get(name);
        let changed: Vec<_> = wanted.iter().filter(|(name, _)| !is_current(name)).collect();
        let removed: Vec<_> =
            found.graphs.keys().filter(|name| !wanted.contains_key(*name)).collect();
        let mut report = PushReport {
            changed: changed.len(),
            unchanged: wanted.len() - changed.len(),
            ..PushReport::default()
        };
        let mut manifest = Manifest { state: found.state.clone(), graphs: found.graphs.clone() };
        manifest.state.store = embedded::identity(self.folder)?;
        if !changed.is_empty() || !removed.is_empty() || !found.state.complete || manifest != found
        {
            if found.state.complete {
                // Notes that outlived their push say nothing of the graphs as they are now.
                server.delete(&names.progress)?;
            }
            let touched = changed.iter().map(|(name, _)| *name).chain(removed.iter().copied());
            manifest.graphs.extend(touched.map(|name| (name.clone(), None)));
            publish(&server, &mut manifest, false)?;
            let editions = changed.iter().map(|(_, edition)| edition.as_str()).collect();
            let transfer = Transfer {
                store: self.store,
                vocabulary: &self.vocabulary,
                records: SentLayers::of(self.folder),
                server: &server,
                census: &census,
                names: &names,
                state: &manifest.state,
                progress: Progress::resume(&server, names.progress.clone(), &editions)?,
                chunk_bytes: self.chunk_bytes,
            };
            for (graph, edition) in changed {
                let content = transfer.run(graph, edition, earlier(graph), &mut |count| {
                    report.triples += count;
                    observe(report);
                })?;
                manifest.graphs.insert(graph.clone(), Some(content));
                report.done += 1;
                observe(report);
            }
            removed.iter().try_for_each(|graph| server.delete(graph))?;
            report.removed = removed.len();
            if self.store.sources()? != sources || self.store.base() != base {
                server.delete(&names.progress)?;
                return Err(Error::Invalid("the store changed during the push; push again".into()));
            }
            manifest.graphs.retain(|name, _| wanted.contains_key(name));
            publish(&server, &mut manifest, true)?;
        }
        server.delete(&names.progress)?;
        report.removed += retire_former_base(&server, &manifest.state)?;
        if server.0.is_to_virtuoso() && manifest.has_nanoseconds() {
            server.0.warn(virtuoso::CUTS_TIMES);
        }
        Ok(report)
    }

    fn editions(&self, base: &str, sources: &[SourceInfo]) -> Editions {
        let digest = |text: &[u8]| format!("{:032x}", xxh3_128(text));
        let edition =
            |of: serde_json::Value| digest(format!("{base} {} {of}", self.derivation).as_bytes());
        let of_source = |source: &SourceInfo| {
            (iri::source(base, &source.name), edition(serde_json::json!(source)))
        };
        let names = Names::under(base);
        let mut editions: Editions = sources.iter().map(of_source).collect();
        editions.insert(names.arm_layer, edition(serde_json::json!(sources)));
        editions.insert(names.vocabulary, digest(&ntriples(&self.vocabulary)));
        editions
    }

    /// The server's manifest, once it is sure that no graph of another's would be touched.
    fn claim(
        &self,
        server: &GraphStore,
        census: &Census<'_>,
        base: &str,
        wanted: &Editions,
    ) -> Result<Manifest, Error> {
        let (names, store) = (Names::under(base), embedded::identity(self.folder)?);
        let found = read_manifest(server, base)?;
        let another_store = || {
            server.0.failure(format!(
                "holds another store with the base {base}; give this one a base of its own with \
                 `stepgraph rebuild --base URL`, or replace the other with --take-over"
            ))
        };
        if found.as_ref().is_some_and(|found| found.state.store != store) && !self.take_over {
            return Err(another_store());
        }
        let is_new =
            |graph: &&String| found.as_ref().is_none_or(|found| !found.graphs.contains_key(*graph));
        let mut occupied = Vec::new();
        for graph in wanted.keys().filter(is_new) {
            if !server.get(graph, 1)?.is_empty() {
                occupied.push(graph.as_str());
            }
        }
        // Where the manifest was lost, or came back from a backup, the seals still show our graphs.
        let may_replace = || -> Result<bool, Error> {
            Ok(found.is_some()
                || self.take_over
                || last_base(server, &store)?.as_deref() == Some(base))
        };
        let held = census.take(&occupied, found.as_ref().map(|found| &found.state))?;
        if let Some((graph, _)) = occupied.iter().zip(&held).find(|(_, held)| held.seal.is_none()) {
            return Err(foreign(server, graph));
        }
        if !occupied.is_empty() && !may_replace()? {
            return Err(another_store());
        }
        if found.is_none() && occupied.is_empty() && !server.get(&names.progress, 1)?.is_empty() {
            return Err(foreign(server, &names.progress));
        }
        Ok(found.unwrap_or_else(|| {
            let state =
                State { base: base.into(), store, revision: 0, complete: false, graph_count: 0 };
            Manifest { state, graphs: BTreeMap::new() }
        }))
    }
}

/// Compares the graphs that this push would build on with the manifest, and takes those that differ
/// for unknown, so that they are sent whole.
fn forget_damaged(
    server: &GraphStore,
    census: &Census<'_>,
    found: &mut Manifest,
    wanted: &Editions,
) -> Result<(), Error> {
    let arm_layer = Names::under(&found.state.base).arm_layer;
    let mut relied_on: Vec<_> = found.graphs.iter_mut().collect();
    relied_on.retain(|(graph, content)| {
        content
            .as_ref()
            .is_some_and(|it| **graph == arm_layer || wanted.get(*graph) == Some(&it.edition))
    });
    let graphs: Vec<_> = relied_on.iter().map(|(graph, _)| graph.as_str()).collect();
    let held = census.take(&graphs, Some(&found.state))?;
    for ((graph, content), held) in relied_on.into_iter().zip(held) {
        if let Some(sent) = content.take_if(|content| !held.is(content)) {
            let difference = match held.triples == sent.triples {
                true => format!("holds <{graph}> as another push left it"),
                false => format!(
                    "has {} triples in <{graph}>, and was sent {}",
                    held.triples, sent.triples
                ),
            };
            server.0.warn(format!("{difference}; sending it again"));
        }
    }
    Ok(())
}
