//! What all questions are asked with, and how they share the processors.

use super::time::{Micros, Span, Time};
use crate::error::Error;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

/// What a question is asked with.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// `from` and `to`. An open end is each item's own.
    pub period: Span,
    /// Only this [`Property::quantity`](super::Property::quantity).
    pub quantity: Option<usize>,
    /// The longest time for which a reading holds, in place of three steps.
    pub max_gap: Option<Micros>,
    /// Where open stays and installations end.
    pub now: Time,
    /// Asked from time to time.
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    /// Readings could not be read.
    #[error(transparent)]
    Damaged(#[from] Error),
    /// [`Options::is_cancelled`] said so.
    #[error("the question was cancelled")]
    Cancelled,
}

impl Options<'_> {
    pub(super) fn wants(&self, quantity: usize) -> bool {
        self.quantity.is_none_or(|wanted| wanted == quantity)
    }

    pub(super) fn proceed(&self) -> Result<(), Stop> {
        if (self.is_cancelled)() { Err(Stop::Cancelled) } else { Ok(()) }
    }

    /// The outcome of each job, in their order, worked out on all processors.
    pub(super) fn each<'j, J: Sync, T: Send>(
        &self,
        jobs: &'j [J],
        work: impl Fn(&'j J) -> Result<T, Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let next = AtomicUsize::new(0);
        let worker = || -> Result<Vec<(usize, T)>, Stop> {
            let mut done = Vec::new();
            loop {
                let number = next.fetch_add(1, Ordering::Relaxed);
                let Some(job) = jobs.get(number) else { return Ok(done) };
                self.proceed()?;
                done.push((number, work(job)?));
            }
        };
        let processors = || thread::available_parallelism().map_or(1, usize::from);
        let threads = if jobs.len() > 1 { processors().min(jobs.len()) } else { 1 };
        let mut done = thread::scope(|scope| {
            // Where no thread can be had, this one does all the jobs.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, worker).ok();
            let others: Vec<_> = (1..threads).filter_map(spawn).collect();
            let mut done = worker()?;
            for other in others {
                done.extend(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause))?);
            }
            Ok::<_, Stop>(done)
        })?;
        done.sort_by_key(|(number, _)| *number);
        Ok(done.into_iter().map(|(_, outcome)| outcome).collect())
    }
}
