//! Query results and graphs in the standard formats.

use crate::http::accept::{self, Offer};
use crate::http::{Failure, Reply};
use oxrdf::{GraphName, Quad, Triple};
use oxrdfio::{RdfFormat, RdfSerializer};
use sparesults::QueryResultsFormat;
use spargebra::Query;
use std::io::Write;
use stepgraph_ontology::vocab::PREFIXES;
use stepgraph_queries::results::ResultsFormat;

/// The forms of a table of solutions, the preferred one first.
pub(crate) fn tables() -> [Offer<QueryResultsFormat>; 4] {
    use QueryResultsFormat::{Csv, Json, Tsv, Xml};
    [
        Offer::new(Json, "json", &["application/sparql-results+json", "application/json"]),
        Offer::new(Xml, "xml", &["application/sparql-results+xml", "application/xml", "text/xml"]),
        Offer::new(Csv, "csv", &["text/csv"]),
        Offer::new(Tsv, "tsv", &["text/tab-separated-values"]),
    ]
}

/// The forms that the answer to a query can take.
pub(crate) fn offers(query: &Query) -> Vec<Offer<ResultsFormat>> {
    match query {
        Query::Select { .. } | Query::Ask { .. } => {
            tables().map(|offer| offer.map(ResultsFormat::Rows)).into()
        }
        _ => accept::rdf().map(|offer| offer.map(ResultsFormat::Graph)).into(),
    }
}

pub(crate) fn write_quads(
    quads: impl Iterator<Item = Result<Quad, Failure>>,
    format: RdfFormat,
    out: &mut impl Write,
) -> Result<(), Failure> {
    let declare = |serializer: RdfSerializer, &(name, iri): &(&str, &str)| {
        serializer.with_prefix(name, iri).map_err(Failure::internal)
    };
    let serializer = PREFIXES.iter().try_fold(RdfSerializer::from_format(format), declare)?;
    let mut writer = serializer.for_writer(out);
    for quad in quads {
        writer.serialize_quad(&quad?)?;
    }
    writer.finish()?;
    Ok(())
}

pub(crate) fn write_triples<'a>(
    triples: impl IntoIterator<Item = &'a Triple>,
    format: RdfFormat,
    out: &mut impl Write,
) -> Result<(), Failure> {
    let quads = triples.into_iter().map(|it| Ok(it.clone().in_graph(GraphName::DefaultGraph)));
    write_quads(quads, format, out)
}

/// A graph that is already in memory.
pub(crate) fn graph_reply<'a>(
    triples: impl IntoIterator<Item = &'a Triple>,
    format: RdfFormat,
) -> Result<Reply<'static>, Failure> {
    let mut bytes = Vec::new();
    write_triples(triples, format, &mut bytes)?;
    Ok(Reply::whole(format.media_type(), bytes))
}
