//! Deletes what departing sources stated, except what a remaining source states too.

use super::catalogue::Entry;
use super::claims;
use super::derivation::Derivation;
use super::fingerprint::{self, Fingerprint};
use super::generation::Generation;
use super::ledger::Record;
use crate::Error;
use oxrdf::{NamedNode, Quad};
use std::sync::Arc;
use stepgraph_ontology::iri;

/// Quads in one transaction, which lives in memory.
const CHUNK: usize = 100_000;

pub(super) struct Retraction<'a> {
    graphs: &'a Generation,
    remaining: &'a [Arc<Record>],
    /// The layers wait apart, since their quads are looked up in different runs.
    file_layer: Vec<(Fingerprint, Quad)>,
    arm_layer: Vec<(Fingerprint, Quad)>,
    deleted: bool,
}

impl<'a> Retraction<'a> {
    pub fn new(graphs: &'a Generation, remaining: &'a [Arc<Record>]) -> Self {
        Self { graphs, remaining, file_layer: Vec::new(), arm_layer: Vec::new(), deleted: false }
    }

    /// Retracts a source, whose quads are found by deriving it once more.
    pub fn source(
        &mut self,
        entry: &Entry,
        record: &Record,
        derivation: &Derivation<'_>,
    ) -> Result<(), Error> {
        let (mut digest, mut result) = (0_u64, Ok(()));
        derivation.repeat(entry, &mut |quad| {
            let print = fingerprint::of_quad(quad.as_ref());
            digest = digest.wrapping_add(print as u64);
            if result.is_ok() {
                result = self.push(print, quad);
            }
        })?;
        result?;
        if digest != record.digest {
            let name = &entry.info.name;
            return Err(Error::Damaged(format!("'{name}' no longer gives the quads that it gave")));
        }
        Ok(())
    }

    pub fn quad(&mut self, quad: Quad) -> Result<(), Error> {
        self.push(fingerprint::of_quad(quad.as_ref()), quad)
    }

    fn push(&mut self, print: Fingerprint, quad: Quad) -> Result<(), Error> {
        let in_arm_layer = quad.graph_name.is_default_graph();
        let pending = self.pending(in_arm_layer);
        pending.push((print, quad));
        if pending.len() < CHUNK { Ok(()) } else { self.delete_pending(in_arm_layer) }
    }

    fn pending(&mut self, in_arm_layer: bool) -> &mut Vec<(Fingerprint, Quad)> {
        if in_arm_layer { &mut self.arm_layer } else { &mut self.file_layer }
    }

    fn delete_pending(&mut self, in_arm_layer: bool) -> Result<(), Error> {
        let mut quads = std::mem::take(self.pending(in_arm_layer));
        quads.sort_unstable_by_key(|(print, _)| *print);
        quads.dedup_by_key(|(print, _)| *print);
        let prints: Vec<_> = quads.iter().map(|(print, _)| *print).collect();
        let mut stated = vec![false; prints.len()];
        let ledger = &self.graphs.ledger;
        let runs = self
            .remaining
            .iter()
            .map(|it| if in_arm_layer { &*it.stated } else { &*it.file_layer });
        ledger.search_each(runs, &prints, &mut |_, print| stated[print] = true)?;
        if in_arm_layer {
            claims::mark_ruling(self.graphs, self.remaining, &prints, &mut stated)?;
        }
        if !stated.contains(&false) {
            return Ok(());
        }
        self.deleted = true;
        let going = quads.iter().zip(stated).filter(|(_, stated)| !stated);
        self.graphs.database.delete(going.map(|((_, quad), _)| quad))
    }

    /// Deletes the rest, and the emptied graphs of the sources with these names.
    pub fn finish<'n>(mut self, names: impl Iterator<Item = &'n str>) -> Result<(), Error> {
        self.delete_pending(false)?;
        self.delete_pending(true)?;
        let database = &self.graphs.database;
        for name in names {
            let graph = NamedNode::new_unchecked(iri::source(&self.graphs.base, name));
            database.store.remove_named_graph(&graph).map_err(|error| database.failure(error))?;
            self.deleted = true;
        }
        if self.deleted { database.flush() } else { Ok(()) }
    }
}
