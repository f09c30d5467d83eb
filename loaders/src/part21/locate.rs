//! Turns byte offsets into lines, columns and quotations, so that the parser need not track them.

use super::{Diagnostic, Severity};
use memchr::memchr2;
use std::borrow::Cow;

const QUOTED_BEFORE: usize = 70;
const QUOTED_AFTER: usize = 50;

/// A finding whose place is still a byte offset.
#[derive(Debug)]
pub(super) struct Finding {
    pub offset: usize,
    pub instance: Option<u64>,
    pub message: Cow<'static, str>,
}

/// Walks forward through a file; going back starts it again from the top.
pub(super) struct Locator<'a> {
    bytes: &'a [u8],
    line: u32,
    line_start: usize,
    line_end: usize,
    /// An offset on the current line, and its column.
    counted: (usize, u32),
}

impl<'a> Locator<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, line: 1, line_start: 0, line_end: line_end(bytes, 0), counted: (0, 1) }
    }

    pub fn line(&mut self, offset: usize) -> u32 {
        if offset < self.counted.0 {
            *self = Self::new(self.bytes);
        }
        while self.line_end < self.bytes.len() {
            let is_crlf = self.bytes[self.line_end..].starts_with(b"\r\n");
            let next = self.line_end + 1 + usize::from(is_crlf);
            if offset < next {
                break;
            }
            self.line += 1;
            self.line_start = next;
            self.line_end = line_end(self.bytes, next);
            self.counted = (next, 1);
        }
        self.line
    }

    pub fn diagnostic(&mut self, file: &str, severity: Severity, finding: Finding) -> Diagnostic {
        let line = self.line(finding.offset);
        let offset = finding.offset.min(self.line_end);
        let passed = &self.bytes[self.counted.0..offset];
        let characters = passed.iter().filter(|&&byte| !is_continuation(byte)).count();
        self.counted = (offset, self.counted.1 + characters as u32);
        Diagnostic {
            severity,
            file: file.to_owned(),
            line: Some(line),
            column: Some(self.counted.1),
            instance: finding.instance,
            message: finding.message.into_owned(),
            // Garbled text helps to find an error, and only distracts from a warning.
            quote: self
                .quote(offset)
                .filter(|it| severity == Severity::Error || !it.contains('\u{FFFD}')),
        }
    }

    fn quote(&self, offset: usize) -> Option<Box<str>> {
        let start = offset.saturating_sub(QUOTED_BEFORE).max(self.line_start);
        let end = (start + QUOTED_BEFORE + QUOTED_AFTER).min(self.line_end);
        let text = String::from_utf8_lossy(&self.bytes[start..end]);
        let text = text.trim().replace('\t', " ").replace(char::is_control, "\u{FFFD}");
        let before = if start > self.line_start { "…" } else { "" };
        let after = if end < self.line_end { "…" } else { "" };
        (!text.is_empty()).then(|| format!("{before}{text}{after}").into())
    }
}

fn line_end(bytes: &[u8], start: usize) -> usize {
    memchr2(b'\n', b'\r', &bytes[start..]).map_or(bytes.len(), |length| start + length)
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}
