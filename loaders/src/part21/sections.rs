//! The frame of an exchange structure: its first and last keywords and the sections between.

use super::exchange::{Entry, SectionEntry};
use super::lexer::{Fault, Lexer};
use super::limits::{MAX_INSTANCES, MAX_STRING_BYTES};
use super::locate::Finding;
use super::statement::{self, Statement};
use super::{Exchange, sniff};
use memchr::memmem;

const START: &str = "ISO-10303-21";
const END: &str = "END-ISO-10303-21";
const TRUNCATED: &str = "the file is truncated: it ends without END-ISO-10303-21;";
/// More than this is not a few broken instances, but another kind of file.
const MAX_SKIPPED: usize = 100_000;

pub(super) struct Sections<'a, 'o> {
    pub lexer: Lexer<'a, 'o>,
    pub exchange: &'o mut Exchange,
    /// What has been left out; `None` if nothing may be.
    pub skipped: Option<Vec<Finding>>,
}

impl Sections<'_, '_> {
    pub fn read(&mut self) -> Result<(), Finding> {
        self.start()?;
        self.body().map_err(|finding| self.truncated().unwrap_or(finding))?;
        self.trailer()
    }

    fn start(&mut self) -> Result<(), Finding> {
        if self.lexer.eat_keyword(START) {
            return Ok(());
        }
        let bytes = self.lexer.bytes;
        let offset = self.lexer.at;
        let is_not_end = |at: &usize| !bytes[..*at].ends_with(b"END-");
        let start = memmem::find_iter(bytes, "ISO-10303-21;").find(is_not_end);

        if !bytes.is_empty() && START.as_bytes().starts_with(bytes) {
            return Err(finding(0, TRUNCATED.into()));
        }
        let Some(start) = start.filter(|&start| !sniff::is_wrapping(&bytes[..start])) else {
            let format = sniff::format(bytes);
            return Err(finding(offset, format!("not a Part 21 file: it is {format}")));
        };
        self.skip(finding(offset, "other text stands before ISO-10303-21;".into()))?;
        self.lexer.at = start + START.len();
        Ok(())
    }

    fn body(&mut self) -> Result<(), Finding> {
        self.semicolon()?;
        if !self.lexer.eat_keyword("HEADER") {
            return Err(self.lexer.finding(Fault::Expected("HEADER")));
        }
        self.section(Statement::HeaderEntry)?;
        loop {
            if self.lexer.eat_keyword("DATA") {
                self.data()?;
            } else if self.lexer.eat_keyword("ANCHOR") {
                self.section(Statement::Anchor)?;
            } else if self.lexer.eat_keyword("REFERENCE") {
                self.section(Statement::Reference)?;
            } else if self.lexer.eat_keyword("SIGNATURE") {
                self.signature()?;
            } else if self.lexer.eat_keyword(END) {
                return self.semicolon();
            } else {
                return Err(self.lexer.finding(Fault::Expected("a section or END-ISO-10303-21")));
            }
        }
    }

    fn section(&mut self, statement: Statement) -> Result<(), Finding> {
        self.semicolon()?;
        while !self.lexer.eat_keyword("ENDSEC") {
            let node = self.lexer.out.tape.nodes.len();
            if self.statement(statement)? {
                match statement {
                    Statement::Anchor => {
                        self.exchange.anchors.push(node..self.lexer.out.tape.nodes.len());
                    }
                    Statement::Reference => self.exchange.references.push(node),
                    _ => self.exchange.header.push(node),
                }
            }
        }
        self.semicolon()
    }

    fn data(&mut self) -> Result<(), Finding> {
        let heading = self.lexer.out.tape.nodes.len();
        self.lexer.statement(Statement::DataHeading).map_err(|broken| broken.finding)?;
        let parameters = (self.lexer.out.tape.nodes.len() > heading).then_some(heading);
        let first = self.exchange.entries.len();
        while self.lexer.peek() == b'#' || !self.lexer.eat_keyword("ENDSEC") {
            let (offset, node) = (self.lexer.at, self.lexer.out.tape.nodes.len() as u32);
            if self.statement(Statement::Instance)?
                && let Some(number) = self.lexer.out.instance
            {
                if self.exchange.entries.len() == MAX_INSTANCES {
                    return Err(finding(offset, too_many_instances()));
                }
                self.exchange.entries.push(Entry { number, node, line: offset as u32 });
            }
        }
        let instances = first..self.exchange.entries.len();
        self.exchange.sections.push(SectionEntry { parameters, instances });
        self.semicolon()
    }

