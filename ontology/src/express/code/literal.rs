//! Literals and the built-in constants.

use super::reader::Reader;
use crate::express::error::Fault;
use crate::express::lexer::Kind;
use crate::express::program::{Logic, Node};
use std::f64::consts;

/// Reads a literal, if one is next.
pub(super) fn read(reader: &mut Reader<'_>) -> Result<Option<Node>, Fault> {
    let token = reader.cursor.token;
    let malformed = |what: &str| token.place.fault(format!("this is no valid {what}"));
    let node = match token.kind {
        Kind::Digits | Kind::Real => number(token.text).ok_or_else(|| malformed("number"))?,
        Kind::String => {
            Node::Text(reader.literal(string(token.text).ok_or_else(|| malformed("string"))?))
        }
        _ if token.is("%") => {
            reader.cursor.advance()?;
            let bits = reader.cursor.token.text;
            if bits.is_empty() || bits.contains(|bit| !matches!(bit, '0' | '1')) {
                return Err(malformed("binary"));
            }
            Node::Binary(reader.literal(bits.into()))
        }
        _ if token.is("?") => Node::Indeterminate,
        _ if token.is("TRUE") => Node::Logical(Logic::True),
        _ if token.is("FALSE") => Node::Logical(Logic::False),
        _ if token.is("UNKNOWN") => Node::Logical(Logic::Unknown),
        _ if token.is("PI") => Node::Real(consts::PI),
        _ if token.is("CONST_E") => Node::Real(consts::E),
        _ => return Ok(None),
    };
    reader.cursor.advance()?;
    Ok(Some(node))
}

fn number(text: &str) -> Option<Node> {
    let real = || text.parse().ok().filter(|real: &f64| real.is_finite()).map(Node::Real);
    text.parse().ok().map(Node::Integer).or_else(real)
}

/// `'it''s'`, or `"00000041"` with eight hexadecimal digits for each character.
fn string(quoted: &str) -> Option<String> {
    let inside = &quoted[1..quoted.len() - 1];
    if quoted.starts_with('\'') {
        return Some(inside.replace("''", "'"));
    }
    let character =
        |at: usize| char::from_u32(u32::from_str_radix(inside.get(at..at + 8)?, 16).ok()?);
    (0..inside.len()).step_by(8).map(character).collect()
}
