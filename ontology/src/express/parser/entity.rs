//! ENTITY and SUBTYPE_CONSTRAINT declarations.

use super::cursor::Cursor;
use super::types::type_expr;
use crate::express::ast::{
    AttributeDecl, AttributeName, Constraint, EntityDecl, InverseDecl, Name,
};
use crate::express::error::Fault;

/// Far beyond the published schemas, and far below what a stack holds.
const MAX_NESTING: usize = 100;

/// An entity, and what its head says of its subtypes.
pub(super) fn entity<'a>(
    cursor: &mut Cursor<'a>,
) -> Result<(EntityDecl<'a>, Option<Constraint<'a>>), Fault> {
    let (definition, module) = (cursor.definition(), cursor.lexer.module);
    cursor.advance()?;
    let name = cursor.name()?;
    let constraint = supertype_clause(cursor, name)?;
    let mut supertypes = Vec::new();
    if cursor.accept("SUBTYPE")? {
        cursor.expect("OF")?;
        supertypes = cursor.list(Cursor::name)?;
    }
    cursor.expect(";")?;

    let (mut explicit, mut derived, mut inverses) = (Vec::new(), Vec::new(), Vec::new());
    while in_clause(cursor) {
        explicit_attributes(cursor, &mut explicit)?;
    }
    if cursor.accept("DERIVE")? {
        while in_clause(cursor) {
            derived.push(derived_attribute(cursor)?);
        }
    }
    if cursor.accept("INVERSE")? {
        while in_clause(cursor) {
            inverses.push(inverse_attribute(cursor)?);
        }
    }
    let rules = cursor.token.place;
    if cursor.token.is_any(&["UNIQUE", "WHERE"]) {
        cursor.skip_past("END_ENTITY")?;
    } else {
        cursor.expect("END_ENTITY")?;
    }
    let entity =
        EntityDecl { name, module, definition, supertypes, explicit, derived, inverses, rules };
    Ok((entity, constraint))
}

fn in_clause(cursor: &Cursor<'_>) -> bool {
    !cursor.at_boundary() && !cursor.token.is_any(&["DERIVE", "INVERSE", "UNIQUE", "WHERE"])
}

fn supertype_clause<'a>(
    cursor: &mut Cursor<'a>,
    entity: Name<'a>,
) -> Result<Option<Constraint<'a>>, Fault> {
    let is_abstract = cursor.accept("ABSTRACT")?;
    let mut constraint = Constraint { entity, is_abstract, one_of: Vec::new() };
    if cursor.accept("SUPERTYPE")? && cursor.accept("OF")? {
        cursor.expect("(")?;
        supertype_expr(cursor, &mut constraint, 0)?;
        cursor.expect(")")?;
    }
    Ok((is_abstract || !constraint.one_of.is_empty()).then_some(constraint))
}

pub(super) fn subtype_constraint<'a>(cursor: &mut Cursor<'a>) -> Result<Constraint<'a>, Fault> {
    cursor.advance()?;
    cursor.name()?;
    cursor.expect("FOR")?;
    let mut constraint =
        Constraint { entity: cursor.name()?, is_abstract: false, one_of: Vec::new() };
    cursor.expect(";")?;
    while !cursor.accept("END_SUBTYPE_CONSTRAINT")? {
        if cursor.accept("ABSTRACT")? {
            cursor.expect("SUPERTYPE")?;
            constraint.is_abstract = true;
        } else if cursor.accept("TOTAL_OVER")? {
            cursor.list(Cursor::name)?;
            constraint.is_abstract = true;
        } else {
            supertype_expr(cursor, &mut constraint, 0)?;
        }
        cursor.expect(";")?;
    }
    Ok(constraint)
}

/// Adds the expression's ONEOFs to the constraint, and returns every entity that it names.
fn supertype_expr<'a>(
    cursor: &mut Cursor<'a>,
    constraint: &mut Constraint<'a>,
    depth: usize,
) -> Result<Vec<Name<'a>>, Fault> {
    if depth > MAX_NESTING {
        let message = format!("a supertype expression is nested more than {MAX_NESTING} deep");
        return Err(cursor.token.place.fault(message));
    }
    let mut names = Vec::new();
    loop {
        if cursor.accept("ONEOF")? {
            let branches = cursor.list(|cursor| supertype_expr(cursor, constraint, depth + 1))?;
            names.extend(branches.iter().flatten());
            constraint.one_of.push(branches);
        } else if cursor.accept("(")? {
            names.append(&mut supertype_expr(cursor, constraint, depth + 1)?);
            cursor.expect(")")?;
        } else {
            names.push(cursor.name()?);
        }
        if !cursor.accept("AND")? && !cursor.accept("ANDOR")? {
            return Ok(names);
        }
    }
}

fn attribute_name<'a>(cursor: &mut Cursor<'a>) -> Result<AttributeName<'a>, Fault> {
    if !cursor.accept("SELF")? {
        return Ok(AttributeName { name: cursor.name()?, supertype: None, renamed: None });
    }
    cursor.expect("\\")?;
    let supertype = Some(cursor.name()?);
    cursor.expect(".")?;
    Ok(AttributeName { name: cursor.name()?, supertype, renamed: cursor.name_after("RENAMED")? })
}

/// `a, b : OPTIONAL type;`
fn explicit_attributes<'a>(
    cursor: &mut Cursor<'a>,
    attributes: &mut Vec<AttributeDecl<'a>>,
) -> Result<(), Fault> {
    let names = cursor.separated(attribute_name)?;
    cursor.expect(":")?;
    let optional = cursor.accept("OPTIONAL")?;
    let ty = type_expr(cursor)?;
    attributes.extend(names.into_iter().map(|name| AttributeDecl {
        name,
        optional,
        ty: ty.clone(),
    }));
    cursor.expect(";")
}

fn derived_attribute<'a>(cursor: &mut Cursor<'a>) -> Result<AttributeDecl<'a>, Fault> {
    let name = attribute_name(cursor)?;
    cursor.expect(":")?;
    let ty = type_expr(cursor)?;
    if !cursor.accept(":")? || !cursor.accept("=")? {
        return Err(cursor.unexpected("`:=`"));
    }
    cursor.skip_past(";")?;
    // Being derived does not make an optional attribute a required one.
    Ok(AttributeDecl { name, optional: true, ty })
}

fn inverse_attribute<'a>(cursor: &mut Cursor<'a>) -> Result<InverseDecl<'a>, Fault> {
    let name = attribute_name(cursor)?;
    cursor.expect(":")?;
    let ty = type_expr(cursor)?;
    cursor.expect("FOR")?;
    let first = cursor.name()?;
    let (qualifier, attribute) = match cursor.name_after(".")? {
        Some(second) => (Some(first), second),
        None => (None, first),
    };
    cursor.expect(";")?;
    Ok(InverseDecl { name, ty, qualifier, attribute })
}
