//! All that the store says about one IRI.

use super::{Data, Row};
use crate::html::Labels;
use crate::http::Failure;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, NamedNodeRef, NamedOrBlankNode, Term, TermRef, Triple};
use spareval::QuerySolution;
use std::collections::BTreeSet;
use std::sync::LazyLock;
use stepgraph_ontology::owl;
use stepgraph_ontology::vocab::ARM;

pub(crate) const INCOMING_PER_PAGE: usize = 200;
const MOST_LABELS: usize = 1000;

const READING: NamedNodeRef =
    NamedNodeRef::new_unchecked("https://w3id.org/stepgraph/core#reading");

/// The properties that a log can have: those of the core that are not another class's.
static PROPERTIES_BUT_READING: LazyLock<Vec<NamedOrBlankNode>> = LazyLock::new(|| {
    let core = owl::core();
    let is_property =
        |it: &&Triple| it.predicate == rdf::TYPE && it.object.to_string().ends_with("Property>");
    let is_foreign = |property: &NamedOrBlankNode| {
        let mut domains =
            core.iter().filter(|it| it.subject == *property && it.predicate == rdfs::DOMAIN);
        domains.any(|it| !it.object.to_string().ends_with("#Log>"))
    };
    let declared = core.iter().filter(is_property).map(|triple| triple.subject.clone());
    let all = declared.chain([rdf::TYPE.into(), rdfs::LABEL.into()]);
    all.filter(|it| !is_foreign(it) && it.as_ref() != READING.into()).collect()
});

pub(crate) struct Description {
    pub iri: NamedNode,
    pub outgoing: Vec<Triple>,
    /// One page of them.
    pub incoming: Vec<Triple>,
    pub page: usize,
    pub more: bool,
    pub labels: Labels,
}

impl Description {
    /// `None` if the store has nothing on that page.
    pub fn read(data: &Data, iri: &NamedNode, page: usize) -> Result<Option<Self>, Failure> {
        let this = [iri.clone().into()];
        let (outgoing, more_readings) = outgoing(data, iri, page)?;
        // Sorting a unit's million readings for each page would be slow, and an index has an order.
        let (limit, offset) = (INCOMING_PER_PAGE + 1, (page - 1) * INCOMING_PER_PAGE);
        let text = format!("SELECT ?s ?p {{ ?s ?p ?this }} LIMIT {limit} OFFSET {offset}");
        let rows = data.rows(&text, &this)?;
        let incoming = rows
            .iter()
            .take(INCOMING_PER_PAGE)
            .filter_map(|row| Some(Triple::new(row.node("s")?, row.node("p")?, iri.clone())));
        let (outgoing, incoming) = (in_order(outgoing), in_order(incoming));
        let has_readings = outgoing.iter().any(|triple| triple.predicate == READING);
        if incoming.is_empty() && !has_readings && (outgoing.is_empty() || page > 1) {
            return Ok(None);
        }
        let neighbours = neighbours(&outgoing, &incoming, &data.base());
        let labels = data.labels(neighbours.into_iter().chain([iri.clone()]))?;
        let more = more_readings || rows.len() > INCOMING_PER_PAGE;
        Ok(Some(Self { iri: iri.clone(), outgoing, incoming, page, more, labels }))
    }

    pub fn values<'a>(&'a self, predicate: &'a str) -> impl Iterator<Item = &'a Term> {
        let stated = self.outgoing.iter().filter(move |it| it.predicate.as_str() == predicate);
        stated.map(|triple| &triple.object)
    }

    pub fn text(&self, predicate: &str) -> Option<String> {
        self.values(predicate).find_map(|value| match value {
            Term::Literal(text) if !text.value().trim().is_empty() => Some(text.value().to_owned()),
            _ => None,
        })
    }

    pub fn is_a(&self, entity: &str) -> bool {
        self.values(rdf::TYPE.as_str()).any(|class| {
            matches!(class, Term::NamedNode(it) if it.as_str().strip_prefix(ARM) == Some(entity))
        })
    }

