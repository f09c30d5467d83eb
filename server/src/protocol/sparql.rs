//! The query operation of the SPARQL 1.1 Protocol.

use super::{description, results};
use crate::http::accept::{self, Offer};
use crate::http::{Answered, Call, Failure, Params, Reply};
use axum::http::{Method, StatusCode, header};
use oxrdf::NamedNode;
use spargebra::Query;
use stepgraph_queries::results::write;
use stepgraph_store::query::{self, QueryError};

/// What an empty form field and rdflib send when they mean the usual dataset.
const NO_GRAPH: [&str; 2] = ["", "urn:x-rdflib:default"];

pub(crate) fn answer<'a>(call: &'a Call) -> Answered<'a> {
    let params = operation(call)?;
    let Some(query) = parse(call, &params)? else {
        if call.method == Method::POST || params.has("query") {
            return Err(Failure::bad_request("the parameter 'query' is missing or empty"));
        }
        return description::service(call);
    };
    let offer = choose(call, &params, &results::offers(&query))?;
    let answer = call.sparql.query(&query, call.cancel)?;
    Ok(Reply::streamed(offer.media_type(), move |out| Ok(write(answer, offer.value, out)?)))
}

/// The parameters of a request in any of the protocol's three forms.
pub(crate) fn operation(call: &Call) -> Result<Params, Failure> {
    let mut params = call.params.clone();
    if call.method == Method::POST {
        let body = call.body.take();
        match media_type(call.header(header::CONTENT_TYPE))?.as_str() {
            "application/x-www-form-urlencoded" => params.extend(Params::parse(&body)?),
            "application/sparql-query" => {
                let text = String::from_utf8(body)
                    .map_err(|_| Failure::bad_request("the query is not UTF-8"))?;
                params.push("query", text);
            }
            "application/sparql-update" => return Err(QueryError::Update.into()),
            _ => {
                return Err(Failure::new(
                    StatusCode::UNSUPPORTED_MEDIA_TYPE,
                    "send a query with the Content-Type application/sparql-query, or as the field \
                     'query' of application/x-www-form-urlencoded",
                ));
            }
        }
    }
    if params.has("update") { Err(QueryError::Update.into()) } else { Ok(params) }
}

fn media_type(content_type: &str) -> Result<String, Failure> {
    let content_type = content_type.to_ascii_lowercase();
    let mut parts = content_type.split(';').map(str::trim);
    let media_type = parts.next().unwrap_or_default();
    let charset = parts.find_map(|part| part.strip_prefix("charset="));
    match charset.map(|name| name.trim_matches('"')) {
        None | Some("utf-8" | "utf8" | "us-ascii") => Ok(media_type.to_owned()),
        Some(other) => {
            let message = format!("a query must be UTF-8, not {other}");
            Err(Failure::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message))
        }
    }
}

/// The request's query, if it has one, on the dataset that the request names.
pub(crate) fn parse(call: &Call, params: &Params) -> Result<Option<Query>, Failure> {
    let Some(text) = params.get("query")? else { return Ok(None) };
    let limits = &call.app.settings.limits.query;
    let mut query = query::parse_with_base(text, Some(call.links.base()), limits)?;
    let graphs = |name| -> Result<Vec<_>, _> {
        params
            .all(name)
            .filter(|iri| !NO_GRAPH.contains(iri))
            .map(|iri| graph_name(name, iri))
            .collect()
    };
    let (default, named) = (graphs("default-graph-uri")?, graphs("named-graph-uri")?);
    if !(default.is_empty() && named.is_empty()) {
        query::set_dataset(&mut query, default, named);
    }
    Ok(Some(query))
}

pub(super) fn graph_name(parameter: &str, iri: &str) -> Result<NamedNode, Failure> {
    NamedNode::new(iri)
        .map_err(|error| Failure::bad_request(format!("'{parameter}' is not an IRI: {error}")))
}

/// Clients send `format` in many spellings beside a proper `Accept`, so a strange one is no error.
fn choose<T: Copy>(call: &Call, params: &Params, offers: &[Offer<T>]) -> Result<Offer<T>, Failure> {
    let named = params.all("format").find_map(|name| accept::by_name(name, offers).ok());
    named.map_or_else(|| accept::negotiate(&call.accept(), offers), Ok)
}
