//! Mirrors a store on another server.
//!
//! The manifest on the server names a graph before any of it is sent and until all of it is gone.
//! So a push touches only graphs that a push has made, wherever an earlier one stopped.

use super::RemoteOptions;
use super::connection::Connection;
use super::graph_store::{GraphStore, ntriples};
use super::manifest::{Manifest, Names, State};
use super::ownership::{foreign, publish, read_manifest, retire_former_base};
use super::sent::SentLayers;
use super::upload::{Progress, Upload};
use crate::embedded::{self, fingerprint};
use crate::{Error, Graphs, Repository, SourceInfo};
use oxrdf::{NamedNode, Triple};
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

    /// Sends what the server lacks and takes away what the store no longer has.
    pub fn run(
        &self,
        url: &str,
        options: &RemoteOptions,
        observe: &mut dyn FnMut(PushReport),
    ) -> Result<PushReport, Error> {
        let server = GraphStore(Connection::new(url, options)?);
        let (base, sources) = (self.store.base(), self.store.sources()?);
        let (names, wanted) = (Names::under(&base), self.editions(&base, &sources));
        let found = self.claim(&server, &base, &wanted)?;
        let is_current =
            |name: &String| found.graphs.get(name).and_then(Option::as_ref) == wanted.get(name);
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
            self.send_all(&server, &changed, &found, &mut report, observe)?;
            removed.iter().try_for_each(|graph| server.delete(graph))?;
            report.removed = removed.len();
            if self.store.sources()? != sources || self.store.base() != base {
                server.delete(&names.progress)?;
                return Err(Error::Invalid("the store changed during the push; push again".into()));
            }
            manifest.graphs =
                wanted.into_iter().map(|(name, edition)| (name, Some(edition))).collect();
            publish(&server, &mut manifest, true)?;
        }
        server.delete(&names.progress)?;
        report.removed += retire_former_base(&server, &manifest.state)?;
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
    fn claim(&self, server: &GraphStore, base: &str, wanted: &Editions) -> Result<Manifest, Error> {
        let (names, store) = (Names::under(base), embedded::identity(self.folder)?);
        let found = read_manifest(server, base)?;
        if found.as_ref().is_some_and(|found| found.state.store != store) && !self.take_over {
            return Err(server.0.failure(format!(
                "holds another store with the base {base}; give this one a base of its own with \
                 `stepgraph rebuild --base URL`, or replace the other with --take-over"
            )));
        }
        let is_new =
            |graph: &&String| found.as_ref().is_none_or(|found| !found.graphs.contains_key(*graph));
        let bookkeeping = found.is_none().then_some(&names.progress);
        for graph in wanted.keys().filter(is_new).chain(bookkeeping) {
            if !server.get(graph, 1)?.is_empty() {
                return Err(foreign(server, graph));
            }
        }
        Ok(found.unwrap_or_else(|| {
            let state =
                State { base: base.into(), store, revision: 0, complete: false, graph_count: 0 };
            Manifest { state, graphs: BTreeMap::new() }
        }))
    }

    fn send_all(
        &self,
        server: &GraphStore,
        changed: &[(&String, &String)],
        found: &Manifest,
        report: &mut PushReport,
        observe: &mut dyn FnMut(PushReport),
    ) -> Result<(), Error> {
        let names = Names::under(&found.state.base);
        let editions = changed.iter().map(|(_, edition)| edition.as_str()).collect();
        let progress = Progress::resume(server, names.progress.clone(), &editions)?;
        for &(graph, edition) in changed {
            let upload = Upload {
                server,
                progress: &progress,
                graph,
                edition,
                chunk_bytes: self.chunk_bytes,
            };
            let earlier = found.graphs.get(graph).and_then(Option::as_deref);
            self.send(&upload, &names, earlier, &mut |count| {
                report.triples += count;
                observe(*report);
            })?;
            report.done += 1;
            observe(*report);
        }
        Ok(())
    }

    fn send(
        &self,
        upload: &Upload<'_>,
        names: &Names,
        earlier: Option<&str>,
        advance: &mut dyn FnMut(u64),
    ) -> Result<(), Error> {
        if upload.progress.has_finished(upload.edition) {
            Ok(())
        } else if upload.graph == names.arm_layer {
            self.send_arm_layer(upload, earlier, advance)
        } else if upload.graph == names.vocabulary {
            // Blank nodes keep their identity only within one request.
            let whole = Upload { chunk_bytes: usize::MAX, ..*upload };
            whole.run(self.vocabulary.iter().cloned().map(Ok), false, advance)
        } else {
            let quads = self.store.quads(Graphs::Named(NamedNode::new_unchecked(upload.graph)))?;
            upload.run(quads.map(|quad| quad.map(Triple::from)), false, advance)
        }
    }

    /// The protocol cannot take single triples away, so a layer that has lost any is sent whole.
    fn send_arm_layer(
        &self,
        upload: &Upload<'_>,
        earlier: Option<&str>,
        advance: &mut dyn FnMut(u64),
    ) -> Result<(), Error> {
        let record = SentLayers::of(self.folder);
        let mut there = earlier.and_then(|edition| record.read(edition)).unwrap_or_default();
        if !there.is_empty() {
            let mut surviving = 0;
            for quad in self.store.quads(Graphs::Default)? {
                surviving +=
                    usize::from(there.binary_search(&fingerprint::of_quad(quad?.as_ref())).is_ok());
            }
            if surviving < there.len() {
                there = Vec::new();
            }
        }
        let mut prints = Vec::new();
        let lacking = self.store.quads(Graphs::Default)?.filter(|quad| {
            let Ok(quad) = quad else { return true };
            let print = fingerprint::of_quad(quad.as_ref());
            prints.push(print);
            there.binary_search(&print).is_err()
        });
        upload.run(lacking.map(|quad| quad.map(Triple::from)), !there.is_empty(), advance)?;
        let _ = record.write(upload.edition, prints);
        Ok(())
    }
}
