//! One state of the store, held across several requests for as long as a connection stays open.

use super::query_limits;
use crate::http::work::Job;
use crate::http::{Call, Failure, Sink};
use crate::server::random_token;
use axum::http::StatusCode;
use std::collections::HashMap;
use std::io::Write;
use std::sync::mpsc::{self, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};

/// A suspended command must not keep changes, and the queries behind them, waiting for ever.
const IDLE: Duration = Duration::from_secs(60);
const GLANCE: Duration = Duration::from_millis(10);

#[derive(Default)]
pub(crate) struct Holds(Mutex<HashMap<String, Sender<Job>>>);

impl Holds {
    fn open(&self) -> MutexGuard<'_, HashMap<String, Sender<Job>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a job on a held state.
    pub fn visit(&self, id: &str, job: Job) -> Result<(), Failure> {
        self.open().get(id).and_then(|hold| hold.send(job).ok()).ok_or_else(|| {
            Failure::new(StatusCode::GONE, "the command paused for too long; run it again")
        })
    }

    /// Holds the present state, says its name, and serves visits until the caller hangs up.
    pub(super) fn keep(&self, call: &Call, out: &mut Sink) -> Result<(), Failure> {
        let state = call.sparql.snapshot()?;
        let (id, (sender, jobs)) = (random_token()?, mpsc::channel::<Job>());
        self.open().insert(id.clone(), sender);
        let served = thread::scope(|scope| {
            writeln!(out, "{id}")?;
            out.send_now()?;
            let mut visits: Vec<ScopedJoinHandle<()>> = Vec::new();
            let mut last_use = Instant::now();
            while !call.cancel.is_cancelled() && last_use.elapsed() < IDLE {
                if let Ok(job) = jobs.recv_timeout(GLANCE) {
                    let worker = thread::Builder::new().stack_size(query_limits().stack_size());
                    visits.push(worker.spawn_scoped(scope, || job(&*state))?);
                }
                if !visits.is_empty() {
                    last_use = Instant::now();
                }
                visits.retain(|visit| !visit.is_finished());
            }
            Ok(())
        });
        self.open().remove(&id);
        served
    }
}
