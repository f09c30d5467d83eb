//! Collects the triples of one ontology.

use crate::iri::segment;
use crate::vocab::PREFIXES;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashSet;

/// The namespace of SHACL, whose prefix is `sh:`.
pub const SHACL: &str = "http://www.w3.org/ns/shacl#";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The IRI of a name with `sh:` or one of the predeclared prefixes, such as `owl:Class`.
pub(super) fn term(name: &str) -> NamedNode {
    let (prefix, local) = name.split_once(':').unwrap_or_default();
    let mut prefixes = PREFIXES.iter().chain(&[("sh", SHACL)]);
    let namespace = prefixes.find(|(known, _)| *known == prefix).map_or("", |pair| pair.1);
    NamedNode::new_unchecked([namespace, local].concat())
}

pub(super) fn text(value: impl Into<String>) -> Literal {
    Literal::new_simple_literal(value)
}

pub(super) struct Graph {
    /// What the terms that are being declared are defined by.
    namespace: NamedNode,
    /// Keeps the blank nodes of two ontologies apart when they are put together.
    blank_prefix: String,
    blanks: usize,
    named: Vec<Triple>,
    /// Written after the others, so that each term's own triples stand together.
    anonymous: Vec<Triple>,
}

impl Graph {
    /// An ontology that has only its header.
    pub fn ontology(iri: &str, label: &str) -> Self {
        let iri = iri.trim_end_matches('#');
        let last_segment = iri.rsplit('/').next().unwrap_or_default();
        let mut graph = Self {
            namespace: NamedNode::new_unchecked(iri),
            blank_prefix: format!("{last_segment}_"),
            blanks: 0,
            named: Vec::new(),
            anonymous: Vec::new(),
        };
        let ontology = graph.namespace.clone();
        graph.add(&ontology, "rdf:type", term("owl:Ontology"));
        graph.add(&ontology, "rdfs:label", text(label));
        // All STEP protocols share a namespace, so the version's IRI also names the schema.
        let version = NamedNode::new_unchecked(format!("{iri}/{}/{VERSION}", segment(label)));
        graph.add(&ontology, "owl:versionIRI", version);
        graph.add(&ontology, "owl:versionInfo", text(VERSION));
        graph
    }

    pub fn begin_namespace(&mut self, namespace: &str, label: &str) {
        let iri = NamedNode::new_unchecked(namespace.trim_end_matches('#'));
        self.add(&iri, "rdfs:label", text(label));
        self.namespace = iri;
    }

    pub fn uses(&self, name: &NamedNode) -> bool {
        let as_object = Term::from(name.clone());
        self.named.iter().any(|triple| triple.predicate == *name || triple.object == as_object)
    }

    pub fn add(&mut self, subject: &NamedNode, property: &str, value: impl Into<Term>) {
        self.named.push(Triple::new(subject.clone(), term(property), value));
    }

    /// What every term has. Its label is its name with spaces for underscores.
    pub fn declare(&mut self, subject: &NamedNode, kind: &str, name: &str, comment: Option<&str>) {
        self.add(subject, "rdf:type", term(kind));
        self.add(subject, "rdfs:label", text(name.replace('_', " ")));
        if let Some(comment) = comment {
            self.add(subject, "rdfs:comment", text(comment));
        }
        self.add(subject, "rdfs:isDefinedBy", self.namespace.clone());
    }

    /// A new blank node with these values.
    pub fn node(&mut self, values: impl IntoIterator<Item = (&'static str, Term)>) -> Term {
        self.blanks += 1;
        let node = BlankNode::new_unchecked(format!("{}{}", self.blank_prefix, self.blanks));
        let subject = NamedOrBlankNode::from(node.clone());
        let state = |(property, value)| Triple::new(subject.clone(), term(property), value);
        self.anonymous.extend(values.into_iter().map(state));
        node.into()
    }

    /// A new blank node of a kind, whose property is the list of these members.
    pub fn collection<T: Into<Term>>(
        &mut self,
        kind: &str,
        property: &'static str,
        members: impl DoubleEndedIterator<Item = T>,
    ) -> Term {
        let list = self.list(members);
        self.node([("rdf:type", term(kind).into()), (property, list)])
    }

    pub fn list<T: Into<Term>>(&mut self, members: impl DoubleEndedIterator<Item = T>) -> Term {
        members.rev().fold(term("rdf:nil").into(), |rest, first| {
            self.node([("rdf:first", first.into()), ("rdf:rest", rest)])
        })
    }

    pub fn finish(mut self) -> Vec<Triple> {
        let mut seen = FxHashSet::default();
        self.named.retain(|triple| seen.insert(triple.clone()));
        self.named.append(&mut self.anonymous);
        self.named
    }
}
