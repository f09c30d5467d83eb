//! One statement, up to its semicolon, and the second chances that a broken one gets.

use super::lexer::{Fault, Lexer};
use super::limits::{MAX_NESTING, MAX_STRING_BYTES};
use super::locate::Finding;
use super::output::Mark;
use super::string::Backslashes;
use super::tape::{Kind, Node};
use memchr::{memchr, memchr2, memchr3, memmem};

pub(super) const TOO_BROKEN: &str = "too much of the file is broken to go on";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Statement {
    HeaderEntry,
    Anchor,
    Reference,
    /// What follows the keyword `DATA`.
    DataHeading,
    Instance,
}

/// A statement that could not be read.
pub(super) struct Broken {
    pub finding: Finding,
    /// Past a limit there is no skipping.
    pub is_past_limit: bool,
}

impl Lexer<'_, '_> {
    /// Reads a statement onto the tape. After a failure the output is as it was, and the lexer is
    /// where the fault lies.
    #[inline]
    pub fn statement(&mut self, statement: Statement) -> Result<(), Box<Broken>> {
        let (start, mark) = (self.at, self.out.mark());
        self.attempt(statement).or_else(|fault| self.try_again(statement, fault, start, &mark))
    }

    #[cold]
    fn try_again(
        &mut self,
        statement: Statement,
        fault: Fault,
        start: usize,
        mark: &Mark,
    ) -> Result<(), Box<Broken>> {
        let mut finding = self.finding(fault);
        let end = end_of_statement(self.bytes, start);
        let is_in_comment = self.bytes[self.at..].starts_with(b"/*");
        // Going over the same text again and again must not take quadratic time.
        self.out.wasted += if is_in_comment { self.bytes.len() } else { end.max(self.at) } - start;
        if self.out.wasted > (64 << 20) + 16 * self.bytes.len() {
            finding.message = TOO_BROKEN.into();
            return Err(Box::new(Broken { finding, is_past_limit: true }));
        }
        let is_past_limit = matches!(fault, Fault::TooDeep | Fault::TooLong);
        // A statement that is never finished is noticed only within the next one.
        if !is_past_limit && resume_after(self.bytes, start) <= self.at && self.at > start {
            finding.offset = start;
            finding.message = "this is never finished: a ', a ) or the ; is missing".into();
        }

        // In 'D:\S\' the last apostrophe was meant to end the string.
        if memmem::find(&self.bytes[start..end.max(self.at)], br"\S\'").is_some() {
            self.out.rewind(mark);
            let mut lexer = self.again(self.bytes, start, Backslashes::Literal);
            if lexer.attempt(statement).is_ok() {
                self.at = lexer.at;
                return Ok(());
            }
        }
        // Line breaks mean nothing in Part 21, so wrapping at a fixed width may split any token.

        let written = &self.bytes[start..end];
        if memchr2(b'\r', b'\n', written).is_some() && written.len() <= MAX_STRING_BYTES {
            self.out.rewind(mark);
            let joined: Vec<u8> =
                written.iter().copied().filter(|b| !b"\r\n".contains(b)).collect();
            let mut lexer = self.again(&joined, 0, Backslashes::Escape);
            if lexer.attempt(statement).is_ok() && lexer.at == joined.len() {
                self.out.relocate(mark, start);
                self.at = end;
                return Ok(());
            }
        }
        self.out.rewind(mark);
        Err(Box::new(Broken { finding, is_past_limit }))
    }

