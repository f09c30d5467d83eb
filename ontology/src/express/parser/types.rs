//! TYPE declarations and the types of attributes.

use super::cursor::Cursor;
use crate::express::ast::{Base, Choice, Layer, TypeBody, TypeDecl, TypeExpr};
use crate::express::error::Fault;
use crate::express::lexer::Kind;
use crate::schema::{AggregateKind, Type};

/// Whoever walks a type may recurse once for each level.
const MAX_LAYERS: usize = 32;

const AGGREGATES: [(&str, AggregateKind); 5] = [
    ("SET", AggregateKind::Set),
    ("LIST", AggregateKind::List),
    ("BAG", AggregateKind::Bag),
    ("ARRAY", AggregateKind::Array),
    ("AGGREGATE", AggregateKind::Bag),
];

static SIMPLE_TYPES: [(&str, Type); 9] = [
    ("STRING", Type::String),
    ("REAL", Type::Real),
    ("INTEGER", Type::Integer),
    ("NUMBER", Type::Number),
    ("BOOLEAN", Type::Boolean),
    ("LOGICAL", Type::Logical),
    ("BINARY", Type::Binary),
    ("GENERIC", Type::Generic),
    ("GENERIC_ENTITY", Type::Generic),
];

pub(super) fn declaration<'a>(cursor: &mut Cursor<'a>) -> Result<TypeDecl<'a>, Fault> {
    let definition = cursor.definition();
    cursor.advance()?;
    let name = cursor.name()?;
    cursor.expect("=")?;
    let body = if cursor.token.is_any(&["EXTENSIBLE", "SELECT", "ENUMERATION"]) {
        TypeBody::Choice(choice(cursor)?)
    } else {
        TypeBody::Alias(type_expr(cursor)?)
    };
    cursor.expect(";")?;
    let rules = cursor.token.place;
    if cursor.accept("WHERE")? {
        cursor.skip_past("END_TYPE")?;
    } else {
        cursor.expect("END_TYPE")?;
    }
    Ok(TypeDecl { name, definition, body, rules })
}

fn choice<'a>(cursor: &mut Cursor<'a>) -> Result<Choice<'a>, Fault> {
    let extensible = cursor.accept("EXTENSIBLE")?;
    let generic_entity = cursor.accept("GENERIC_ENTITY")?;
    let is_select = cursor.accept("SELECT")?;
    if !is_select && !cursor.accept("ENUMERATION")? {
        return Err(cursor.unexpected("`SELECT` or `ENUMERATION`"));
    }
    let based_on = cursor.name_after("BASED_ON")?;
    let has_items = match based_on {
        Some(_) => cursor.accept("WITH")?,
        None if is_select => cursor.token.is("(") || !extensible,
        None => cursor.accept("OF")? || !extensible,
    };
    let items = if has_items { cursor.list(Cursor::name)? } else { Vec::new() };
    Ok(Choice { is_select, extensible, generic_entity, based_on, items })
}

pub(super) fn type_expr<'a>(cursor: &mut Cursor<'a>) -> Result<TypeExpr<'a>, Fault> {
    let (place, mut layers) = (cursor.token.place, Vec::new());
    while let Some((_, kind)) = AGGREGATES.iter().find(|(word, _)| cursor.token.is(word)) {
        if layers.len() == MAX_LAYERS {
            let message = format!("aggregates are nested more than {MAX_LAYERS} deep");
            return Err(cursor.token.place.fault(message));
        }
        cursor.advance()?;
        layers.push(layer(cursor, *kind)?);
    }
    let Some((_, simple)) = SIMPLE_TYPES.iter().find(|(word, _)| cursor.token.is(word)) else {
        return Ok(TypeExpr { place, layers, base: Base::Named(cursor.name()?) });
    };
    cursor.advance()?;
    if *simple == Type::Generic {
        type_label(cursor)?;
    } else if cursor.accept("(")? {
        // A width or a precision.
        bound(cursor, ")")?;
        cursor.accept("FIXED")?;
    }
    Ok(TypeExpr { place, layers, base: Base::Simple(simple.clone()) })
}

/// Reads past the `:label` of a generic type, but not past the `:=` of a derived attribute.
fn type_label(cursor: &mut Cursor<'_>) -> Result<(), Fault> {
    if cursor.token.is(":") && !cursor.lexer.is_before('=') {
        cursor.name_after(":")?;
    }
    Ok(())
}

fn layer(cursor: &mut Cursor<'_>, kind: AggregateKind) -> Result<Layer, Fault> {
    let (mut low, mut high) = (None, None);
    let place = cursor.token.place;
    if cursor.accept("[")? {
        (low, high) = (bound(cursor, ":")?, bound(cursor, "]")?);
    }
    type_label(cursor)?;
    cursor.expect("OF")?;
    let (min, max) = match (kind, low, high) {
        (_, Some(low), Some(high)) if low > high => {
            return Err(place.fault(format!("the lower bound {low} is above the upper, {high}")));
        }
        (AggregateKind::Array, Some(low), Some(high)) => {
            let size = high.abs_diff(low).saturating_add(1);
            (size, Some(size))
        }
        (AggregateKind::Array, ..) => (0, None),
        _ => (low.map_or(0, count), high.map(count)),
    };
    let optional_members = cursor.accept("OPTIONAL")?;
    let unique = cursor.accept("UNIQUE")? || kind == AggregateKind::Set;
    Ok(Layer { kind, min, max, unique, optional_members })
}

fn count(bound: i64) -> u64 {
    u64::try_from(bound).unwrap_or(0)
}

/// Moves past an expression and `end`. Gives its value if it is a plain integer.
fn bound(cursor: &mut Cursor<'_>, end: &str) -> Result<Option<i64>, Fault> {
    let sign = if cursor.accept("-")? { -1 } else { 1 };
    if cursor.token.kind == Kind::Digits {
        let value = cursor.advance()?.text.parse::<i64>().ok();
        if cursor.accept(end)? {
            return Ok(value.map(|value| sign * value));
        }
    }
    let mut depth = 0_usize;
    while depth > 0 || !cursor.token.is(end) {
        let closes = cursor.token.is_any(&[")", "]"]);
        if cursor.at_boundary() || cursor.token.is(";") || (closes && depth == 0) {
            break;
        }
        depth = depth + usize::from(cursor.token.is_any(&["(", "["])) - usize::from(closes);
        cursor.advance()?;
    }
    cursor.expect(end).map(|()| None)
}
