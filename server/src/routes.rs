//! Which handler answers a request, in which lane, and for whom.

use crate::html::assets;
use crate::http::guard::Access;
use crate::http::work::{Handler, Lane};
use crate::http::{Answered, Call, Failure, Reply};
use crate::pages::{editor, fleet, lists, overview, record, search, trees, vocabulary};
use crate::protocol::{description, graphs, sparql};
use crate::{local, openapi, questions, report, sources};
use axum::http::{Method, StatusCode, header};

pub(crate) struct Route {
    pub access: Access,
    pub lane: Lane,
    pub handler: Handler,
}

pub(crate) fn find(method: &Method, path: &str) -> Result<Route, Failure> {
    use Lane::{Change, Instant, Local, Page, Query};
    let (first, rest) = path.split_once('/').unwrap_or((path, ""));
    let route = |access, lane, handler: Handler| Ok(Route { access, lane, handler });
    let allow = |methods: &str| {
        let message = format!("{method} is not allowed here, only {methods}");
        let failure = Failure::new(StatusCode::METHOD_NOT_ALLOWED, message);
        let allowed = methods.split(", ").any(|allowed| allowed == method);
        if allowed { Ok(()) } else { Err(failure.header(header::ALLOW, methods)) }
    };
    let reading = matches!(*method, Method::GET | Method::HEAD);
    let read = |lane, handler| allow("GET, HEAD").and(route(Access::Read, lane, handler));
    let query = |handler| allow("GET, HEAD, POST").and(route(Access::Read, Query, handler));
    match (first, rest.is_empty()) {
        ("health", true) => allow("GET, HEAD").and(route(Access::Anyone, Instant, health)),
        ("assets", false) => allow("GET, HEAD").and(route(Access::Anyone, Instant, assets::file)),
        ("_local", false) => {
            allow("POST").and(route(Access::Local, Local, local::handlers::answer))
        }
        ("sparql", true) => query(sparql::answer),
        ("query", true) => query(editor::page),
        ("graphs", true) if reading => read(Query, graphs::read),
        ("graphs" | "source", _) if !reading => route(Access::Read, Instant, graphs::refuse_write),
        ("sources", true) if reading => read(Page, sources::list),
        ("sources", true) => {
            allow("GET, HEAD, POST").and(route(Access::Write, Change, sources::submit))
        }
        ("sources", false) if reading => read(Page, sources::download),
        ("sources", false) if method == Method::DELETE => {
            route(Access::Write, Change, sources::remove)
        }
        ("sources", false) => {
            allow("GET, HEAD, PUT, POST, DELETE").and(route(Access::Write, Change, sources::upload))
        }
        ("questions", true) => read(Instant, questions::list),
        ("questions", false) => read(Query, questions::answer),
        ("openapi.json", true) => read(Instant, openapi::document),
        ("ontology", _) => read(Page, vocabulary::answer),
        ("", true) => read(Page, overview::page),
        ("void", true) => read(Page, description::void),
        (".well-known", false) if rest == "void" => read(Page, description::void),
        ("search", true) => read(Page, search::page),
        ("suggestions", true) => read(Page, questions::suggestions),
        ("fleet", true) => read(Query, fleet::page),
        ("report", true) => read(Query, report::download),
        ("products", true) => read(Page, lists::products),
        ("environments", true) => read(Page, lists::environments),
        ("materials", true) => read(Page, lists::materials),
        ("locations", true) => read(Page, trees::locations),
        ("classes", true) => read(Page, trees::classes),
        _ => read(Page, record::answer),
    }
}

fn health<'a>(_: &'a Call) -> Answered<'a> {
    Ok(Reply::json(&serde_json::json!({ "status": "ok" })))
}
