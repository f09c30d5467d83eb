//! HTTP to another server, with authentication and retries.

use super::authentication::Scheme;
use super::trouble::{Trouble, header_text};
use super::{Credentials, proxy};
use crate::error::{At, Error};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{env, fs, thread};
use ureq::http::{self, Method, StatusCode, Uri, header};
use ureq::tls::{PemItem, RootCerts, TlsConfig};
use ureq::{Agent, Body};

pub(super) type Response = http::Response<Body>;

const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A server that asks for more patience than this is not waited for.
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);
/// How long a server may be silent.
const SILENCE: Duration = Duration::from_secs(600);

/// How to talk to another server.
#[derive(Clone)]
#[non_exhaustive]
pub struct RemoteOptions {
    /// Who we are.
    pub credentials: Credentials,
    /// How often to repeat a request that fails for a passing reason.
    pub retries: u32,
    /// Told of each retry, and of anything amiss that is no error.
    pub notify: Arc<dyn Fn(&str) + Send + Sync>,
}

impl Default for RemoteOptions {
    fn default() -> Self {
        Self { credentials: Credentials::Anonymous, retries: 3, notify: Arc::new(|_| ()) }
    }
}

pub(super) struct Request<'a> {
    pub method: Method,
    /// A graph's name, for the Graph Store Protocol.
    pub graph: Option<&'a str>,
    pub accept: &'a str,
    /// The media type and the content.
    pub body: Option<(&'a str, &'a [u8])>,
}

pub(super) struct Connection {
    agent: Agent,
    url: String,
    options: RemoteOptions,
    scheme: Mutex<Scheme>,
    has_answered: AtomicBool,
    is_virtuoso: AtomicBool,
}

impl Connection {
    pub fn new(url: &str, options: &RemoteOptions) -> Result<Self, Error> {
        let uri = url
            .parse::<Uri>()
            .ok()
            .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        // The address is not repeated: it may hold a password.
        let uri = uri.filter(|uri| uri.authority().is_some_and(|it| !it.as_str().contains('@')));
        let Some(uri) = uri else {
            return Err(Error::Invalid(
                "the server's address must start with http:// or https:// and hold no password; \
                 credentials come from the environment or from --credentials"
                    .into(),
            ));
        };
        let mut config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(proxy::for_address(&uri)?)
            .user_agent(concat!("stepgraph/", env!("CARGO_PKG_VERSION")))
            .timeout_connect(Some(Duration::from_secs(20)))
            .timeout_per_read(Some(SILENCE))
            .timeout_per_write(Some(SILENCE));
        if let (true, Some(path)) = (url.starts_with("https"), env::var_os("SSL_CERT_FILE")) {
            config = config.tls_config(trusting(path.into())?);
        }
        Ok(Self {
            agent: config.build().into(),
            url: url.split('#').next().unwrap_or(url).to_owned(),
            options: options.clone(),
            scheme: Mutex::new(Scheme::Unasked),
            has_answered: false.into(),
            is_virtuoso: false.into(),
        })
    }

    /// The address for messages, without parameters, which may hold a key.
    pub fn name(&self) -> &str {
        self.url.split('?').next().unwrap_or_default()
    }

    pub fn failure(&self, what: impl std::fmt::Display) -> Error {
        Error::Remote(format!(
            "{} {}",
            self.name(),
            self.options.credentials.redact(&what.to_string())
        ))
    }

    pub fn warn(&self, what: impl std::fmt::Display) {
        (self.options.notify)(&self.failure(what).to_string());
    }

    /// Whether the server has called itself that.
    pub fn is_to_virtuoso(&self) -> bool {
        self.is_virtuoso.load(Ordering::Relaxed)
    }

    /// Sends a request until it succeeds, or finds no such graph, or fails for good.
    pub fn send(&self, request: &Request<'_>) -> Result<Response, Error> {
        let mut attempt = 0;
        loop {
            let trouble = match self.authenticated(request) {
                Ok(response) if response.status().is_success() => return Ok(response),
                Ok(response) if is_absent_graph(request, &response) => return Ok(response),
                Ok(response) => {
                    let credentials = &self.options.credentials;
                    let is_withheld = matches!(credentials, Credentials::Password { .. })
                        && matches!(*self.scheme(), Scheme::Unasked);
                    Trouble::refusal(response, credentials, !is_withheld)
                }
                Err(error) => {
                    // An address that has never answered is more likely wrong than busy.
                    let passes = self.has_answered.load(Ordering::Relaxed) || attempt == 0;
                    Trouble::without_answer(&error, passes)
                }
            };
            // A query that ran out of time would do so again, and may still be running.
            let is_query = request.graph.is_none();
            let passes = trouble.passes && !(is_query && trouble.timed_out);
            let back_off = FIRST_PAUSE.saturating_mul(1 << attempt.min(16)).min(LONGEST_PAUSE);
            let pause = trouble.retry_after.unwrap_or(back_off);
            let error = self.failure(trouble.what);
            if !passes || attempt >= self.options.retries || pause > LONGEST_RETRY_AFTER {
                return Err(error);
            }
            (self.options.notify)(&format!(
                "{error}; trying again in {:.1} s",
                pause.as_secs_f64()
            ));
            thread::sleep(pause);
            attempt += 1;
        }
    }

    fn authenticated(&self, request: &Request<'_>) -> Result<Response, ureq::Error> {
        let response = self.once(request)?;
        self.has_answered.store(true, Ordering::Relaxed);
        if header_text(&response, "server").is_some_and(|name| name.starts_with("Virtuoso")) {
            self.is_virtuoso.store(true, Ordering::Relaxed);
        }
        let can_answer = response.status() == StatusCode::UNAUTHORIZED
            && matches!(self.options.credentials, Credentials::Password { .. })
            && self.scheme().accept(response.headers());
        if can_answer { self.once(request) } else { Ok(response) }
    }

    fn scheme(&self) -> MutexGuard<'_, Scheme> {
        self.scheme.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn once(&self, request: &Request<'_>) -> Result<Response, ureq::Error> {
        let mut url = self.url.clone();
        if let Some(graph) = request.graph {
            url += if url.contains('?') { "&graph=" } else { "?graph=" };
            url.extend(form_urlencoded::byte_serialize(graph.as_bytes()));
        }
        let uri: Uri = url.parse().map_err(http::Error::from)?;
        let mut builder =
            http::Request::builder().method(&request.method).header(header::ACCEPT, request.accept);
        let authorization =
            self.scheme().authorization(&self.options.credentials, &request.method, &uri);
        if let Some(authorization) = authorization {
            builder = builder.header(header::AUTHORIZATION, authorization);
        }
        match request.body {
            Some((media_type, body)) => self
                .agent
                .run(builder.uri(uri).header(header::CONTENT_TYPE, media_type).body(body)?),
            None => self.agent.run(builder.uri(uri).body(())?),
        }
    }
}

fn is_absent_graph(request: &Request<'_>, response: &Response) -> bool {
    response.status() == StatusCode::NOT_FOUND && request.graph.is_some() && request.body.is_none()
}

/// Trusts an organization's own certificate authorities.
fn trusting(path: PathBuf) -> Result<TlsConfig, Error> {
    let pem = fs::read(&path).at(&path)?;
    let certificates = ureq::tls::parse_pem(&pem).filter_map(|item| match item {
        Ok(PemItem::Certificate(certificate)) => Some(certificate),
        _ => None,
    });
    Ok(TlsConfig::builder()
        .root_certs(RootCerts::new_with_certs(&certificates.collect::<Vec<_>>()))
        .build())
}
