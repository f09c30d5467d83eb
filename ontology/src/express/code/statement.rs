//! Statements (ISO 10303-11, clause 13).

use super::reader::{Meaning, Reader};
use crate::express::error::{Fault, Place};
use crate::express::program::{Local, Node, Repeat, Statement, Variable};

/// The algorithm that statements belong to. An ALIAS adds to its locals.
pub(super) struct Owner<'o> {
    pub id: usize,
    pub locals: &'o mut Vec<Local>,
}

impl Reader<'_> {
    /// The statements before one of these keywords.
    pub fn statements(
        &mut self,
        owner: &mut Owner<'_>,
        ends: &[&str],
    ) -> Result<Vec<Statement>, Fault> {
        let mut statements = Vec::new();
        while !self.cursor.token.is_any(ends) {
            statements.push(self.statement(owner)?);
        }
        Ok(statements)
    }

    /// The statements before that keyword, and the keyword.
    fn block(&mut self, owner: &mut Owner<'_>, end: &str) -> Result<Vec<Statement>, Fault> {
        let statements = self.statements(owner, &[end])?;
        self.cursor.expect(end).map(|()| statements)
    }

    fn statement(&mut self, owner: &mut Owner<'_>) -> Result<Statement, Fault> {
        let statement = self.nested(|reader| reader.bare_statement(owner))?;
        self.cursor.expect(";").map(|()| statement)
    }

    fn bare_statement(&mut self, owner: &mut Owner<'_>) -> Result<Statement, Fault> {
        Ok(if self.cursor.token.is(";") {
            Statement::Block(Vec::new())
        } else if let Some(condition) = self.expression_after("IF")? {
            self.cursor.expect("THEN")?;
            let then = self.statements(owner, &["ELSE", "END_IF"])?;
            self.cursor.accept("ELSE")?;
            Statement::If(condition, then, self.block(owner, "END_IF")?)
        } else if let Some(selector) = self.expression_after("CASE")? {
            self.case(owner, selector)?
        } else if self.cursor.accept("REPEAT")? {
            Statement::Repeat(Box::new(self.repeat(owner)?))
        } else if self.cursor.accept("ALIAS")? {
            self.alias(owner)?
        } else if self.cursor.accept("BEGIN")? {
            Statement::Block(self.block(owner, "END")?)
        } else if self.cursor.accept("RETURN")? {
            Statement::Return(if self.cursor.token.is(";") {
                None
            } else {
                Some(self.expression()?)
            })
        } else if self.cursor.accept("ESCAPE")? {
            Statement::Escape
        } else if self.cursor.accept("SKIP")? {
            Statement::Skip
        } else if self.cursor.accept("INSERT")? {
            Statement::Insert(self.list_arguments()?)
        } else if self.cursor.accept("REMOVE")? {
            Statement::Remove(self.list_arguments()?)
        } else {
            self.call_or_assignment()?
        })
    }

    /// The arguments of a built-in procedure, which changes the first.
    fn list_arguments<const COUNT: usize>(&mut self) -> Result<Box<[Node; COUNT]>, Fault> {
        let place = self.cursor.token.place;
        let arguments: Result<Box<[Node; COUNT]>, _> = self.arguments()?.try_into();
        let arguments =
            arguments.map_err(|_| place.fault(format!("expected {COUNT} arguments")))?;
        self.note_assignment(&arguments[0], place)?;
        Ok(arguments)
    }

    fn call_or_assignment(&mut self) -> Result<Statement, Fault> {
        let place = self.cursor.token.place;
        match self.factor()?.0 {
            Node::Call(id, arguments) if self.cursor.token.is(";") => {
                // Any of them may be passed as VAR.
                self.assigned.extend(arguments.iter().filter_map(Node::variable));
                Ok(Statement::Call(id, arguments))
            }
            target => {
                self.cursor.expect(":=")?;
                self.note_assignment(&target, place)?;
                Ok(Statement::Assign(target, self.expression()?))
            }
        }
    }

    fn note_assignment(&mut self, target: &Node, place: Place) -> Result<(), Fault> {
        let variable =
            target.variable().ok_or_else(|| place.fault("this cannot be assigned to"))?;
        self.assigned.push(variable);
        Ok(())
    }

    fn case(&mut self, owner: &mut Owner<'_>, selector: Node) -> Result<Statement, Fault> {
        self.cursor.expect("OF")?;
        let mut actions = Vec::new();
        while !self.cursor.token.is_any(&["OTHERWISE", "END_CASE"]) {
            let labels = self.separated(Self::expression)?;
            self.cursor.expect(":")?;
            actions.push((labels, self.statement(owner)?));
        }
        if self.cursor.accept("OTHERWISE")? {
            self.cursor.expect(":")?;
        }
        Ok(Statement::Case(selector, actions, self.block(owner, "END_CASE")?))
    }

    fn repeat(&mut self, owner: &mut Owner<'_>) -> Result<Repeat, Fault> {
        let mut rest = |reader: &mut Self, count| {
            let (before, until) =
                (reader.expression_after("WHILE")?, reader.expression_after("UNTIL")?);
            reader.cursor.expect(";")?;
            Ok(Repeat { count, before, until, body: reader.block(owner, "END_REPEAT")? })
        };
        if self.cursor.token.is_any(&["WHILE", "UNTIL", ";"]) {
            return rest(self, None);
        }
        let name = self.cursor.name()?;
        self.cursor.expect(":=")?;
        let from = self.expression()?;
        self.cursor.expect("TO")?;
        let (to, by) = (self.expression()?, self.expression_after("BY")?);
        let count = [from, to, by.unwrap_or(Node::Integer(1))];
        self.binding(name, None, |reader| rest(reader, Some(count)))
    }

    fn alias(&mut self, owner: &mut Owner<'_>) -> Result<Statement, Fault> {
        let name = self.cursor.name()?;
        self.cursor.expect("FOR")?;
        let (target, entity) = self.typed_expression()?;
        self.cursor.expect(";")?;
        let variable = Variable { algorithm: owner.id, local: owner.locals.len() };
        owner.locals.push(Local::default());
        self.context.names.push((name.text, Meaning::Variable(variable, entity)));
        let body = self.block(owner, "END_ALIAS")?;
        self.context.names.pop();
        let is_changed = self.assigned.contains(&variable) && target.variable().is_some();
        self.assigned.extend(target.variable().filter(|_| is_changed));
        Ok(Statement::Alias { variable, target, is_changed, body })
    }
}
