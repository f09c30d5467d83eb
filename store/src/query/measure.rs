//! Measures a query's text without parsing it, since the parser recurses and backtracks freely.
//!
//! Where this scan cannot tell how the parser will read something, it counts too much.

use super::{Limits, QueryError};

/// Terms allowed for each operator of the limit.
const TERMS_PER_OPERATOR: usize = 8;
/// Bytes that the parser may read over again while it tries alternatives.
const REREADING: usize = 4 << 20;

pub(super) fn check(text: &str, limits: &Limits) -> Result<(), QueryError> {
    if text.len() > limits.bytes {
        return Err(QueryError::TooLong(limits.bytes));
    }
    let mut scan = Scan::default();
    let mut rest = text.as_bytes();
    while !rest.is_empty() {
        let length = scan.token(rest);
        rest = &rest[length..];
        scan.reread = scan.reread.saturating_add(length.saturating_mul(scan.readings() - 1));
        if scan.open.len() > limits.depth {
            return Err(QueryError::TooDeep(limits.depth));
        }
        if scan.reread > REREADING {
            return Err(QueryError::TooIntricate);
        }
        if scan.operators.max(scan.terms / TERMS_PER_OPERATOR) > limits.operators {
            return Err(QueryError::TooComplex(limits.operators));
        }
    }
    Ok(())
}

struct Bracket {
    opener: u8,
    /// It holds rows of VALUES, which the parser reads in a loop.
    data: bool,
    /// How often the parser may read what it holds.
    readings: usize,
}

#[derive(Default)]
struct Scan {
    open: Vec<Bracket>,
    operators: usize,
    terms: usize,
    reread: usize,
    after_operand: bool,
    after_values: bool,
    /// A `!` has the parser read its operand twice.
    after_not: bool,
    /// How many readings the last name costs if a bracket follows it.
    call_readings: usize,
    /// It is no longer known what is a string or a comment: all is code, and nothing closes.
    blind: bool,
}

impl Scan {
    fn readings(&self) -> usize {
        self.open.last().map_or(1, |bracket| bracket.readings)
    }

    fn in_data(&self) -> bool {
        !self.blind && self.open.last().is_some_and(|bracket| bracket.data)
    }

    /// Counts the token that `rest` starts with, and gives its length.
    fn token(&mut self, rest: &[u8]) -> usize {
        match rest[0] {
            b' ' | b'\t' | b'\r' | b'\n' => 1,
            b'#' if !self.blind => span(rest, |byte| !matches!(byte, b'\r' | b'\n')),
            b'"' | b'\'' if !self.blind => self.term(string_length(rest), 1),
            b'<' => self.iri_or_less_than(rest),
            b'?' | b'$' if rest.get(1).is_some_and(|&byte| is_letter(byte)) => {
                self.term(1 + span(&rest[1..], is_letter), 1)
            }
            b'@' => self.term(1 + span(&rest[1..], |byte| is_letter(byte) || byte == b'-'), 1),
            b'0'..=b'9' => self.term(span(rest, |byte| byte.is_ascii_digit()), 1),
            byte if is_letter(byte) || byte == b':' => self.word(&rest[..word_length(rest)]),
            b'(' | b'[' | b'{' => self.enter(rest[0]),
            b')' | b']' | b'}' => self.leave(rest[0]),
            _ => self.operator(rest),
        }
    }

    fn term(&mut self, length: usize, call_readings: usize) -> usize {
        self.terms += usize::from(!self.in_data());
        (self.after_operand, self.call_readings) = (true, call_readings);
        length
    }

    fn operator(&mut self, rest: &[u8]) -> usize {
        self.operators += usize::from(!self.in_data());
        self.after_not = rest[0] == b'!' && !rest.starts_with(b"!=");
        (self.after_operand, self.call_readings) = (false, 1);
        if [b"||", b"&&", b"!=", b"<=", b">="].iter().any(|pair| rest.starts_with(*pair)) {
            return 2;
        }
        1
    }

