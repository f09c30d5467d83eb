//! From a worker thread to the client.
//!
//! The start of an answer is held back, so that most failures still get an error status. One that
//! comes later ends the answer with a line that no format allows, and breaks the connection.

use super::reply::{Content, Head};
use super::work::Watch;
use super::{Failure, Incoming, Reply};
use axum::body::{Body, Bytes};
use axum::http::{Method, StatusCode};
use axum::response::Response;
use futures_util::stream;
use std::time::Duration;
use std::{io, mem, thread};
use stepgraph_repository::served::CUT_SHORT;
use stepgraph_store::{CancellationToken, query};
use tokio::sync::mpsc::{self, error::TrySendError};

const HELD_BACK: usize = 4 << 20;
const CHUNK: usize = 64 << 10;

pub(super) enum Message {
    Whole(Response),
    Begin(Head),
    Chunk(Bytes),
    End,
    Failed(Failure),
}

/// Where a handler writes a streamed reply.
pub(crate) struct Sink {
    sender: mpsc::Sender<Message>,
    cancel: CancellationToken,
    /// Present until the response has begun.
    head: Option<Head>,
    pending: Vec<u8>,
    written: u64,
    limit: u64,
}

impl Sink {
    pub(super) fn new(cancel: CancellationToken, limit: u64) -> (Self, mpsc::Receiver<Message>) {
        let (sender, receiver) = mpsc::channel(32);
        (Self { sender, cancel, head: None, pending: Vec::new(), written: 0, limit }, receiver)
    }

    /// Sends what has been written, without waiting for more.
    pub fn send_now(&mut self) -> Result<(), Failure> {
        if let Some(head) = self.head.take() {
            self.send(Message::Begin(head))?;
        }
        let chunk = mem::take(&mut self.pending);
        self.send(Message::Chunk(chunk.into()))
    }

    pub(super) fn deliver(&mut self, reply: Reply, request: &Incoming) -> Result<(), Failure> {
        self.head = Some(reply.head);
        match reply.content {
            Content::Whole(bytes) => self.pending = bytes,
            Content::Streamed(produce) => produce(self)?,
        }
        let Some(head) = self.head.take() else {
            self.send_now()?;
            return self.send(Message::End);
        };
        let bytes = mem::take(&mut self.pending);
        self.send(Message::Whole(match request.method {
            Method::GET | Method::HEAD => head.with_tagged(bytes, &request.headers),
            _ => head.with_body(bytes.into()),
        }))
    }

    pub(super) fn fail(mut self, failure: Failure) {
        // If these cannot be sent, the other end takes the closed channel for a failure.
        if self.head.is_none() && !self.pending.is_empty() {
            let _ = self.send_now();
        }
        let _ = self.send(Message::Failed(failure));
    }

    /// Waits for a slow client, but not past cancellation, which a blocking send would.
    fn send(&self, mut message: Message) -> Result<(), Failure> {
        loop {
            match self.sender.try_send(message) {
                Ok(()) => return Ok(()),
                Err(TrySendError::Full(back)) if !self.cancel.is_cancelled() => message = back,
                Err(_) => return Err(Failure::internal("the client has gone")),
            }
            thread::sleep(Duration::from_millis(2));
        }
    }
}

impl io::Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.written += bytes.len() as u64;
        if self.written > self.limit {
            let message = format!(
                "the answer is larger than the limit of {} bytes; ask for less, or start the \
                 server with a higher --max-result",
                self.limit
            );
            return Err(Failure::new(StatusCode::UNPROCESSABLE_ENTITY, message).into());
        }
        query::outside_memory_limit(|| {
            self.pending.extend_from_slice(bytes);
            if self.pending.len() >= if self.head.is_some() { HELD_BACK } else { CHUNK } {
                self.send_now()?;
            }
            Ok(bytes.len())
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The response to what a worker sends. Dropping it, or this future, cancels the work.
pub(super) async fn receive(
    mut receiver: mpsc::Receiver<Message>,
    mut watch: Watch,
) -> Result<Response, Failure> {
    match next(&mut receiver, &mut watch).await {
        Message::Whole(response) => Ok(response),
        Message::Failed(failure) => Err(failure),
        Message::Begin(head) => {
            let flow = Flow { receiver, watch, at_line_start: true, broken: false };
            Ok(head.with_body(Body::from_stream(stream::try_unfold(flow, Flow::step))))
        }
        Message::Chunk(_) | Message::End => Err(Failure::internal("the answer has no beginning")),
    }
}

async fn next(receiver: &mut mpsc::Receiver<Message>, watch: &mut Watch) -> Message {
    tokio::select! {
        biased;
        failure = watch.interrupted() => Message::Failed(failure),
        message = receiver.recv() => message.unwrap_or_else(|| {
            Message::Failed(Failure::internal("the server failed while it was answering"))
        }),
    }
}

struct Flow {
    receiver: mpsc::Receiver<Message>,
    watch: Watch,
    at_line_start: bool,
    broken: bool,
}

impl Flow {
    async fn step(mut self) -> io::Result<Option<(Bytes, Self)>> {
        if self.broken {
            // An error drops what the connection has not yet sent, so let the last line leave.
            tokio::time::sleep(Duration::from_millis(200)).await;
            return Err(io::Error::other("the answer was cut short"));
        }
        let bytes = match next(&mut self.receiver, &mut self.watch).await {
            Message::Chunk(bytes) => bytes,
            Message::Failed(failure) => {
                self.broken = true;
                let newline = if self.at_line_start { "" } else { "\n" };
                let cause = failure.message.replace(['\r', '\n'], " ").replace('"', "'");
                format!("{newline}{CUT_SHORT}{cause}\n").into()
            }
            Message::End | Message::Whole(_) | Message::Begin(_) => return Ok(None),
        };
        self.at_line_start = bytes.last().map_or(self.at_line_start, |&last| last == b'\n');
        Ok(Some((bytes, self)))
    }
}
