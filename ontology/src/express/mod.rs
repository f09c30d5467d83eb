//! The EXPRESS compiler (ISO 10303-11:2004).
//!
//! It keeps what shapes data: entities, attributes and types. It reads past constants, functions,
//! procedures, rules and the expressions of DERIVE, UNIQUE and WHERE clauses.
//!
//! Two kinds of tail remark document a schema. `--| text` before a declaration is its definition,
//! and `--@ text` names the module that the entities after it are from.

mod ast;
mod error;
mod lexer;
mod link;
mod parser;

pub use error::Error;

use crate::schema::Schema;

/// Compiles EXPRESS texts, each given after its file's name, into one schema. A text may hold
/// several schemas, and they may import from each other in any order.
///
/// ```
/// let text = "SCHEMA shop;\nENTITY bolt;\n  size : lenght;\nEND_ENTITY;\nEND_SCHEMA;";
/// let error = stepgraph_ontology::express::compile(&[("shop.exp", text)]).unwrap_err();
/// assert_eq!((error.line, error.column), (3, 10));
/// ```
pub fn compile(sources: &[(&str, &str)]) -> Result<Schema, Error> {
    compile_as(Whole::Protocol, sources)
}

/// What the texts amount to when they are put together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Whole {
    /// All there is: a select takes what it and its extensions list.
    Protocol,
    /// Modules that unknown protocols build on. They share one namespace, so a name is declared
    /// once, and an `EXTENSIBLE GENERIC_ENTITY` select stays open.
    Modules,
}

pub(crate) fn compile_as(whole: Whole, sources: &[(&str, &str)]) -> Result<Schema, Error> {
    let compile = || {
        let mut schemas = Vec::new();
        for (source, (_, text)) in sources.iter().enumerate() {
            schemas.append(&mut parser::parse(source, text)?);
        }
        link::link(whole, &schemas)
    };
    compile().map_err(|fault| Error::locate(fault, sources))
}
