//! The IRIs and literals of the file layer.

use crate::part21::Exchange;
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};
use rustc_hash::FxHashSet;
use stepgraph_ontology::{iri, vocab};

const JSON: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON");

pub(super) fn sg(name: &str) -> NamedNode {
    NamedNode::new_unchecked([vocab::SG, name].concat())
}

pub(super) fn json(text: String) -> Term {
    Literal::new_typed_literal(text, JSON).into()
}

/// The IRIs under one source.
pub(super) struct Iris<'a> {
    base: &'a str,
    source: String,
    anchors: FxHashSet<&'a str>,
}

impl<'a> Iris<'a> {
    pub fn new(base: &'a str, exchange: &'a Exchange) -> Self {
        let anchors = exchange.anchors().map(|anchor| anchor.name).collect();
        Self { base, source: iri::source(base, exchange.name()), anchors }
    }

    pub fn source(&self) -> NamedNode {
        NamedNode::new_unchecked(&self.source)
    }

    #[inline]
    pub fn instance(&self, number: u64) -> NamedNode {
        NamedNode::new_unchecked([&self.source, "/", itoa::Buffer::new().format(number)].concat())
    }

    /// `position` counts from 0, the IRI from 1.
    pub fn section(&self, position: usize) -> NamedNode {
        NamedNode::new_unchecked(format!("{}/section/{}", self.source, position + 1))
    }

    pub fn anchor(&self, name: &str) -> NamedNode {
        anchor_of(&self.source, name)
    }

    /// What `@12` or a constant stands for.
    pub fn name(&self, name: &str) -> NamedNode {
        NamedNode::new_unchecked(format!("{}/name/{}", self.source, iri::segment(name)))
    }

    /// A URI that is not absolute names an anchor here, or another source or one of its anchors.
    pub fn resource(&self, uri: &str) -> NamedNode {
        if self.anchors.contains(uri) {
            return self.anchor(uri);
        }
        NamedNode::new(uri).unwrap_or_else(|_| {
            let source = |file: &str| iri::source(self.base, &iri::key(file));
            match uri.split_once('#') {
                Some(("", anchor)) => self.anchor(anchor),
                Some((file, anchor)) => anchor_of(&source(file), anchor),
                None => NamedNode::new_unchecked(source(uri)),
            }
        })
    }
}

fn anchor_of(source: &str, name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{source}/anchor/{}", iri::segment(name)))
}
