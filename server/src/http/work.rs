//! Runs a handler on a thread that may block, within the limits of its lane.

use super::sink::{self, Sink};
use super::{Answered, Call, Failure, Incoming};
use crate::app::App;
use crate::local;
use crate::settings::Limits;
use axum::http::{StatusCode, header};
use axum::response::Response;
use std::sync::Arc;
use std::thread;
use std::time::Duration;
use stepgraph_store::{CancellationToken, Sparql, query};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};
use tokio::task::AbortHandle;
use tokio::time::{sleep, timeout};

pub(crate) type Handler = for<'a> fn(&'a Call<'a>) -> Answered<'a>;

/// A request's work, waiting to be told which state of the store it sees.
pub(crate) type Job = Box<dyn FnOnce(&dyn Sparql) + Send>;

/// Kinds of work queue apart, so that heavy queries hold up neither pages nor uploads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lane {
    /// Needs no data.
    Instant,
    Page,
    Query,
    /// Is never timed or cancelled.
    Change,
    /// Comes from a command on this machine, and has no limits.
    Local,
}

pub(crate) struct Lanes {
    page: Arc<Semaphore>,
    query: Arc<Semaphore>,
    change: Arc<Semaphore>,
    patience: Duration,
}

impl Lanes {
    pub fn new(limits: &Limits) -> Self {
        let lane = |width: usize| Arc::new(Semaphore::new(width.clamp(1, 1 << 16)));
        let (page, query) = (lane(limits.concurrency), lane(limits.concurrency));
        Self { page, query, change: lane(2), patience: limits.time }
    }

    pub async fn enter(&self, lane: Lane) -> Result<Option<OwnedSemaphorePermit>, Failure> {
        let (semaphore, patience) = match lane {
            Lane::Instant | Lane::Local => return Ok(None),
            Lane::Page => (&self.page, self.patience),
            Lane::Query => (&self.query, self.patience),
            Lane::Change => (&self.change, Duration::MAX),
        };
        match timeout(patience, Arc::clone(semaphore).acquire_owned()).await {
            Ok(permit) => Ok(permit.ok()),
            Err(_) => {
                let message =
                    "the server is busy with other requests (--max-concurrent); try again";
                let failure = Failure::new(StatusCode::SERVICE_UNAVAILABLE, message);
                Err(failure.header(header::RETRY_AFTER, "5"))
            }
        }
    }
}

/// Cancels work when its time is up, when the server stops, or when it is dropped.
pub(super) struct Watch {
    cancel: CancellationToken,
    cause: watch::Receiver<Option<Failure>>,
    timer: AbortHandle,
}

impl Watch {
    fn start(app: &App, lane: Lane, cancel: CancellationToken) -> Self {
        let (tell, cause) = watch::channel(None);
        let mut closing = app.closing.subscribe();
        let timed = matches!(lane, Lane::Page | Lane::Query);
        let time = if timed { app.settings.limits.time } else { Duration::MAX };
        let token = cancel.clone();
        let timer = tokio::spawn(async move {
            let message = tokio::select! {
                () = sleep(time) => format!(
                    "the answer took longer than the time limit of {} s; ask for less, or start \
                     the server with a higher --timeout",
                    time.as_secs_f64()
                ),
                _ = closing.wait_for(|&closing| closing), if lane != Lane::Change => {
                    "the server is shutting down".to_owned()
                }
            };
            tell.send_replace(Some(Failure::new(StatusCode::SERVICE_UNAVAILABLE, message)));
            token.cancel();
        });
        Self { cancel, cause, timer: timer.abort_handle() }
    }

    pub async fn interrupted(&mut self) -> Failure {
        let cause = self.cause.wait_for(Option::is_some).await.ok().and_then(|cause| cause.clone());
        cause.unwrap_or_else(|| Failure::internal("the work was interrupted"))
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.timer.abort();
        self.cancel.cancel();
    }
}

fn within_memory(
    bytes: u64,
    cancel: &CancellationToken,
    work: impl FnOnce() -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (outcome, exceeded) = query::with_memory_limit(bytes, cancel, work);
    outcome.map_err(|failure| {
        let message = format!(
            "the query needs more memory than the limit of {bytes} bytes; join its patterns by \
             shared variables, sort or group fewer rows, or start the server with a higher \
             --max-memory"
        );
        if exceeded { Failure::new(StatusCode::UNPROCESSABLE_ENTITY, message) } else { failure }
    })
}

pub(super) async fn run(
    app: &Arc<App>,
    (lane, handler): (Lane, Handler),
    permit: Option<OwnedSemaphorePermit>,
    incoming: Incoming,
) -> Result<Response, Failure> {
    let limits = app.settings.limits;
    let limited = lane != Lane::Local;
    let hold = if limited { None } else { incoming.params.get(local::HOLD)?.map(str::to_owned) };
    let cancel = CancellationToken::new();
    let watch = Watch::start(app, lane, cancel.clone());
    let room = if limited { limits.result } else { u64::MAX };
    let (mut sink, receiver) = Sink::new(cancel.clone(), room);
    let (shared, working) = (Arc::clone(app), app.working.subscribe());
    let job: Job = Box::new(move |sparql| {
        // The turn lasts as long as the work does, even if the client has been answered.
        let _held = (permit, working);
        let call = Call { incoming: &incoming, app: &shared, sparql, cancel: &cancel };
        let mut answer = || handler(&call).and_then(|reply| sink.deliver(reply, &incoming));
        let outcome = if matches!(lane, Lane::Page | Lane::Query) {
            within_memory(limits.memory, &cancel, answer)
        } else {
            answer()
        };
        if let Err(failure) = outcome {
            sink.fail(failure);
        }
    });
    let sparql = Arc::clone(&app.sparql);
    if let Some(hold) = hold {
        app.holds.visit(&hold, job)?;
    } else if limited {
        // The pool's threads are kept: starting one takes as long as a small question does.
        tokio::task::spawn_blocking(move || job(&*sparql));
    } else {
        let stack = local::query_limits().stack_size();
        thread::Builder::new().stack_size(stack).spawn(move || job(&*sparql))?;
    }
    sink::receive(receiver, watch).await
}
