//! The state in which code is read: the place in the text, and the names that are visible there.

use crate::express::ast::{AlgorithmDecl, Name};
use crate::express::error::{Error, Fault, Place};
use crate::express::link::Scopes;
use crate::express::parser::Cursor;
use crate::express::program::{Compiled, Node, Rules, Variable};
use crate::schema::{EntityId, TypeId};
use rustc_hash::FxHashMap;

/// Far beyond the published schemas, and far below what a stack holds.
const MAX_NESTING: usize = 100;

/// An expression, with the entity of its value or of its members where the declarations tell.
pub(super) type Typed = (Node, Option<EntityId>);

/// What a name stands for, besides entities, types, attributes and enumeration items.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Variable(Variable, Option<EntityId>),
    /// The variable of the QUERY or REPEAT that has so many others around it.
    Bound(usize, Option<EntityId>),
    Extent(EntityId),
    Constant(usize),
    Algorithm(usize),
}

/// Where a piece of code stands.
#[derive(Clone, Default)]
pub(super) struct Context<'a> {
    /// The position of its schema.
    pub schema: usize,
    /// The entity whose attributes it names.
    pub entity: Option<EntityId>,
    /// The names of the algorithms and loops around it, innermost last.
    pub names: Vec<(&'a str, Meaning)>,
    /// How many of them are [`Meaning::Bound`].
    pub bound: usize,
    pub nesting: usize,
}

pub(super) struct Reader<'a> {
    pub sources: &'a [(&'a str, &'a str)],
    pub scopes: Scopes<'a>,
    /// Each schema's constants and algorithms, in upper case.
    pub declared: Vec<FxHashMap<String, Meaning>>,
    /// For each enumeration item in upper case, the first type that has it.
    pub items: FxHashMap<String, TypeId>,
    /// The algorithms that are still to be read, with their numbers.
    pub pending: Vec<(usize, AlgorithmDecl<'a>, Context<'a>)>,
    /// The variables that are assigned to in the algorithm being read.
    pub assigned: Vec<Variable>,
    pub cursor: Cursor<'a>,
    pub context: Context<'a>,
    pub rules: Rules,
}

impl<'a> Reader<'a> {
    pub fn go_to(&mut self, place: Place) -> Result<(), Fault> {
        self.cursor = Cursor::in_code(place, self.sources[place.source].1)?;
        Ok(())
    }

    /// Reads the code at a place. A fault stays with that code, so that the rest can be used.
    pub fn read_at<T>(
        &mut self,
        place: Place,
        read: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Compiled<T> {
        let context = self.context.clone();
        let code = self.go_to(place).and_then(|()| read(self));
        self.context = context;
        code.map_err(|fault| self.note(fault))
    }

    pub fn note(&mut self, fault: Fault) -> String {
        let Error { file, line, column, message, .. } = Error::locate(fault, self.sources);
        let message = format!("{file}:{line}:{column}: {message}");
        self.rules.faults.push(message.clone());
        message
    }

    /// Reads something that can hold others of its kind.
    pub fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.context.nesting == MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} deep");
            return Err(self.cursor.token.place.fault(message));
        }
        self.context.nesting += 1;
        let code = read(self)?;
        self.context.nesting -= 1;
        Ok(code)
    }

    /// Reads what the variable of a QUERY or a REPEAT is visible in.
    pub fn binding<T>(
        &mut self,
        name: Name<'a>,
        entity: Option<EntityId>,
        read: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.context.names.push((name.text, Meaning::Bound(self.context.bound, entity)));
        self.context.bound += 1;
        let code = read(self)?;
        self.context.bound -= 1;
        self.context.names.pop();
        Ok(code)
    }

    /// `item, item, ...`
    pub fn separated<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut items = vec![item(self)?];
        while self.cursor.accept(",")? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// What an algorithm or a loop around the code declares by that name.
    pub fn local(&self, name: &str) -> Option<Meaning> {
        let mut names = self.context.names.iter().rev();
        names.find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|&(_, meaning)| meaning)
    }

    /// The constant or algorithm that the schema declares or imports by an upper-case name.
    pub fn global(&self, key: &str) -> Option<Meaning> {
        let (schema, key) = self.scopes.origin(self.context.schema, key)?;
        self.declared[schema].get(key).copied()
    }

    /// Gives an algorithm its number. It is read when all that it can name is known.
    pub fn reserve_algorithm(&mut self) -> usize {
        self.rules.algorithms.push(Err(String::new()));
        self.rules.algorithms.len() - 1
    }

    pub fn literal(&mut self, text: String) -> usize {
        self.rules.literals.push(text);
        self.rules.literals.len() - 1
    }
}
