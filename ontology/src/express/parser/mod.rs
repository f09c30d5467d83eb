//! Schemas, their imports, and the declarations that are only read past.

mod cursor;
mod entity;
mod types;

use super::ast::{AlgorithmDecl, AlgorithmKind, Import, ImportedItem, SchemaDecl};
use super::error::Fault;
use super::lexer::Kind;
pub(super) use cursor::Cursor;

pub(super) const ALGORITHMS: &[&str] = &["FUNCTION", "PROCEDURE", "RULE"];
const ALGORITHM_ENDS: &[&str] = &["END_FUNCTION", "END_PROCEDURE", "END_RULE"];

/// The schemas of one text. There is at least one.
pub(super) fn parse(source: usize, text: &str) -> Result<Vec<SchemaDecl<'_>>, Fault> {
    let mut cursor = Cursor::new(source, text)?;
    if cursor.token.is("ISO") {
        return Err(cursor.token.place.fault("this is a Part 21 file, not an EXPRESS schema"));
    }
    let mut schemas = vec![schema(&mut cursor)?];
    while cursor.token.kind != Kind::End {
        schemas.push(schema(&mut cursor)?);
    }
    Ok(schemas)
}

fn schema<'a>(cursor: &mut Cursor<'a>) -> Result<SchemaDecl<'a>, Fault> {
    cursor.expect("SCHEMA")?;
    let mut schema = SchemaDecl {
        name: cursor.name()?,
        imports: Vec::new(),
        entities: Vec::new(),
        types: Vec::new(),
        constraints: Vec::new(),
        constants: Vec::new(),
        algorithms: Vec::new(),
    };
    // The version identifier.
    while cursor.token.kind == Kind::String {
        cursor.advance()?;
    }
    cursor.expect(";")?;
    while !cursor.token.is("END_SCHEMA") {
        declaration(cursor, &mut schema)?;
        cursor.expect(";")?;
    }
    cursor.lexer.module = None;
    cursor.advance()?;
    cursor.expect(";")?;
    Ok(schema)
}

/// One declaration, up to its last semicolon.
fn declaration<'a>(cursor: &mut Cursor<'a>, schema: &mut SchemaDecl<'a>) -> Result<(), Fault> {
    let keyword = cursor.token;
    if keyword.is("ENTITY") {
        let (entity, constraint) = entity::entity(cursor)?;
        schema.entities.push(entity);
        schema.constraints.extend(constraint);
    } else if keyword.is("TYPE") {
        schema.types.push(types::declaration(cursor)?);
    } else if keyword.is("SUBTYPE_CONSTRAINT") {
        schema.constraints.push(entity::subtype_constraint(cursor)?);
    } else if keyword.is_any(&["USE", "REFERENCE"]) {
        schema.imports.push(import(cursor)?);
    } else if keyword.is_any(ALGORITHMS) {
        schema.algorithms.push(algorithm(cursor)?);
    } else if cursor.accept("CONSTANT")? {
        while !cursor.accept("END_CONSTANT")? {
            schema.constants.push(cursor.name()?);
            cursor.skip_past(";")?;
        }
    } else {
        return Err(cursor.unexpected("a declaration or `END_SCHEMA`"));
    }
    Ok(())
}

fn import<'a>(cursor: &mut Cursor<'a>) -> Result<Import<'a>, Fault> {
    cursor.advance()?;
    cursor.expect("FROM")?;
    let mut import = Import { schema: cursor.name()?, items: Vec::new() };
    if cursor.token.is("(") {
        import.items = cursor.list(|cursor| {
            let original = cursor.name()?;
            Ok(ImportedItem { original, local: cursor.name_after("AS")?.unwrap_or(original) })
        })?;
    }
    Ok(import)
}

/// Reads past a function, procedure or rule, and those declared inside it.
pub(super) fn algorithm<'a>(cursor: &mut Cursor<'a>) -> Result<AlgorithmDecl<'a>, Fault> {
    let keyword = cursor.advance()?;
    let kind = match keyword {
        _ if keyword.is("FUNCTION") => AlgorithmKind::Function,
        _ if keyword.is("PROCEDURE") => AlgorithmKind::Procedure,
        _ => AlgorithmKind::Rule,
    };
    let name = cursor.name()?;
    let mut depth = 1_usize;
    while depth > 0 {
        let token = cursor.advance()?;
        if token.kind == Kind::End || token.is("END_SCHEMA") {
            let end = format!("END_{}", keyword.text.to_ascii_uppercase());
            return Err(name.place.fault(format!("`{}` has no `{end}`", name.text)));
        } else if token.is_any(ALGORITHMS) {
            depth += 1;
        } else if token.is_any(ALGORITHM_ENDS) {
            depth -= 1;
        }
    }
    Ok(AlgorithmDecl { name, kind })
}
