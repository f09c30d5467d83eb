//! What all requests share.

use crate::Settings;
use crate::data::Caches;
use crate::http::log::Log;
use crate::http::work::Lanes;
use crate::local::Holds;
use std::sync::{Arc, Mutex, PoisonError};
use stepgraph_store::{Repository, Sparql};
use tokio::sync::watch;

pub(crate) struct App {
    pub sparql: Arc<dyn Sparql>,
    /// Absent when the data is at a remote endpoint.
    pub repository: Option<Arc<dyn Repository>>,
    pub settings: Settings,
    pub local_token: String,
    pub lanes: Lanes,
    pub holds: Holds,
    pub caches: Caches,
    changing: Mutex<()>,
    pub log: Log,
    /// Set when unfinished answers have had their time to end.
    pub closing: watch::Sender<bool>,
    /// Each worker thread holds one of its receivers.
    pub working: watch::Sender<()>,
}

impl App {
    pub fn new(
        sparql: Arc<dyn Sparql>,
        repository: Option<Arc<dyn Repository>>,
        settings: Settings,
        local_token: String,
    ) -> Self {
        Self {
            lanes: Lanes::new(&settings.limits),
            holds: Holds::default(),
            caches: Caches::new(repository.is_some()),
            changing: Mutex::default(),
            log: Log::new(settings.log_requests),
            closing: watch::Sender::new(false),
            working: watch::Sender::new(()),
            sparql,
            repository,
            settings,
            local_token,
        }
    }

    /// Held during every change of the store, so that no other comes between a request's
    /// conditions and its change.
    #[must_use]
    pub fn change(&self) -> impl Sized {
        (self.changing.lock().unwrap_or_else(PoisonError::into_inner), self.caches.change())
    }
}
