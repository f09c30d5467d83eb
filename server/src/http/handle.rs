//! The steps that every request takes.

use super::body::Upload;
use super::call::accept_header;
use super::guard::Guard;
use super::reply::Content;
use super::work::{self, Lane};
use super::{Failure, Incoming, Params};
use crate::app::App;
use crate::html::Links;
use crate::routes;
use axum::Router;
use axum::body::Body;
use axum::extract::{ConnectInfo, Request, State};
use axum::http::request::Parts;
use axum::http::{Extensions, HeaderMap, HeaderName, HeaderValue, Method, Uri, header};
use axum::response::{IntoResponse, Redirect, Response};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Instant;
use tower_http::CompressionLevel;
use tower_http::compression::{CompressionLayer, DefaultPredicate, Predicate};
use tower_http::cors::{AllowOrigin, CorsLayer};

/// Says what an answer leaves out.
pub(crate) const NOTE: HeaderName = HeaderName::from_static("stepgraph-note");

const ALWAYS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; \
         connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-cache"),
    ("vary", "Accept"),
];

pub(crate) fn router(app: Arc<App>) -> Router {
    let origins = app.settings.cors_origins.clone();
    // A strong entity tag stands for exactly these bytes, so they go out as they are.
    let has_no_strong_tag = |_, _, headers: &HeaderMap, _: &Extensions| {
        headers.get(header::ETAG).is_none_or(|tag| tag.as_bytes().starts_with(b"W/"))
    };
    let compression = CompressionLayer::new()
        .quality(CompressionLevel::Precise(2))
        .compress_when(DefaultPredicate::new().and(has_no_strong_tag));
    let router = Router::new().fallback(handle).with_state(app).layer(compression);
    if origins.is_empty() { router } else { router.layer(cors(origins)) }
}

fn cors(origins: Vec<String>) -> CorsLayer {
    let allowed = if origins.iter().any(|origin| origin == "*") {
        AllowOrigin::any()
    } else {
        AllowOrigin::list(origins.iter().filter_map(|origin| origin.parse().ok()))
    };
    CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::DELETE])
        .allow_headers([
            header::AUTHORIZATION,
            header::CONTENT_TYPE,
            header::IF_MATCH,
            header::IF_NONE_MATCH,
            header::IF_MODIFIED_SINCE,
            header::IF_UNMODIFIED_SINCE,
        ])
        .expose_headers([
            NOTE,
            header::ALLOW,
            header::CONTENT_DISPOSITION,
            header::ETAG,
            header::LINK,
            header::RETRY_AFTER,
            header::WWW_AUTHENTICATE,
        ])
}

async fn handle(
    State(app): State<Arc<App>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
) -> Response {
    let started = Instant::now();
    let (parts, body) = request.into_parts();
    let base = app.sparql.base();
    let base_uri = base.parse::<Uri>().unwrap_or_default();
    let written = parts.uri.path();
    let Some(path) = under_base(written, base_uri.path()) else {
        return Redirect::permanent(base_uri.path()).into_response();
    };
    let links = Links::served(base, path);
    let mut upload = Upload::new(&parts.headers, body);
    let mut response = match answer(&app, &parts, &base_uri, path, &links, &mut upload).await {
        Ok(response) => response,
        Err(failure) => {
            upload.discard().await;
            let reply = failure.into_reply(&accept_header(&parts.headers), &links);
            reply.head.with_body(match reply.content {
                Content::Whole(bytes) => bytes.into(),
                Content::Streamed(_) => Body::empty(),
            })
        }
    };
    for (name, value) in ALWAYS {
        response.headers_mut().append(name, HeaderValue::from_static(value));
    }
    let (status, time) = (response.status().as_u16(), started.elapsed().as_millis());
    app.log.record(format_args!("{} {} {written} {status} {time} ms", peer.ip(), parts.method));
    response
}

/// A proxy may pass the base's own path on or strip it. `None` is that path without its last slash.
fn under_base<'a>(path: &'a str, base_path: &str) -> Option<&'a str> {
    let under = path.strip_prefix(base_path).or(path.strip_prefix('/')).unwrap_or(path);
    (base_path.strip_suffix('/') != Some(path)).then_some(under)
}

async fn answer(
    app: &Arc<App>,
    parts: &Parts,
    base: &Uri,
    path: &str,
    links: &Links,
    upload: &mut Upload,
) -> Result<Response, Failure> {
    let guard = Guard { settings: &app.settings, base, headers: &parts.headers };
    guard.check_host()?;
    guard.check_origin()?;
    let route = routes::find(&parts.method, path)?;
    guard.check_access(route.access, &app.local_token)?;
    let params = Params::parse(parts.uri.query().unwrap_or_default().as_bytes())?;
    let limits = &app.settings.limits;
    // An upload waits for its turn before it takes memory; a query takes no turn while it arrives.
    let (permit, body) = if route.lane == Lane::Change {
        (app.lanes.enter(route.lane).await?, upload.read(limits.upload, "--max-upload").await?)
    } else {
        // Percent-encoding can make three bytes of one.
        let encoded = (limits.query.bytes as u64).saturating_mul(3).saturating_add(4096);
        let limit = if route.lane == Lane::Local { u64::MAX } else { encoded };
        let body = upload.read(limit, "three times --max-query-size").await?;
        (app.lanes.enter(route.lane).await?, body)
    };
    let incoming = Incoming {
        method: parts.method.clone(),
        path: path.to_owned(),
        params,
        headers: parts.headers.clone(),
        body: body.into(),
        links: links.clone(),
    };
    work::run(app, (route.lane, route.handler), permit, incoming).await
}
