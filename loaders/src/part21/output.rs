//! What the lexer writes, and the way back from a failed attempt.

use super::limits::MAX_WARNINGS;
use super::locate::Finding;
use super::string::Backslashes;
use super::tape::Tape;
use std::borrow::Cow;
use std::ops::Range;

/// A string with bytes beyond ASCII. It is decoded once the whole file has shown its encoding.
pub(super) struct RawString {
    pub node: usize,
    pub content: Range<usize>,
    pub backslashes: Backslashes,
    pub offset: usize,
    pub instance: Option<u64>,
}

/// All that the lexer writes.
#[derive(Default)]
pub(super) struct Output {
    pub tape: Tape,
    pub raw_strings: Vec<RawString>,
    pub raw_bytes: Vec<u8>,
    pub warnings: Vec<Finding>,
    pub warning_count: usize,
    /// The number of the instance being read.
    pub instance: Option<u64>,
    /// The lists and typed values not yet closed, and how many members each has so far.
    pub open: Vec<(usize, usize)>,
    pub content: Vec<u8>,
    /// How many bytes failed attempts have gone through.
    pub wasted: usize,
}

impl Output {
    pub fn warn(&mut self, offset: usize, message: impl Into<Cow<'static, str>>) {
        self.warning_count += 1;
        if self.warnings.len() < MAX_WARNINGS {
            let message = message.into();
            self.warnings.push(Finding { offset, instance: self.instance, message });
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark([
            self.tape.nodes.len(),
            self.tape.text.len(),
            self.raw_strings.len(),
            self.raw_bytes.len(),
            self.warnings.len(),
            self.warning_count,
        ])
    }

    pub fn rewind(&mut self, &Mark([nodes, text, strings, bytes, warnings, count]): &Mark) {
        self.tape.nodes.truncate(nodes);
        self.tape.text.truncate(text);
        self.raw_strings.truncate(strings);
        self.raw_bytes.truncate(bytes);
        self.warnings.truncate(warnings);
        self.warning_count = count;
    }

    /// Places all findings since `mark` at one offset.
    pub fn relocate(&mut self, &Mark([_, _, strings, _, warnings, _]): &Mark, offset: usize) {
        self.raw_strings[strings..].iter_mut().for_each(|string| string.offset = offset);
        self.warnings[warnings..].iter_mut().for_each(|warning| warning.offset = offset);
    }
}

/// The lengths of the lexer's output, to go back to.
pub(super) struct Mark([usize; 6]);
