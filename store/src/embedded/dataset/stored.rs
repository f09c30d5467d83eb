//! The database's quads that fit a pattern, as nodes.

use super::Quad;
use super::index::ReadingIndex;
use super::node::Node;
use crate::Error;
use crate::embedded::generation::Generation;
use crate::embedded::view::View;
use oxrdf::{GraphName, GraphNameRef, NamedNode, NamedOrBlankNode, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::iter;
use std::rc::Rc;
use std::sync::Arc;

/// Subject, predicate, object and graph; `Some(None)` is the default graph.
pub(super) type Pattern = ([Option<Node>; 3], Option<Option<Node>>);
pub(super) type Found = Box<dyn Iterator<Item = Result<Quad, Error>>>;

/// A query over readings asks for the same few things, such as a unit's name, once for each reading.
/// So short answers are kept.
const SHORT: usize = 8;
const MOST_KEPT: usize = 4096;

pub(super) struct Stored {
    /// Declared first, so that it ends before the database closes.
    pub view: View,
    pub graphs: Arc<Generation>,
    index: Arc<ReadingIndex>,
    kept: RefCell<FxHashMap<Pattern, Rc<[Quad]>>>,
}

impl Stored {
    pub fn new(graphs: &Arc<Generation>, index: Arc<ReadingIndex>) -> Result<Self, Error> {
        let (view, graphs) = (graphs.database.view()?, Arc::clone(graphs));
        Ok(Self { view, graphs, index, kept: RefCell::default() })
    }

    pub fn matching(&self, pattern: Pattern) -> Found {
        if let Some(quads) = self.kept.borrow().get(&pattern).cloned() {
            return Box::new((0..quads.len()).map(move |at| Ok(quads[at].clone())));
        }
        let Some(mut rest) = self.look_up(&pattern) else { return Box::new(iter::empty()) };
        let first = match rest.by_ref().take(SHORT + 1).collect::<Result<Vec<_>, _>>() {
            Ok(first) => first,
            Err(error) => return Box::new(iter::once(Err(error))),
        };
        if first.len() > SHORT {
            return Box::new(first.into_iter().map(Ok).chain(rest));
        }
        let mut kept = self.kept.borrow_mut();
        if kept.len() >= MOST_KEPT {
            kept.clear();
        }
        kept.insert(pattern, first.as_slice().into());
        Box::new(first.into_iter().map(Ok))
    }

    /// `None` if a term cannot stand in its place.
    fn look_up(&self, (known, graph): &Pattern) -> Option<Found> {
        let [subject, predicate, object] =
            known.each_ref().map(|it| Some(self.index.term(it.as_ref()?)));
        let subject = subject.map(NamedOrBlankNode::try_from).transpose().ok()?;
        let predicate = predicate.map(NamedNode::try_from).transpose().ok()?;
        let name = graph.as_ref().and_then(Option::as_ref).map(|name| self.index.term(name));
        let name = name.map(NamedOrBlankNode::try_from).transpose().ok()?;
        let quads = self.view.quads(
            subject.as_ref().map(NamedOrBlankNode::as_ref),
            predicate.as_ref().map(NamedNode::as_ref),
            object.as_ref().map(Term::as_ref),
            graph.as_ref().map(|_| name.as_ref().map_or(GraphNameRef::DefaultGraph, Into::into)),
        );
        let (index, graphs, known) =
            (Arc::clone(&self.index), Arc::clone(&self.graphs), known.clone());
        Some(Box::new(quads.map(move |quad| {
            let quad = quad.map_err(|error| graphs.database.failure(error))?;
            let node =
                |at: usize, term: Term| known[at].clone().map_or_else(|| index.node(term), Ok);
            let graph = match quad.graph_name {
                GraphName::DefaultGraph => None,
                GraphName::NamedNode(name) => Some(Node::other(name)),
                GraphName::BlankNode(name) => Some(Node::other(name)),
            };
            let subject = node(0, quad.subject.into())?;
            Ok(([subject, node(1, quad.predicate.into())?, node(2, quad.object)?], graph))
        })))
    }
}
