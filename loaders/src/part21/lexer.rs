//! Tokens, read from bytes straight onto the tape.

use super::limits::{MAX_NESTING, MAX_STRING_BYTES};
use super::number::{self, Number};
use super::output::{Output, RawString};
use super::scan::{self, is_word};
use super::string::{self, Backslashes};
use super::tape::{Kind, Node};
use memchr::memmem;

pub(super) const STRAY_BACKSLASH: &str =
    "a backslash that starts no valid escape is kept as written";

/// Why reading stopped. The lexer's position says where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Expected(&'static str),
    Invalid(&'static str),
    TooDeep,
    TooLong,
}

pub(super) struct Lexer<'a, 'o> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub backslashes: Backslashes,
    pub out: &'o mut Output,
}

impl<'a> Lexer<'a, '_> {
    /// The first byte of the next token, or 0 at the end of the input.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.bytes.get(self.at) {
                Some(&byte) if byte > b' ' && byte != b'/' => return byte,
                Some(b' ' | b'\t'..=b'\r') => self.at += 1,
                Some(b'/') if self.skip_comment() => {}
                byte => return byte.copied().unwrap_or(0),
            }
        }
    }

    #[cold]
    fn skip_comment(&mut self) -> bool {
        let text = self.bytes[self.at..].strip_prefix(b"/*");
        let length = text.and_then(|text| memmem::find(text, b"*/"));
        self.at += length.map_or(0, |length| length + 4);
        length.is_some()
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        // Not `at += usize::from(is_there)`: when optimising, rustc 1.95 loses that addition.
        if self.peek() != byte {
            return false;
        }
        self.at += 1;
        true
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8, what: &'static str) -> Result<(), Fault> {
        if self.eat(byte) { Ok(()) } else { Err(Fault::Expected(what)) }
    }

    /// Passes a keyword of the file's frame, in any letter case and wherever a line break splits it.
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.peek();
        let rest = self.bytes[self.at..].iter().enumerate();
        let mut letters = rest.filter(|(_, byte)| !b"\r\n".contains(byte));
        let mut end = self.at;
        for expected in keyword.bytes() {
            match letters.next() {
                Some((at, byte)) if byte.eq_ignore_ascii_case(&expected) => end = self.at + at + 1,
                _ => return false,
            }
        }
        let is_whole = !self.bytes.get(end).is_some_and(|&byte| is_word(byte));
        if is_whole {
            self.at = end;
        }
        is_whole
    }

    /// Passes letters, digits and underscores, after `skip` bytes of any kind.
    #[inline]
    pub fn word(&mut self, skip: usize) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let length = skip + rest[skip..].iter().take_while(|&&byte| is_word(byte)).count();
        self.at += length;
        &rest[..length]
    }

    /// Passes an entity's name. A known one is valid, so only its end need be found.
    #[inline]
    fn keyword(&mut self) -> usize {
        let rest = &self.bytes[self.at..];
        let length = scan::until_below_digits(rest);
        if let Some(id) = self.out.tape.known_keyword(&rest[..length]) {
            self.at += length;
            return id;
        }
        let name = self.word(1);
        self.out.tape.keyword(name)
    }

    #[inline]
    fn push(&mut self, kind: Kind, payload: u64) {
        self.out.tape.nodes.push(Node::new(kind, payload));
    }

    /// `#12`, at the `#`.
    #[inline(always)]
    pub fn instance_number(&mut self) -> Result<u64, Fault> {
        let (start, mut number) = (self.at + 1, 0);
        let end = scan::digits(self.bytes, start, &mut number);
        if !(1..20).contains(&(end - start)) {
            let digits = str::from_utf8(&self.bytes[start..end]).unwrap_or_default();
            let fault = Fault::Invalid("an instance is named by # and a number below 2^64");
            number = digits.parse().map_err(|_| fault)?;
        }
        self.at = end;
        Ok(number)
    }

    /// `NAME(...)`.
    #[inline]
    pub fn record(&mut self) -> Result<(), Fault> {
        if !matches!(self.peek(), b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!') {
            return Err(Fault::Expected("an entity name"));
        }
        let keyword = self.keyword();
        if self.peek() != b'(' {
            return Err(Fault::Expected("'(' after the entity name"));
        }
        let node = self.out.tape.nodes.len();
        self.push(Kind::Typed, 0);
        self.value()?;
        self.out.tape.nodes[node] = Node::pair(Kind::Typed, keyword, self.out.tape.nodes.len());
        Ok(())
    }

    /// One value, with all that is nested in it.
    pub fn value(&mut self) -> Result<(), Fault> {
        self.out.open.clear();
        loop {
            match self.peek() {
                b'(' => {
                    self.open(Kind::List, 0)?;
                    if self.peek() != b')' {
                        continue;
                    }
                    self.close();
                }
                b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!' => {
                    let start = self.at;
                    let name = self.word(1);
                    if self.peek() != b'(' {
                        self.at = start;
                        return Err(Fault::Expected("a value"));
                    }
                    let keyword = self.out.tape.keyword(name);
                    self.open(Kind::Typed, keyword)?;
                    continue;
                }
                first => self.simple_value(first)?,
            }
            if !self.next_member()? {
                return Ok(());
            }
        }
    }

    /// After a value: closes what ends with it, and says whether another member follows.
    #[inline(always)]
    fn next_member(&mut self) -> Result<bool, Fault> {
        while let Some((node, count)) = self.out.open.last_mut() {
            *count += 1;
            let is_list = self.out.tape.nodes[*node].kind == Kind::List;
            match self.peek() {
                b',' if is_list => {
                    self.at += 1;
                    return Ok(true);
                }
                b')' => self.close(),
                _ if is_list => return Err(Fault::Expected("',' or ')'")),
                _ => return Err(Fault::Expected("')' after the one value of a type")),
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn open(&mut self, kind: Kind, keyword: usize) -> Result<(), Fault> {
        if self.out.open.len() > MAX_NESTING {
            return Err(Fault::TooDeep);
        }
        self.at += 1;
        self.out.open.push((self.out.tape.nodes.len(), 0));
        self.push(kind, keyword as u64);
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self) {
        self.at += 1;
        if let Some((at, count)) = self.out.open.pop() {
            let end = self.out.tape.nodes.len();
            let node = &mut self.out.tape.nodes[at];
            let first = if node.kind == Kind::List { count } else { node.first() };
            *node = Node::pair(node.kind, first, end);
        }
    }

    #[inline(always)]
    fn simple_value(&mut self, first: u8) -> Result<(), Fault> {
        let second = self.bytes.get(self.at + 1).copied().unwrap_or(0);
        match first {
            b'#' if second.is_ascii_digit() => {
                let number = self.instance_number()?;
                self.push(Kind::Reference, number);
            }
            b'\'' => self.string()?,
            b'0'..=b'9' | b'-' | b'+' => self.number()?,
            b'.' if second.is_ascii_digit() && !self.is_at_enumeration() => self.number()?,
            b'.' => self.enumeration()?,
            b'$' | b'*' => {
                self.at += 1;
                self.push(if first == b'$' { Kind::Unset } else { Kind::Derived }, 0);
            }
            b'"' => self.binary()?,
            b'<' => self.resource()?,
            b'#' | b'@' if is_word(second) => {
                let name = self.word(1).to_ascii_uppercase();
                self.out.tape.push_ascii(Kind::Name, &name);
            }
            _ => return Err(Fault::Expected("a value")),
        }
        Ok(())
    }

    #[inline(always)]
    fn number(&mut self) -> Result<(), Fault> {
        let (number, length) = number::read(&self.bytes[self.at..])
            .ok_or(Fault::Invalid("this number is malformed or too large"))?;
        match number {
            Number::Integer(integer) => self.push(Kind::Integer, integer as u64),
            Number::Real(real) => self.push(Kind::Real, real.to_bits()),
            Number::IrregularReal(real) => {
                self.out.warn(self.at, "irregular real: the standard form is 0.04 or 4.E-2");
                self.push(Kind::Real, real.to_bits());
            }
            Number::Rounded(real) => {
                self.out.warn(self.at, "an integer beyond 64 bits is rounded to a real");
                self.push(Kind::Real, real.to_bits());
            }
        }
        self.at += length;
        Ok(())
    }

    /// Tells `.2D.` from `.2`.
    fn is_at_enumeration(&self) -> bool {
        self.bytes[self.at + 1..].iter().find(|&&byte| !is_word(byte)) == Some(&b'.')
    }

    fn enumeration(&mut self) -> Result<(), Fault> {
        let name = &self.word(1)[1..];
        if name.is_empty() || self.bytes.get(self.at) != Some(&b'.') {
            return Err(Fault::Expected("an enumeration item between two dots"));
        }
        self.at += 1;
        let keyword = self.out.tape.keyword(name);
        self.push(Kind::Enumeration, keyword as u64);
        Ok(())
    }

    #[inline(always)]
    fn string(&mut self) -> Result<(), Fault> {
        let rest = &self.bytes[self.at + 1..];
        let is_plain = |byte: &&u8| matches!(byte, b' '..=b'&' | b'('..=b'[' | b']'..=b'~');
        let length = rest.iter().take(MAX_STRING_BYTES).take_while(is_plain).count();
        match rest[length..] {
            [b'\'', next, ..] if !matches!(next, b'\'' | b'\r' | b'\n') => {
                self.out.tape.push_ascii(Kind::Text, &rest[..length]);
                self.at += length + 2;
                Ok(())
            }
            _ => self.unusual_string(),
        }
    }

    #[inline(never)]
    fn unusual_string(&mut self) -> Result<(), Fault> {
        let (offset, backslashes, out) = (self.at, self.backslashes, &mut *self.out);
        let content = &mut out.content;
        match string::collect(self.bytes, offset + 1, backslashes, MAX_STRING_BYTES, content) {
            Some(end) => self.at = end,
            None if content.len() > MAX_STRING_BYTES => return Err(Fault::TooLong),
            None => return Err(Fault::Invalid("this string is never closed")),
        }
        let (node, start) = (out.tape.nodes.len(), out.tape.text.len());
        if let Some(ascii) = str::from_utf8(content).ok().filter(|text| text.is_ascii()) {
            if !string::decode(ascii, backslashes, &mut out.tape.text) {
                out.warn(offset, STRAY_BACKSLASH);
            }
        } else {
            let range = out.raw_bytes.len()..out.raw_bytes.len() + content.len();
            out.raw_bytes.extend_from_slice(content);
            let instance = out.instance;
            out.raw_strings.push(RawString { node, content: range, backslashes, offset, instance });
        }
        out.tape.nodes.push(Node::pair(Kind::Text, start, out.tape.text.len() - start));
        Ok(())
    }

    fn binary(&mut self) -> Result<(), Fault> {
        let fault = Fault::Invalid("a binary value is hexadecimal digits between double quotes");
        let digits = self.delimited(b'"', u8::is_ascii_hexdigit, fault)?.to_ascii_uppercase();
        self.out.tape.push_ascii(Kind::Binary, &digits);
        Ok(())
    }

    /// `<uri>`, at the `<`.
    pub fn resource(&mut self) -> Result<(), Fault> {
        let is_allowed = |byte: &u8| byte.is_ascii_graphic() && *byte != b'<';
        let uri = self.delimited(b'>', is_allowed, Fault::Expected("a URI between '<' and '>'"))?;
        self.out.tape.push_ascii(Kind::Resource, &uri);
        Ok(())
    }

    fn delimited(
        &mut self,
        closer: u8,
        is_allowed: impl Fn(&u8) -> bool,
        fault: Fault,
    ) -> Result<Vec<u8>, Fault> {
        let rest = &self.bytes[self.at + 1..];
        let is_break = |byte: &u8| b"\r\n".contains(byte);
        let is_inside = |byte: &&u8| **byte != closer && (is_allowed(byte) || is_break(byte));
        let written = &rest[..rest.iter().take_while(is_inside).count()];
        if rest.get(written.len()) != Some(&closer) {
            return Err(fault);
        } else if written.len() > MAX_STRING_BYTES {
            return Err(Fault::TooLong);
        }
        self.at += written.len() + 2;
        Ok(written.iter().copied().filter(|byte| !is_break(byte)).collect())
    }
}
