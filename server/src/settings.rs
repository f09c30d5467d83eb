//! What an operator can choose.

use std::net::{Ipv4Addr, SocketAddr};
use std::time::Duration;
use stepgraph_queries::Catalogue;
use stepgraph_store::query;

/// How a [`Server`](crate::Server) listens, whom it trusts and how much work it takes on.
///
/// ```
/// let mut settings = stepgraph_server::Settings::default();
/// settings.write_token = Some("a long random text".into());
/// settings.limits.time = std::time::Duration::from_secs(120);
/// ```
#[non_exhaustive]
pub struct Settings {
    /// The address to listen on. Port 0 takes any free one.
    pub bind: SocketAddr,
    /// The bearer token that may change sources. Without one, only commands on this machine can.
    pub write_token: Option<String>,
    /// A token that may read but not write. Setting one makes the server private.
    pub read_token: Option<String>,
    /// Whether reading needs a token too.
    pub private: bool,
    /// Host names to answer to, beside IP addresses, `localhost` and the host of the store's base.
    pub allowed_hosts: Vec<String>,
    /// Origins whose pages may call the server, such as `https://app.example.com`, or `*`.
    pub cors_origins: Vec<String>,
    /// Whether to write a line for each request to standard error.
    pub log_requests: bool,
    /// The questions to offer.
    pub questions: Catalogue,
    /// Bounds on the work of one request.
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            bind: (Ipv4Addr::LOCALHOST, 10303).into(),
            write_token: None,
            read_token: None,
            private: false,
            allowed_hosts: Vec::new(),
            cors_origins: Vec::new(),
            log_requests: true,
            questions: Catalogue::builtin(),
            limits: Limits::default(),
        }
    }
}

/// Bounds on the work of one request. Commands on the server's own machine are exempt.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The size, depth and operator count of a query's text.
    pub query: query::Limits,
    /// How long an answer may take, and how long a request may wait for its turn.
    pub time: Duration,
    /// The bytes that a query may hold while it sorts, groups and joins.
    pub memory: u64,
    /// The bytes of one answer, before compression.
    pub result: u64,
    /// How many queries run at once. As many pages again are made beside them.
    pub concurrency: usize,
    /// The bytes of one upload.
    pub upload: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            query: query::Limits::default(),
            time: Duration::from_secs(30),
            memory: 512 << 20,
            result: 256 << 20,
            concurrency: 8,
            upload: 256 << 20,
        }
    }
}