    fn word(&mut self, word: &[u8]) -> usize {
        let ends_with = |name: &str| {
            let start = word.len().saturating_sub(name.len());
            word[start..].eq_ignore_ascii_case(name.as_bytes())
        };
        let prefix = span(word, |byte| byte != b':');
        if !self.in_data() {
            // `true-true` is a subtraction.
            self.operators += word[..prefix].iter().filter(|&&byte| byte == b'-').count();
        }
        self.after_values |= word.eq_ignore_ascii_case(b"VALUES");
        let readings = if ends_with("GROUP_CONCAT") || prefix < word.len() {
            4
        } else if ["REGEX", "SUBSTR", "REPLACE"].into_iter().any(ends_with) {
            2
        } else {
            1
        };
        self.term(word.len(), readings)
    }

    fn iri_or_less_than(&mut self, rest: &[u8]) -> usize {
        let inside = span(&rest[1..], |byte| byte > b' ' && !b"<>\"{}|^`".contains(&byte));
        if self.blind || rest.get(1 + inside) != Some(&b'>') {
            return self.operator(rest);
        }
        let in_parentheses = self.open.last().is_some_and(|bracket| bracket.opener == b'(');
        if !(in_parentheses && self.after_operand) || self.in_data() {
            return self.term(inside + 2, 4);
        }
        // `(?a<1&&?b>2)` compares, and `(?a <b>)` is a list; read as code, both are covered.
        self.blind |= rest[..=inside].iter().any(|byte| b"#'".contains(byte));
        self.operator(rest)
    }

    fn enter(&mut self, opener: u8) -> usize {
        self.operators += usize::from(!self.in_data());
        let data = self.in_data() || (opener == b'{' && std::mem::take(&mut self.after_values));
        let call =
            if opener == b'(' && !data && self.in_expression() { self.call_readings } else { 1 };
        let factor = call.max(1) * if self.after_not { 2 } else { 1 };
        self.open.push(Bracket { opener, data, readings: self.readings().saturating_mul(factor) });
        (self.after_operand, self.after_not, self.call_readings) = (false, false, 1);
        1
    }

    /// Calls can only nest inside parentheses.
    fn in_expression(&self) -> bool {
        self.open.iter().any(|bracket| bracket.opener == b'(')
    }

    fn leave(&mut self, closer: u8) -> usize {
        let closes = |bracket: &mut Bracket| {
            matches!((bracket.opener, closer), (b'(', b')') | (b'[', b']') | (b'{', b'}'))
        };
        if !self.blind {
            self.open.pop_if(closes);
        }
        (self.after_operand, self.after_not, self.call_readings) = (true, false, 1);
        1
    }
}

fn span(bytes: &[u8], holds: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !holds(byte)).unwrap_or(bytes.len())
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The length of a keyword or prefixed name. It stops at a dot, so that dots are counted.
fn word_length(rest: &[u8]) -> usize {
    let mut length = 0;
    while let Some(&byte) = rest.get(length) {
        length += match byte {
            b'\\' => 2,
            b':' | b'-' | b'%' => 1,
            b'.' if is_inner_dot(rest, length) => 1,
            _ if is_letter(byte) => 1,
            _ => break,
        };
    }
    length.min(rest.len())
}

/// The first dot of a local name, as in `arm:Product.id`.
fn is_inner_dot(word: &[u8], at: usize) -> bool {
    let (before, after) = (&word[..at], word.get(at + 1));
    before.contains(&b':') && !before.contains(&b'.') && after.is_some_and(|&byte| is_letter(byte))
}

fn string_length(rest: &[u8]) -> usize {
    let long = [rest[0]; 3];
    let quote = if rest.starts_with(&long) { &long[..] } else { &long[..1] };
    let mut length = quote.len();
    while length < rest.len() {
        if rest[length..].starts_with(quote) {
            return length + quote.len();
        }
        length += if rest[length] == b'\\' { 2 } else { 1 };
    }
    // Unclosed: the parser may take `'''` as an empty string and the start of another.
    quote.len().min(2)
}