    /// Whether the statement was read, and not skipped.
    #[inline]
    fn statement(&mut self, statement: Statement) -> Result<bool, Finding> {
        let start = self.lexer.at;
        let Err(broken) = self.lexer.statement(statement) else { return Ok(true) };
        let bytes = self.lexer.bytes;
        if broken.is_past_limit || start == bytes.len() {
            return Err(broken.finding);
        }
        if self.skipped.as_ref().is_some_and(|skipped| skipped.len() == MAX_SKIPPED) {
            return Err(finding(start, statement::TOO_BROKEN.into()));
        }
        self.lexer.at = statement::resume_after(bytes, start);
        self.skip(broken.finding).map(|()| false)
    }

    fn skip(&mut self, mut finding: Finding) -> Result<(), Finding> {
        let Some(skipped) = &mut self.skipped else {
            finding.message += " (`skip-invalid` loads the rest)";
            return Err(finding);
        };
        skipped.push(finding);
        Ok(())
    }

    fn signature(&mut self) -> Result<(), Finding> {
        self.lexer.eat(b';');
        let rest = &self.lexer.bytes[self.lexer.at..];
        let end = memchr::memchr(b';', rest).filter(|&end| end <= MAX_STRING_BYTES);
        let text = end.and_then(|end| rest[..end].trim_ascii_end().strip_suffix(b"ENDSEC"));
        let (Some(end), Some(text)) = (end, text) else {
            let message = "the file is truncated or damaged: this SIGNATURE section has no ENDSEC";
            return Err(finding(self.lexer.at, message.into()));
        };
        self.exchange.signatures.push(String::from_utf8_lossy(text).split_whitespace().collect());
        self.lexer.at += end + 1;
        Ok(())
    }

    fn trailer(&mut self) -> Result<(), Finding> {
        while self.lexer.eat_keyword("SIGNATURE") {
            self.signature()?;
        }
        let is_padding = |byte: &u8| matches!(byte, 0..=b' ' | 0x7F | 0xFF);
        let rest = &self.lexer.bytes[self.lexer.at..];
        let Some(length) = rest.iter().position(|byte| !is_padding(byte)) else { return Ok(()) };
        let offset = self.lexer.at + length;
        if memmem::find(rest, b"ISO-10303-21;").is_some() {
            let message = "a second exchange structure follows the first";
            return self.skip(finding(offset, message.into()));
        }
        self.lexer.out.warn(offset, "the text after END-ISO-10303-21; is ignored");
        Ok(())
    }

    fn semicolon(&mut self) -> Result<(), Finding> {
        self.lexer.out.instance = None;
        self.lexer.expect(b';', "';'").map_err(|fault| self.lexer.finding(fault))
    }

    /// Whatever went wrong in a file that lacks its end, the missing end is the cause to name.
    fn truncated(&self) -> Option<Finding> {
        let bytes = self.lexer.bytes;
        let is_end = |at: usize| {
            let word = bytes.get(at.saturating_sub(7)..at).unwrap_or_default();
            let rest = bytes[at + "-10303-21".len()..].trim_ascii_start();
            word.eq_ignore_ascii_case(b"END-ISO") && rest.starts_with(b";")
        };
        let last = bytes.iter().rposition(|&byte| byte > b' ').unwrap_or(0);
        (!memmem::rfind_iter(bytes, "-10303-21").any(is_end))
            .then(|| finding(last, TRUNCATED.into()))
    }
}

fn finding(offset: usize, message: String) -> Finding {
    Finding { offset, instance: None, message: message.into() }
}

pub(super) fn too_many_instances() -> String {
    format!("the file has more instances than the limit of {} million", MAX_INSTANCES / 1_000_000)
}
