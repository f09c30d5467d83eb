//! Sends one graph in chunks, noting each on the server so that a later push can skip it.

use super::graph_store::{self, GraphStore};
use crate::Error;
use oxrdf::{Literal, NamedNodeRef, Term, Triple, TripleRef};
use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_128;

const CHUNK: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("https://w3id.org/stepgraph/core#mirrorChunk");

/// Notes of delivered chunks, each a graph's edition and the chunk's digest.
///
/// Any chunk of an edition is a part of it, so they may be resumed in any order and size.
pub(super) struct Progress {
    graph: String,
    notes: FxHashSet<String>,
}

impl Progress {
    /// Reads the notes, and drops from the server those of editions that are not `wanted`.
    pub fn resume(
        server: &GraphStore,
        graph: String,
        wanted: &FxHashSet<&str>,
    ) -> Result<Self, Error> {
        let mut triples = server.get(&graph, usize::MAX)?;
        let note = |triple: &Triple| match &triple.object {
            Term::Literal(text) => Some(text.value().to_owned()),
            _ => None,
        };
        if !triples.is_empty() {
            triples.retain(|triple| {
                note(triple).is_some_and(|note| wanted.contains(edition_of(&note)))
            });
            server.delete(&graph)?;
        }
        if !triples.is_empty() {
            server.put(&graph, &graph_store::ntriples(&triples))?;
        }
        Ok(Self { graph, notes: triples.iter().filter_map(note).collect() })
    }

    /// Notes further chunks in the same place, and knows of none.
    pub fn without_notes(&self) -> Self {
        Self { graph: self.graph.clone(), notes: FxHashSet::default() }
    }

    pub fn has_begun(&self, edition: &str) -> bool {
        self.notes.iter().any(|note| edition_of(note) == edition)
    }

    fn has_finished(&self, edition: &str) -> bool {
        self.notes.contains(&format!("{edition} all"))
    }

    fn note(&self, server: &GraphStore, note: String) -> Result<(), Error> {
        let triple =
            Triple::new(NamedNodeRef::new_unchecked(&self.graph), CHUNK, Literal::from(note));
        server.post(&self.graph, &graph_store::ntriples(&[triple]))
    }
}

fn edition_of(note: &str) -> &str {
    note.split(' ').next().unwrap_or_default()
}

pub(super) struct Upload<'a> {
    pub server: &'a GraphStore,
    pub progress: &'a Progress,
    pub graph: &'a str,
    pub edition: &'a str,
    pub seal: &'a Triple,
    pub chunk_bytes: usize,
}

impl Upload<'_> {
    /// Makes the graph hold `triples` and the seal, besides what it holds if `keeps`.
    /// It reads all of `triples`, whether or not it must send them.
    pub fn run(
        &self,
        mut triples: impl Iterator<Item = Result<Triple, Error>>,
        keeps: bool,
        advance: &mut dyn FnMut(u64),
    ) -> Result<(), Error> {
        if self.progress.has_finished(self.edition) {
            return triples.try_for_each(|triple| triple.map(drop));
        }
        let mut must_clear = !keeps && !self.progress.has_begun(self.edition);
        let mut triples = triples.peekable();
        let mut is_last = false;
        while !is_last {
            let (mut text, mut count) = (Vec::new(), 0);
            while let Some(triple) =
                triples.next_if(|_| count == 0 || text.len() < self.chunk_bytes)
            {
                graph_store::write_line(&mut text, TripleRef::from(&triple?));
                count += 1;
            }
            is_last = triples.peek().is_none();
            if is_last {
                graph_store::write_line(&mut text, self.seal.as_ref());
            }
            let note = format!("{} {:032x}", self.edition, xxh3_128(&text));
            if !self.progress.notes.contains(&note) {
                match std::mem::take(&mut must_clear) {
                    true => self.server.put(self.graph, &text)?,
                    false => self.server.post(self.graph, &text)?,
                }
                if !is_last {
                    self.progress.note(self.server, note)?;
                }
                advance(count);
            }
        }
        self.progress.note(self.server, format!("{} all", self.edition))
    }
}
