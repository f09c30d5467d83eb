//! Works on several sources side by side, while the caller's thread writes what they emit.

use crate::error::{At, Error};
use oxrdf::Quad;
use std::num::NonZero;
use std::path::Path;
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Condvar, Mutex, PoisonError};
use std::{mem, thread};

/// No further source is begun while those in work are this large, so memory follows the largest
/// file and not the batch.
const BYTES_IN_WORK: usize = 4 << 20;
const CHUNK: usize = 2048;
const CHUNKS_IN_QUEUE: usize = 8;
const MOST_WORKERS: usize = 8;
const WORKER_STACK: usize = 16 << 20;

pub(super) enum Message<R> {
    Quads(Vec<Quad>),
    /// The result of the job at this place in the order.
    Done(usize, R),
}

/// Jobs, each with the size of its input.
pub(super) type Jobs<'a, J> = &'a mut (dyn Iterator<Item = (J, usize)> + Send);
pub(super) type Work<'a, J, R> = &'a (dyn Fn(J, &mut dyn FnMut(Quad)) -> Result<R, Error> + Sync);

/// Runs `work` on every job, and `receive` on the caller's thread. The first error ends it.
pub(super) fn run<J: Send, R: Send>(
    jobs: Jobs<'_, J>,
    work: Work<'_, J, R>,
    receive: &mut dyn FnMut(Message<R>) -> Result<(), Error>,
) -> Result<(), Error> {
    let feed = Feed { jobs: Mutex::new(jobs.fuse().enumerate()), load: Load::default() };
    let workers = thread::available_parallelism().map_or(1, NonZero::get).min(MOST_WORKERS);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(CHUNKS_IN_QUEUE);
        for _ in 0..workers {
            let (sender, feed) = (sender.clone(), &feed);
            let worker = thread::Builder::new().stack_size(WORKER_STACK);
            worker
                .spawn_scoped(scope, move || feed.serve(work, &sender))
                .at(Path::new("a thread"))?;
        }
        drop(sender);
        receiver.into_iter().try_for_each(|message| receive(message?))
    })
}

struct Feed<I> {
    jobs: Mutex<I>,
    load: Load,
}

impl<J, I: Iterator<Item = (usize, (J, usize))>> Feed<I> {
    fn next(&self) -> Option<(usize, J, Share<'_>)> {
        let mut jobs = self.jobs.lock().ok()?;
        self.load.wait_for_room();
        let (place, (job, bytes)) = jobs.next()?;
        Some((place, job, self.load.take(bytes)))
    }

    /// Ends with the jobs, or when nobody listens any more.
    fn serve<R>(&self, work: Work<'_, J, R>, sender: &SyncSender<Result<Message<R>, Error>>) {
        while let Some((place, job, _share)) = self.next() {
            let mut chunk = Vec::with_capacity(CHUNK);
            let result = work(job, &mut |quad| {
                chunk.push(quad);
                if chunk.len() == CHUNK {
                    let full = mem::replace(&mut chunk, Vec::with_capacity(CHUNK));
                    let _ = sender.send(Ok(Message::Quads(full)));
                }
            });
            let _ = sender.send(Ok(Message::Quads(chunk)));
            if sender.send(result.map(|result| Message::Done(place, result))).is_err() {
                return;
            }
        }
    }
}

/// The bytes in work.
#[derive(Default)]
struct Load {
    bytes: Mutex<usize>,
    eased: Condvar,
}

struct Share<'a>(&'a Load, usize);

impl Load {
    fn wait_for_room(&self) {
        let bytes = self.bytes.lock().unwrap_or_else(PoisonError::into_inner);
        drop(self.eased.wait_while(bytes, |bytes| *bytes >= BYTES_IN_WORK));
    }

    fn take(&self, bytes: usize) -> Share<'_> {
        *self.bytes.lock().unwrap_or_else(PoisonError::into_inner) += bytes;
        Share(self, bytes)
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        *self.0.bytes.lock().unwrap_or_else(PoisonError::into_inner) -= self.1;
        self.0.eased.notify_all();
    }
}
