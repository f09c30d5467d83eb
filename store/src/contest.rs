//! Decides between claims that are all in memory, as a store does with its ledger.

use crate::Derived;
use oxrdf::{NamedNode, Triple};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use stepgraph_ontology::iri;

/// The claims of the sources so far.
pub struct Contest {
    base: String,
    /// Each source's rank and made-up products.
    sources: Vec<(String, Vec<NamedNode>)>,
    /// For each key, the place of the source that rules, and its triples.
    ruling: BTreeMap<String, (usize, Vec<Triple>)>,
}

impl Contest {
    /// A contest that nobody has entered.
    pub fn new(base: &str) -> Self {
        Self { base: base.to_owned(), sources: Vec::new(), ruling: BTreeMap::new() }
    }

    /// Takes the claims of the next source.
    pub fn enter(&mut self, Derived { claims, rank, made_up, .. }: Derived) {
        let place = self.sources.len();
        self.sources.push((rank, made_up.into_iter().map(|(_, iri)| iri).collect()));
        for (key, triples) in claims {
            let (ruler, ruling) = self.ruling.entry(key).or_insert((place, Vec::new()));
            if *ruler == place {
                ruling.extend(triples);
            } else if self.sources[*ruler].0 <= self.sources[place].0 {
                (*ruler, *ruling) = (place, triples);
            }
        }
    }

    /// The triples that are in the graph.
    pub fn winners(self) -> impl Iterator<Item = Triple> {
        let mut holders = FxHashMap::<&NamedNode, usize>::default();
        self.sources
            .iter()
            .flat_map(|it| &it.1)
            .for_each(|it| *holders.entry(it).or_default() += 1);
        let is_alone = |own: &[NamedNode]| !own.is_empty() && own.iter().all(|it| holders[it] == 1);
        let alone: Vec<bool> = self.sources.iter().map(|(_, own)| is_alone(own)).collect();
        let triples = self.ruling.into_values();
        let triples = triples.flat_map(|(place, all)| all.into_iter().map(move |it| (place, it)));
        triples.map(
            move |(place, it)| if alone[place] { iri::shared_triple(&self.base, it) } else { it },
        )
    }
}