    /// Its statements, and a label for each neighbour that has one.
    pub fn graph(&self) -> Vec<Triple> {
        let others = self.labels.iter().filter(|(iri, _)| *iri != self.iri.as_str());
        let labels = others.map(|(iri, label)| {
            Triple::new(NamedNode::new_unchecked(iri), rdfs::LABEL, Literal::from(label.as_str()))
        });
        let foreign = |triple: &&Triple| triple.subject.as_ref() != self.iri.as_ref().into();
        let rest = self.incoming.iter().filter(foreign).cloned().chain(labels);
        self.outgoing.iter().cloned().chain(in_order(rest)).collect()
    }
}

/// The statements about an IRI, with one page of its readings if it is a log, and whether more
/// readings follow.
fn outgoing(data: &Data, iri: &NamedNode, page: usize) -> Result<(Vec<Triple>, bool), Failure> {
    let this = [iri.clone().into()];
    let statements = |text: &str| -> Result<Vec<_>, Failure> {
        let statement = |row: &QuerySolution| {
            Some(Triple::new(iri.clone(), row.node("p")?, row.term("o")?.clone()))
        };
        Ok(data.rows(text, &this)?.iter().filter_map(statement).collect())
    };
    if data.rows("SELECT ?it { ?this sg:logOf ?it }", &this)?.is_empty() {
        return Ok((statements("SELECT ?p ?o { ?this ?p ?o }")?, false));
    }
    // To leave the property open would walk through all the readings.
    let mut all = Vec::new();
    for property in PROPERTIES_BUT_READING.iter() {
        all.extend(statements(&format!("SELECT ({property} AS ?p) ?o {{ ?this {property} ?o }}"))?);
    }
    let (limit, offset) = (INCOMING_PER_PAGE + 1, (page - 1) * INCOMING_PER_PAGE);
    let readings = statements(&format!(
        "SELECT ({READING} AS ?p) ?o {{ ?this {READING} ?o }} LIMIT {limit} OFFSET {offset}"
    ))?;
    let more = readings.len() > INCOMING_PER_PAGE;
    all.extend(readings.into_iter().take(INCOMING_PER_PAGE));
    Ok((all, more))
}

/// By subject, with types first. The same graph then always gives the same bytes and entity tag.
pub(crate) fn in_order(triples: impl IntoIterator<Item = Triple>) -> Vec<Triple> {
    fn key(triple: &Triple) -> (&str, bool, &str, (&str, &str)) {
        let predicate = &triple.predicate;
        let subject = spelling(triple.subject.as_ref().into()).0;
        (subject, *predicate != rdf::TYPE, predicate.as_str(), spelling(triple.object.as_ref()))
    }
    let mut triples: Vec<_> = triples.into_iter().collect();
    triples.sort_unstable_by(|a, b| key(a).cmp(&key(b)));
    triples.dedup();
    triples
}

fn spelling(term: TermRef<'_>) -> (&str, &str) {
    match term {
        TermRef::NamedNode(node) => (node.as_str(), ""),
        TermRef::BlankNode(node) => (node.as_str(), "_"),
        TermRef::Literal(text) => {
            (text.value(), text.language().unwrap_or(text.datatype().as_str()))
        }
    }
}

fn neighbours(outgoing: &[Triple], incoming: &[Triple], base: &str) -> BTreeSet<NamedNode> {
    let subjects = incoming.iter().filter_map(|triple| match &triple.subject {
        NamedOrBlankNode::NamedNode(node) => Some(node),
        NamedOrBlankNode::BlankNode(_) => None,
    });
    let objects = outgoing.iter().filter_map(|triple| match &triple.object {
        Term::NamedNode(node) if node.as_str().starts_with(base) => Some(node),
        _ => None,
    });
    subjects.chain(objects).take(MOST_LABELS).cloned().collect()
}
