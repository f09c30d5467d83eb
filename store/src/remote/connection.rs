//! HTTP to another server, with authentication and retries.

use super::Credentials;
use crate::error::{At, Error};
use digest_auth::{AuthContext, HttpMethod, WwwAuthenticateHeader};
use jiff::Timestamp;
use std::io::Read;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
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
    /// Told of each retry.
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

/// The kind of authentication that the server has asked for.
enum Scheme {
    Unasked,
    Basic,
    Digest(WwwAuthenticateHeader),
}

pub(super) struct Connection {
    agent: Agent,
    url: String,
    options: RemoteOptions,
    scheme: Mutex<Scheme>,
    has_answered: AtomicBool,
}

impl Connection {
    pub fn new(url: &str, options: &RemoteOptions) -> Result<Self, Error> {
        let uri = url
            .parse::<Uri>()
            .ok()
            .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        // The address is not repeated: it may hold a password.
        let authority =
            uri.as_ref().and_then(Uri::authority).filter(|host| !host.as_str().contains('@'));
        let Some(authority) = authority else {
            return Err(Error::Invalid(
                "the server's address must start with http:// or https:// and hold no password; \
                 credentials come from the environment or from --credentials"
                    .into(),
            ));
        };
        let mut config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .user_agent(concat!("stepgraph/", env!("CARGO_PKG_VERSION")))
            .timeout_connect(Some(Duration::from_secs(20)))
            .timeout_per_read(Some(SILENCE))
            .timeout_per_write(Some(SILENCE));
        if ["localhost", "127.0.0.1", "[::1]"].contains(&authority.host()) {
            config = config.proxy(None);
        }
        if let (true, Some(path)) = (url.starts_with("https"), env::var_os("SSL_CERT_FILE")) {
            config = config.tls_config(trusting(path.into())?);
        }
        Ok(Self {
            agent: config.build().into(),
            url: url.split('#').next().unwrap_or(url).to_owned(),
            options: options.clone(),
            scheme: Mutex::new(Scheme::Unasked),
            has_answered: false.into(),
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

    /// Sends a request until it succeeds, or finds no such graph, or fails for good.
    pub fn send(&self, request: &Request<'_>) -> Result<Response, Error> {
        let mut attempt = 0;
        loop {
            let trouble = match self.authenticated(request) {
                Ok(response) if response.status().is_success() => return Ok(response),
                Ok(response) if is_absent_graph(request, &response) => return Ok(response),
                Ok(response) => self.refusal(response),
                Err(error) => Trouble {
                    // An address that has never answered is more likely wrong than busy.
                    passes: self.has_answered.load(Ordering::Relaxed) || attempt == 0,
                    what: format!("cannot be reached: {error}"),
                    retry_after: None,
                },
            };
            let back_off = FIRST_PAUSE.saturating_mul(1 << attempt.min(16)).min(LONGEST_PAUSE);
            let pause = trouble.retry_after.unwrap_or(back_off);
            let error = self.failure(trouble.what);
            if !trouble.passes || attempt >= self.options.retries || pause > LONGEST_RETRY_AFTER {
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
        if !is_denied(response.status()) || self.options.credentials.basic().is_none() {
            return Ok(response);
        }
        let challenges = response.headers().get_all(header::WWW_AUTHENTICATE).iter();
        let digest = challenges.filter_map(|value| value.to_str().ok()).find(|challenge| {
            challenge.get(..6).is_some_and(|scheme| scheme.eq_ignore_ascii_case("digest"))
        });
        {
            let mut scheme = self.scheme.lock().unwrap_or_else(PoisonError::into_inner);
            match (digest.map(digest_auth::parse), &*scheme) {
                (Some(Ok(challenge)), _) => *scheme = Scheme::Digest(challenge),
                // A server that has asked for digest is never sent the password itself.
                (None, Scheme::Unasked | Scheme::Basic) => *scheme = Scheme::Basic,
                _ => return Ok(response),
            }
        }
        self.once(request)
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
        if let Some(authorization) = self.authorization(request, &uri) {
            builder = builder.header(header::AUTHORIZATION, authorization);
        }
        match request.body {
            Some((media_type, body)) => self
                .agent
                .run(builder.uri(uri).header(header::CONTENT_TYPE, media_type).body(body)?),
            None => self.agent.run(builder.uri(uri).body(())?),
        }
    }

    fn authorization(&self, request: &Request<'_>, uri: &Uri) -> Option<String> {
        let credentials = &self.options.credentials;
        match (credentials, &mut *self.scheme.lock().unwrap_or_else(PoisonError::into_inner)) {
            (Credentials::Token(token), _) => Some(format!("Bearer {token}")),
            (_, Scheme::Basic) => Some(format!("Basic {}", credentials.basic()?)),
            (Credentials::Password { user, password }, Scheme::Digest(challenge)) => {
                let (target, method) =
                    (uri.path_and_query()?.as_str(), HttpMethod::from(request.method.as_str()));
                let context =
                    AuthContext::new_with_method(user, password, target, None::<&[u8]>, method);
                challenge.respond(&context).ok().map(|answer| answer.to_header_string())
            }
            _ => None,
        }
    }

    fn refusal(&self, response: Response) -> Trouble {
        let status = response.status();
        let retry_after = header_text(&response, "retry-after").and_then(retry_after);
        let location = header_text(&response, "location").map(str::to_owned);
        let mut words = Vec::new();
        let _ = response.into_body().into_reader().take(4096).read_to_end(&mut words);
        let words = self.options.credentials.redact(&String::from_utf8_lossy(&words));
        let first_line = words
            .lines()
            .find(|line| !line.trim().is_empty())
            .filter(|line| !line.starts_with('<'));
        let detail = match (location, &self.options.credentials) {
            (Some(location), _) if status.is_redirection() => format!("use {location} instead"),
            (_, Credentials::Anonymous) if is_denied(status) => {
                "set STEPGRAPH_REMOTE_USER and STEPGRAPH_REMOTE_PASSWORD, or STEPGRAPH_REMOTE_TOKEN, \
                 or give --credentials"
                    .into()
            }
            _ if status == StatusCode::UNAUTHORIZED => "the credentials were not accepted".into(),
            _ => first_line.unwrap_or("no reason given").chars().filter(|c| !c.is_control()).take(400).collect(),
        };
        // 40001 is the SQL state of a deadlock, which Virtuoso reports as an internal error.
        let passes =
            matches!(status.as_u16(), 408 | 429 | 502..=504) || words.contains("40001 Error");
        Trouble { what: format!("answered {status}: {detail}"), passes, retry_after }
    }
}

struct Trouble {
    what: String,
    /// Whether the same request may succeed later.
    passes: bool,
    retry_after: Option<Duration>,
}

fn is_denied(status: StatusCode) -> bool {
    matches!(status, StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN)
}

fn is_absent_graph(request: &Request<'_>, response: &Response) -> bool {
    response.status() == StatusCode::NOT_FOUND && request.graph.is_some() && request.body.is_none()
}

pub(super) fn header_text<'a>(response: &'a Response, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok().map(str::trim)
}

/// Seconds, or a date.
fn retry_after(value: &str) -> Option<Duration> {
    value.parse().ok().map(Duration::from_secs).or_else(|| {
        let time = jiff::fmt::rfc2822::parse(value).ok()?.timestamp();
        Some(time.duration_since(Timestamp::now()).try_into().unwrap_or_default())
    })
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
