//! What a push leaves on the server to say which graphs are ours, and whether they are whole.

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, Triple};
use std::collections::BTreeMap;

pub(super) const MIRROR: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("https://w3id.org/stepgraph/core#Mirror");
pub(super) const STATE: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("https://w3id.org/stepgraph/core#mirrorState");
const GRAPHS: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("https://w3id.org/stepgraph/core#mirrorGraphs");

/// Graphs are listed many to a literal, so that no server's cap on rows cuts the list short.
const GRAPHS_PER_LITERAL: usize = 200;

/// The names of our graphs that hold no source.
pub(super) struct Names {
    pub arm_layer: String,
    pub vocabulary: String,
    pub manifest: String,
    /// The chunks that an unfinished push has delivered.
    pub progress: String,
}

impl Names {
    pub fn under(base: &str) -> Self {
        let [arm_layer, vocabulary, manifest, progress] =
            ["arm", "vocabulary", "manifest", "progress"].map(|name| format!("{base}graph/{name}"));
        Self { arm_layer, vocabulary, manifest, progress }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(super) struct State {
    pub base: String,
    /// The identity of the store that was pushed.
    pub store: String,
    /// Counts the manifests written, so that a query can tell that a push came between.
    pub revision: u64,
    pub complete: bool,
    pub graph_count: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Manifest {
    pub state: State,
    /// Each graph of ours, with what it holds; `None` while it is being changed, or if the push was
    /// by a release that neither counted nor sealed.
    pub graphs: BTreeMap<String, Option<Content>>,
}

/// What a graph held when it was sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Content {
    /// A digest of what the graph is derived from.
    pub edition: String,
    pub triples: u64,
    /// Whether any time in it is finer than a microsecond.
    pub has_nanoseconds: bool,
}

impl Content {
    pub fn empty(edition: &str) -> Self {
        Self { edition: edition.to_owned(), triples: 0, has_nanoseconds: false }
    }

    pub fn add(&mut self, triple: &Triple) {
        self.triples += 1;
        if let Term::Literal(time) = &triple.object
            && time.datatype() == xsd::DATE_TIME
            && let Some((_, fraction)) = time.value().split_once('.')
        {
            let mut finer = fraction.bytes().take_while(u8::is_ascii_digit).skip(6);
            self.has_nanoseconds |= finer.any(|digit| digit != b'0');
        }
    }

    /// One string, which earlier releases take for an edition that they do not have.
    fn text(&self) -> String {
        format!("{} {} {}", self.edition, self.triples, self.has_nanoseconds)
    }

    fn read(text: &str) -> Option<Self> {
        let mut words = text.split(' ');
        let (edition, triples) = (words.next()?.to_owned(), words.next()?.parse().ok()?);
        Some(Self { edition, triples, has_nanoseconds: words.next()?.parse().ok()? })
    }
}

impl Manifest {
    pub fn has_nanoseconds(&self) -> bool {
        self.graphs.values().flatten().any(|content| content.has_nanoseconds)
    }

    pub fn triples(&self) -> Vec<Triple> {
        let subject = NamedNode::new_unchecked(Names::under(&self.state.base).manifest);
        let state = State { graph_count: self.graphs.len(), ..self.state.clone() };
        let graphs: Vec<_> =
            self.graphs.iter().map(|(name, it)| (name, it.as_ref().map(Content::text))).collect();
        let lists = graphs.chunks(GRAPHS_PER_LITERAL).map(|list| (GRAPHS, json(&list)));
        let values = [(rdf::TYPE, MIRROR.into()), (STATE, json(&state))].into_iter().chain(lists);
        values.map(|(property, value)| Triple::new(subject.clone(), property, value)).collect()
    }

    /// `None` unless these properties and values are a whole manifest.
    pub fn read(values: impl IntoIterator<Item = (NamedNode, Term)>) -> Option<Self> {
        let (mut state, mut graphs) = (None, BTreeMap::new());
        for (property, value) in values {
            match value {
                Term::Literal(text) if property == STATE => state = State::read(text.value()),
                Term::Literal(text) if property == GRAPHS => {
                    let list: Vec<(String, Option<String>)> =
                        serde_json::from_str(text.value()).ok()?;
                    let read = |(name, text): (_, Option<String>)| {
                        (name, text.as_deref().and_then(Content::read))
                    };
                    graphs.extend(list.into_iter().map(read));
                }
                _ => {}
            }
        }
        let names_are_iris = graphs.keys().all(|name| NamedNodeRef::new(name).is_ok());
        let state = state.filter(|state| state.graph_count == graphs.len() && names_are_iris)?;
        Some(Self { state, graphs })
    }
}

impl State {
    pub fn read(text: &str) -> Option<Self> {
        let state: Self = serde_json::from_str(text).ok()?;
        crate::checked_base(&state.base).is_ok().then_some(state)
    }
}

fn json(value: &impl serde::Serialize) -> Term {
    Literal::from(serde_json::to_string(value).expect("plain data should serialize")).into()
}
