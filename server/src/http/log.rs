//! The request log.

use std::io::{self, Write};
use std::sync::mpsc::{self, SyncSender};
use std::thread;

/// Writes from a thread of its own, so that a stalled reader of the log loses lines instead of
/// stalling the server.
pub(crate) struct Log(Option<SyncSender<String>>);

impl Log {
    pub fn new(enabled: bool) -> Self {
        Self(enabled.then(|| {
            let (sender, lines) = mpsc::sync_channel::<String>(4096);
            thread::spawn(move || {
                lines.iter().try_for_each(|line| io::stderr().write_all(line.as_bytes()))
            });
            sender
        }))
    }

    pub fn record(&self, line: std::fmt::Arguments) {
        if let Some(sender) = &self.0 {
            let _ = sender.try_send(format!("{:.0} {line}\n", jiff::Timestamp::now()));
        }
    }
}