    fn again<'b>(&mut self, bytes: &'b [u8], at: usize, backslashes: Backslashes) -> Lexer<'b, '_> {
        Lexer { bytes, at, backslashes, out: self.out }
    }

    #[inline]
    fn attempt(&mut self, statement: Statement) -> Result<(), Fault> {
        self.out.instance = None;
        match statement {
            Statement::Instance => self.instance()?,
            Statement::HeaderEntry => self.record()?,
            Statement::Anchor => self.anchor()?,
            Statement::Reference => self.reference()?,
            Statement::DataHeading if self.peek() == b'(' => self.value()?,
            Statement::DataHeading => {}
        }
        self.expect(b';', "';'")
    }

    #[inline]
    fn instance(&mut self) -> Result<(), Fault> {
        if self.peek() != b'#' {
            return Err(Fault::Expected("an instance or ENDSEC"));
        }
        self.out.instance = Some(self.instance_number()?);
        self.expect(b'=', "'='")?;
        if self.peek() == b'&' {
            return Err(Fault::Invalid("&SCOPE, which edition 2 withdrew, is not supported"));
        } else if !self.eat(b'(') {
            return self.record();
        }
        let node = self.out.tape.nodes.len();
        self.out.tape.nodes.push(Node::new(Kind::List, 0));
        let mut count = 0;
        while count == 0 || !self.eat(b')') {
            self.record()?;
            count += 1;
        }
        self.out.tape.nodes[node] = Node::pair(Kind::List, count, self.out.tape.nodes.len());
        Ok(())
    }

    fn anchor(&mut self) -> Result<(), Fault> {
        if self.peek() != b'<' {
            return Err(Fault::Expected("an anchor or ENDSEC"));
        }
        self.resource()?;
        self.expect(b'=', "'='")?;
        self.value()?;
        while self.eat(b'{') {
            self.peek();
            let tag = self.word(0);
            self.out.tape.push_ascii(Kind::Name, tag);
            self.expect(b':', "':'")?;
            self.value()?;
            self.expect(b'}', "'}'")?;
        }
        Ok(())
    }

    fn reference(&mut self) -> Result<(), Fault> {
        if !matches!(self.peek(), b'#' | b'@') {
            return Err(Fault::Expected("a reference or ENDSEC"));
        }
        self.value()?;
        self.expect(b'=', "'='")?;
        if self.peek() == b'<' { self.resource() } else { Err(Fault::Expected("'<'")) }
    }

    /// A fault at the lexer's position, in words.
    pub fn finding(&self, fault: Fault) -> Finding {
        let rest = &self.bytes[self.at..];
        let message = match fault {
            Fault::Expected(_) if rest.starts_with(b"/*") => "this comment is never closed".into(),
            Fault::Expected(what) => format!("expected {what}, found {}", token(rest)),
            Fault::Invalid(message) => message.into(),
            Fault::TooDeep => format!("lists are nested beyond the limit of {MAX_NESTING} levels"),
            Fault::TooLong => {
                format!("this string is longer than the limit of {} MiB", MAX_STRING_BYTES >> 20)
            }
        };
        Finding { offset: self.at, instance: self.out.instance, message: message.into() }
    }
}

fn token(rest: &[u8]) -> String {
    let is_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_#".contains(byte);
    match rest.first() {
        None => "the end of the file".into(),
        Some(b'\'') => "a string".into(),
        Some(byte) if byte.is_ascii_graphic() => {
            let length = rest.iter().take(40).take_while(is_name).count().max(1);
            format!("'{}'", String::from_utf8_lossy(&rest[..length]))
        }
        Some(byte) => format!("the byte 0x{byte:02X}"),
    }
}

/// The offset after the first semicolon from `at` on that is outside strings and comments.
pub(super) fn end_of_statement(bytes: &[u8], mut at: usize) -> usize {
    while let Some(length) = memchr3(b';', b'\'', b'/', &bytes[at..]) {
        at += length + 1;
        let skipped = match bytes[at - 1..] {
            [b';', ..] => return at,
            [b'\'', ..] => memchr(b'\'', &bytes[at..]).map(|length| length + 1),
            [b'/', b'*', ..] => memmem::find(&bytes[at + 1..], b"*/").map(|length| length + 3),
            _ => Some(0),
        };
        at = skipped.map_or(bytes.len(), |length| at + length);
    }
    bytes.len()
}

/// Where to go on after the broken statement at `start`: after its semicolon, or at a line that
/// opens an instance or ends the section if that comes first. Its own quotes cannot be trusted.
pub(super) fn resume_after(bytes: &[u8], start: usize) -> usize {
    let opens_statement = |&at: &usize| {
        let line = bytes[at + 1..].iter().position(|byte| !b" \t".contains(byte));
        match &bytes[at + 1 + line.unwrap_or(0)..] {
            [b'#', rest @ ..] => {
                rest.iter().find(|byte| !byte.is_ascii_digit() && **byte != b' ') == Some(&b'=')
            }
            line => line.starts_with(b"ENDSEC"),
        }
    };
    let end = end_of_statement(bytes, start);
    let mut breaks = memchr::memchr2_iter(b'\n', b'\r', &bytes[start..end]).map(|at| start + at);
    breaks.find(opens_statement).map_or(end, |at| at + 1)
}
