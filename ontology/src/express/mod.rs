//! The EXPRESS compiler (ISO 10303-11:2004).
//!
//! [`compile`] keeps what shapes data: entities, attributes and types. Of constants, functions,
//! procedures, rules and the expressions of DERIVE, UNIQUE and WHERE clauses it only notes the
//! place. They are compiled in a second pass, and only for those who ask to have rules checked.
//!
//! Two kinds of tail remark document a schema. `--| text` before a declaration is its definition,
//! and `--@ text` names the module that the entities after it are from.

mod ast;
mod code;
mod error;
mod lexer;
mod link;
mod parser;
pub(crate) mod program;

pub use error::Error;
#[doc(hidden)]
pub use program::Rules;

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

/// Compiles the texts' rules. It takes whatever [`compile`] takes, and numbers entities and types
/// alike: an expression that does not compile only stops the rules that need it.
#[doc(hidden)]
pub fn compile_rules(sources: &[(&str, &str)]) -> Result<Rules, Error> {
    let compile = || {
        let schemas = parse(sources)?;
        code::compile(link::link(Whole::Protocol, &schemas)?, &schemas, sources)
    };
    compile().map_err(|fault| Error::locate(fault, sources))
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
    let schema = parse(sources).and_then(|schemas| link::link(whole, &schemas));
    schema.map_err(|fault| Error::locate(fault, sources))
}

/// Compiles modules as one schema, in which the last one's entities take the place of their
/// namesakes.
pub(crate) fn compile_revised(sources: &[(&str, &str)]) -> Result<Schema, Error> {
    let compile = || {
        let mut modules = parse(sources)?;
        let Some(mut whole) = modules.pop() else { return link::link(Whole::Modules, &[]) };
        let revised: Vec<&str> = whole.entities.iter().map(|entity| entity.name.text).collect();
        for module in modules {
            let is_kept = |name: ast::Name<'_>| !revised.contains(&name.text);
            whole.entities.extend(module.entities.into_iter().filter(|it| is_kept(it.name)));
            whole
                .constraints
                .extend(module.constraints.into_iter().filter(|it| is_kept(it.entity)));
            whole.types.extend(module.types);
        }
        link::link(Whole::Modules, &[whole])
    };
    compile().map_err(|fault| Error::locate(fault, sources))
}

fn parse<'a>(sources: &[(&str, &'a str)]) -> Result<Vec<ast::SchemaDecl<'a>>, error::Fault> {
    let mut schemas = Vec::new();
    for (source, (_, text)) in sources.iter().enumerate() {
        schemas.append(&mut parser::parse(source, text)?);
    }
    Ok(schemas)
}
