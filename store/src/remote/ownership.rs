//! Reads and writes the server's record of which graphs are ours.

use super::graph_store::{GraphStore, ntriples};
use super::manifest::{Manifest, Names, State};
use crate::Error;
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, Triple};

const BASE: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("https://w3id.org/stepgraph/core#mirrorBase");

pub(super) fn read_manifest(server: &GraphStore, base: &str) -> Result<Option<Manifest>, Error> {
    let graph = Names::under(base).manifest;
    let triples = server.get(&graph, 1 << 20)?;
    if triples.is_empty() {
        return Ok(None);
    }
    let manifest =
        Manifest::read(triples.into_iter().map(|triple| (triple.predicate, triple.object)));
    let is_sound = |manifest: &Manifest| {
        manifest.state.base == base && manifest.graphs.keys().all(|name| name.starts_with(base))
    };
    manifest.filter(is_sound).map(Some).ok_or_else(|| foreign(server, &graph))
}

pub(super) fn publish(
    server: &GraphStore,
    manifest: &mut Manifest,
    complete: bool,
) -> Result<(), Error> {
    manifest.state.revision += 1;
    manifest.state.complete = complete;
    server.put(&Names::under(&manifest.state.base).manifest, &ntriples(&manifest.triples()))
}

pub(super) fn foreign(server: &GraphStore, graph: &str) -> Error {
    server.0.failure(format!(
        "already has a graph <{graph}> that no push put there, so nothing was changed; remove it, \
         or give the store another base with `stepgraph rebuild --base URL`"
    ))
}

fn signpost(store: &str) -> String {
    format!("urn:stepgraph:store:{store}")
}

/// The base under which the store with this identity was last pushed to the server.
pub(super) fn last_base(server: &GraphStore, store: &str) -> Result<Option<String>, Error> {
    Ok(server.get(&signpost(store), 1)?.into_iter().find_map(|triple| match triple.object {
        Term::Literal(base) => Some(base.value().to_owned()),
        _ => None,
    }))
}

/// Takes away what this store pushed under the base that it had before, and says how many graphs.
pub(super) fn retire_former_base(server: &GraphStore, state: &State) -> Result<usize, Error> {
    let (signpost, former) = (signpost(&state.store), last_base(server, &state.store)?);
    if former.as_ref() == Some(&state.base) {
        return Ok(0);
    }
    let mut removed = 0;
    let manifest = former.map(|base| read_manifest(server, &base)).transpose()?.flatten();
    if let Some(mut manifest) = manifest.filter(|manifest| manifest.state.store == state.store) {
        let names = Names::under(&manifest.state.base);
        server.delete(&names.progress)?;
        manifest.graphs.values_mut().for_each(|edition| *edition = None);
        publish(server, &mut manifest, false)?;
        manifest
            .graphs
            .keys()
            .chain([&names.manifest])
            .try_for_each(|graph| server.delete(graph))?;
        removed = manifest.graphs.len();
    }
    let triple =
        Triple::new(NamedNode::new_unchecked(&signpost), BASE, Literal::from(state.base.as_str()));
    server.put(&signpost, &ntriples(&[triple]))?;
    Ok(removed)
}
