//! What the service and the dataset say of themselves: SPARQL service description and VoID.

use super::results::{graph_reply, tables};
use crate::data::Kind;
use crate::http::{Answered, Call, Failure, Reply, accept};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, Term, Triple};
use oxrdfio::RdfFormat;
use stepgraph_ontology::vocab::{ARM, MIM, SG};
use stepgraph_store::query::ARM_LAYER;

const SD: &str = "http://www.w3.org/ns/sparql-service-description#";
const VOID: &str = "http://rdfs.org/ns/void#";
const DCTERMS: &str = "http://purl.org/dc/terms/";

fn iri(namespace: &str, name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{namespace}{name}"))
}

#[derive(Default)]
struct Statements(Vec<Triple>);

impl Statements {
    fn add(
        &mut self,
        subject: &NamedNode,
        predicate: impl Into<NamedNode>,
        object: impl Into<Term>,
    ) {
        self.0.push(Triple::new(subject.clone(), predicate, object));
    }
}

/// The answer at `/sparql` when there is no query. A browser goes on to the editor.
pub(super) fn service<'a>(call: &'a Call) -> Answered<'a> {
    let mut offers = accept::page_or_rdf();
    offers.rotate_left(1);
    let Some(format) = call.choose(&offers)?.value else {
        return Ok(Reply::see_other(&call.links.to("query")));
    };
    let base = call.links.base();
    let (service, dataset) = (iri(base, "sparql#service"), iri(base, "void#dataset"));
    let mut said = Statements::default();
    said.add(&service, rdf::TYPE, iri(SD, "Service"));
    said.add(&service, iri(SD, "endpoint"), iri(base, "sparql"));
    said.add(&service, iri(SD, "supportedLanguage"), iri(SD, "SPARQL11Query"));
    said.add(&service, iri(SD, "feature"), iri(SD, "UnionDefaultGraph"));
    said.add(
        &service,
        iri(SD, "defaultEntailmentRegime"),
        iri("http://www.w3.org/ns/entailment/", "Simple"),
    );
    let formats = tables().map(|offer| offer.value.iri());
    for format in formats.into_iter().chain(accept::rdf().map(|offer| offer.value.iri())) {
        said.add(&service, iri(SD, "resultFormat"), iri(format, ""));
    }
    said.add(&service, iri(SD, "defaultDataset"), dataset.clone());
    said.add(&dataset, rdf::TYPE, iri(SD, "Dataset"));
    said.add(&dataset, rdfs::SEE_ALSO, iri(base, "void"));
    graph_reply(&said.0, format)
}

pub(crate) fn void<'a>(call: &'a Call) -> Answered<'a> {
    // A browser would save Turtle to a file, so it is shown the overview.
    let mut offers = accept::page_or_rdf();
    offers.rotate_left(1);
    match call.choose(&offers)?.value {
        Some(format) => dataset(call, format),
        None => Ok(Reply::see_other(&call.links.to(""))),
    }
}

pub(crate) fn dataset(call: &Call, format: RdfFormat) -> Result<Reply<'static>, Failure> {
    let directory = call.directory()?;
    let base = call.links.base();
    let dataset = iri(base, "void#dataset");
    let mut said = Statements::default();
    said.add(&dataset, rdf::TYPE, iri(VOID, "Dataset"));
    said.add(&dataset, iri(DCTERMS, "title"), Literal::from("Product data"));
    said.add(&dataset, iri(VOID, "uriSpace"), Literal::from(base));
    said.add(&dataset, iri(VOID, "sparqlEndpoint"), iri(base, "sparql"));
    said.add(&dataset, iri(VOID, "dataDump"), iri(base, "graphs?format=nquads"));
    said.add(&dataset, iri(VOID, "subset"), ARM_LAYER);
    for vocabulary in [ARM, MIM, SG, "http://www.w3.org/ns/sosa/", "http://www.w3.org/ns/prov#"] {
        said.add(&dataset, iri(VOID, "vocabulary"), iri(vocabulary, ""));
    }
    for source in directory.of(Kind::Source) {
        said.add(&dataset, iri(VOID, "subset"), source.iri.clone());
    }
    for (class, kinds) in [
        (
            "Product",
            [Kind::Design, Kind::Individual, Kind::Environment, Kind::Definition].as_slice(),
        ),
        ("Observed_environment", &[Kind::Environment]),
        ("Location", &[Kind::Location]),
        ("Class", &[Kind::Class]),
    ] {
        let members = || kinds.iter().flat_map(|&kind| directory.of(kind));
        let partition = iri(base, &format!("void#{class}"));
        if let Some(example) = members().next() {
            said.add(&dataset, iri(VOID, "exampleResource"), example.iri.clone());
        }
        said.add(&dataset, iri(VOID, "classPartition"), partition.clone());
        said.add(&partition, iri(VOID, "class"), iri(ARM, class));
        said.add(&partition, iri(VOID, "entities"), Literal::from(members().count() as u64));
    }
    graph_reply(&said.0, format)
}
