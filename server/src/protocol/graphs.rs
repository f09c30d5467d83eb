//! The read side of the Graph Store Protocol.

use super::results::write_quads;
use super::sparql::graph_name;
use crate::http::{Answered, Call, Failure, Reply, accept};
use oxrdf::{GraphName, Quad};
use stepgraph_store::Graphs;
use stepgraph_store::query::ARM_LAYER;

/// `?default` is the ARM layer and `?graph=IRI` a source's graph. Without either, all graphs.
pub(crate) fn read<'a>(call: &'a Call) -> Answered<'a> {
    let graphs = match (call.params.get("graph")?, call.params.has("default")) {
        (Some(_), true) => return Err(Failure::bad_request("give 'graph' or 'default', not both")),
        (Some(iri), false) if iri != ARM_LAYER.as_str() => Graphs::Named(graph_name("graph", iri)?),
        (None, false) if call.params.has("graph") => {
            return Err(Failure::bad_request("the parameter 'graph' is empty"));
        }
        (None, false) => Graphs::All,
        _ => Graphs::Default,
    };
    let whole_dataset = graphs == Graphs::All;
    let mut offers = accept::rdf().to_vec();
    if whole_dataset {
        offers.retain(|offer| offer.value.supports_datasets());
        offers.sort_by_key(|offer| offer.name != "nquads");
    }
    let offer = call.choose(&offers)?;
    let mut quads = call.sparql.quads(graphs.clone())?.peekable();
    if let (Graphs::Named(name), None) = (&graphs, quads.peek()) {
        return Err(Failure::not_found(format!("there is no graph {name}")));
    }
    let keep_names = offer.value.supports_datasets() && (whole_dataset || offer.name != "jsonld");
    let quads = quads.map(move |quad| match quad? {
        quad if keep_names => Ok(quad),
        quad => Ok(Quad { graph_name: GraphName::DefaultGraph, ..quad }),
    });
    Ok(Reply::streamed(offer.media_type(), move |out| write_quads(quads, offer.value, out)))
}

pub(crate) fn refuse_write<'a>(_: &'a Call) -> Answered<'a> {
    let message = "graphs are derived from sources and cannot be written; change data at /sources";
    let failure = Failure::new(axum::http::StatusCode::METHOD_NOT_ALLOWED, message);
    Err(failure.header(axum::http::header::ALLOW, "GET, HEAD"))
}
