//! A request as handlers see it.

use super::accept::{self, Offer};
use super::{Failure, Params};
use crate::app::App;
use crate::data::{Data, Directory};
use crate::html::Links;
use axum::http::{HeaderMap, HeaderName, Method, StatusCode, header};
use std::cell::Cell;
use std::ops::Deref;
use std::sync::Arc;
use stepgraph_repository::Repository;
use stepgraph_store::{CancellationToken, Sparql};

/// A request that has passed the guards.
pub(crate) struct Incoming {
    pub method: Method,
    /// The path under the base, still percent-encoded, without a leading slash.
    pub path: String,
    pub params: Params,
    pub headers: HeaderMap,
    pub body: Cell<Vec<u8>>,
    pub links: Links,
}

/// A request on its worker thread.
pub(crate) struct Call<'a> {
    pub incoming: &'a Incoming,
    pub app: &'a App,
    pub sparql: &'a dyn Sparql,
    pub cancel: &'a CancellationToken,
}

impl Deref for Call<'_> {
    type Target = Incoming;

    fn deref(&self) -> &Incoming {
        self.incoming
    }
}

impl Call<'_> {
    /// One state of the data. A second must not be asked for while the first is held.
    pub fn data(&self) -> Result<Data<'_>, Failure> {
        Data::new(self.sparql, self.cancel)
    }

    pub fn directory(&self) -> Result<Arc<Directory>, Failure> {
        self.app.caches.directory(&self.data()?)
    }

    pub fn repository(&self) -> Result<Repository, Failure> {
        Ok(Repository::over(Arc::clone(self.store()?)))
    }

    pub fn store(&self) -> Result<&Arc<dyn stepgraph_store::Repository>, Failure> {
        self.app.repository.as_ref().ok_or_else(|| {
            let message = "this server shows a remote endpoint, which keeps no source files";
            Failure::new(StatusCode::NOT_IMPLEMENTED, message)
        })
    }
}

impl Incoming {
    pub fn header(&self, name: HeaderName) -> &str {
        self.headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
    }

    pub fn accept(&self) -> String {
        accept_header(&self.headers)
    }

    /// The form that the `format` parameter names, else the one that `Accept` prefers.
    pub fn choose<T: Copy>(&self, offers: &[Offer<T>]) -> Result<Offer<T>, Failure> {
        match self.params.get("format")? {
            Some(name) => accept::by_name(name, offers),
            None => accept::negotiate(&self.accept(), offers),
        }
    }

    /// The path after its first segment.
    pub fn subpath(&self) -> &str {
        self.path.split_once('/').map_or("", |(_, rest)| rest)
    }
}

pub(super) fn accept_header(headers: &HeaderMap) -> String {
    let lines = headers.get_all(header::ACCEPT).iter().filter_map(|value| value.to_str().ok());
    lines.collect::<Vec<_>>().join(",")
}
