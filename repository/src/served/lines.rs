//! Reads an answer that the server may have cut short.

use super::CUT_SHORT;
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// Passes on whole lines, and turns the server's last word on a failure into an error.
pub(super) struct Lines<R> {
    source: BufReader<R>,
    line: Cursor<Vec<u8>>,
}

impl<R: Read> Lines<R> {
    pub fn new(source: R) -> Self {
        Self { source: BufReader::with_capacity(64 << 10, source), line: Cursor::default() }
    }
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.line.fill_buf()?.is_empty() {
            self.line.set_position(0);
            let line = self.line.get_mut();
            line.clear();
            self.source.read_until(b'\n', line).map_err(|cause| {
                io::Error::other(format!("the server stopped before it had answered: {cause}"))
            })?;
            // A literal that starts the same way would close its quote.
            if let Some(cause) = line.strip_prefix(CUT_SHORT.as_bytes())
                && !cause.contains(&b'"')
            {
                return Err(io::Error::other(String::from_utf8_lossy(cause).trim_end()));
            }
        }
        self.line.read(into)
    }
}
