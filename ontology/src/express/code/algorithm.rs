//! Functions, procedures and global rules.

use super::reader::{Meaning, Reader};
use super::statement::Owner;
use super::types::entity_of;
use crate::express::ast::{AlgorithmDecl, AlgorithmKind};
use crate::express::error::Fault;
use crate::express::parser::{self, ALGORITHMS, Cursor};
use crate::express::program::{Algorithm, Local, Variable};

impl<'a> Reader<'a> {
    /// Reads an algorithm from its name on.
    pub fn algorithm(&mut self, id: usize, decl: AlgorithmDecl<'a>) -> Result<Algorithm, Fault> {
        let is_pure = decl.kind == AlgorithmKind::Function && self.context.nesting == 0;
        let name = self.cursor.name()?.text.to_owned();
        let mut algorithm = Algorithm { name, is_pure, ..Algorithm::default() };
        let owner = &mut Owner { id, locals: &mut algorithm.locals };
        self.assigned.clear();
        if decl.kind == AlgorithmKind::Rule {
            self.cursor.expect("FOR")?;
            for name in self.cursor.list(Cursor::name)? {
                let entity = self.scopes.entity(self.context.schema, name)?;
                self.context.names.push((name.text, Meaning::Extent(entity)));
            }
        } else if self.cursor.accept("(")? {
            self.parameters(owner)?;
        }
        algorithm.parameters = owner.locals.len();
        if decl.kind == AlgorithmKind::Function {
            self.cursor.expect(":")?;
            algorithm.result = self.declared_type()?;
        }
        self.cursor.expect(";")?;
        self.nested(|reader| reader.declarations(owner))?;
        algorithm.body = self.statements(owner, &["END_FUNCTION", "END_PROCEDURE", "WHERE"])?;
        algorithm.wheres = self.where_clause(&algorithm.name);
        Ok(algorithm)
    }

    /// Reads the list twice, since the bounds of one parameter can name a later one.
    fn parameters(&mut self, owner: &mut Owner<'_>) -> Result<(), Fault> {
        let (start, outer) = (self.cursor.token.place, self.context.names.len());
        let mut depth = 1;
        while depth > 0 {
            self.cursor.accept("VAR")?;
            for name in self.cursor.separated(Cursor::name)? {
                let variable =
                    Variable { algorithm: owner.id, local: self.context.names.len() - outer };
                self.context.names.push((name.text, Meaning::Variable(variable, None)));
            }
            while depth > 0 && !self.cursor.accept(";")? {
                if self.cursor.at_boundary() {
                    return Err(self.cursor.unexpected("`)`"));
                }
                let token = self.cursor.advance()?;
                depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            }
        }
        self.go_to(start)?;
        loop {
            let is_var = self.cursor.accept("VAR")?;
            self.variables(owner, is_var)?;
            if !self.cursor.accept(";")? {
                return self.cursor.expect(")");
            }
        }
    }

    /// `a, b : type := value`
    fn variables(&mut self, owner: &mut Owner<'_>, is_var: bool) -> Result<(), Fault> {
        let names = self.cursor.separated(Cursor::name)?;
        self.cursor.expect(":")?;
        let (declared, initial) = (self.declared_type()?, self.expression_after(":=")?);
        for name in names {
            let variable = Variable { algorithm: owner.id, local: owner.locals.len() };
            self.context.names.push((name.text, Meaning::Variable(variable, entity_of(&declared))));
            owner.locals.push(Local {
                declared: declared.clone(),
                initial: initial.clone(),
                is_var,
            });
        }
        Ok(())
    }

    /// The algorithms, constants and variables that an algorithm declares.
    fn declarations(&mut self, owner: &mut Owner<'_>) -> Result<(), Fault> {
        let mut inner = Vec::new();
        while self.cursor.token.is_any(ALGORITHMS) {
            let (decl, id) = (parser::algorithm(&mut self.cursor)?, self.reserve_algorithm());
            self.cursor.expect(";")?;
            self.context.names.push((decl.name.text, Meaning::Algorithm(id)));
            inner.push((id, decl));
        }
        if self.cursor.token.is_any(&["ENTITY", "TYPE", "SUBTYPE_CONSTRAINT"]) {
            let message = "an entity or type that is declared within an algorithm is not supported";
            return Err(self.cursor.token.place.fault(message));
        }
        for (start, end) in [("CONSTANT", "END_CONSTANT"), ("LOCAL", "END_LOCAL")] {
            if self.cursor.accept(start)? {
                while !self.cursor.accept(end)? {
                    self.variables(owner, false)?;
                    self.cursor.expect(";")?;
                }
                self.cursor.expect(";")?;
            }
        }
        self.pending.extend(inner.into_iter().map(|(id, decl)| (id, decl, self.context.clone())));
        Ok(())
    }
}
