//! Runs functions, procedures and their statements.

use super::compare::Equality;
use super::expression::integer;
use super::machine::{Machine, Memo, Outcome, compiled, fault, mismatch};
use super::value::Value;
use crate::express::program::{Algorithm, Logic, Node, Operator, Repeat, Statement, Variable};
use std::mem;

/// Where control goes after a statement.
pub(super) enum Flow {
    Next,
    Skip,
    Escape,
    Return(Value),
}

impl Machine<'_> {
    pub fn call_function(&mut self, id: usize, arguments: &[Node]) -> Outcome {
        let function = compiled(&self.rules.algorithms[id])?;
        let values = self.eval_all(arguments)?;
        let key = match values[..] {
            [Value::Instance(a)] => Some(Memo::Call(id, a as u32, None)),
            [Value::Instance(a), Value::Instance(b)] => {
                Some(Memo::Call(id, a as u32, Some(b as u32)))
            }
            _ => None,
        };
        let call = |it: &mut Self| Ok(it.call(id, function, values)?.0);
        match key {
            Some(key) if function.is_pure => self.remember(key, call),
            _ => call(self),
        }
    }

    fn call_procedure(&mut self, id: usize, arguments: &[Node]) -> Outcome<()> {
        let procedure = compiled(&self.rules.algorithms[id])?;
        let values = self.eval_all(arguments)?;
        let (_, values) = self.call(id, procedure, values)?;
        for ((node, local), value) in arguments.iter().zip(&procedure.locals).zip(values) {
            if local.is_var && node.variable().is_some() {
                self.assign(node, value)?;
            }
        }
        Ok(())
    }

    /// The result, and the locals as the algorithm left them.
    fn call(
        &mut self,
        id: usize,
        algorithm: &Algorithm,
        values: Vec<Value>,
    ) -> Outcome<(Value, Vec<Value>)> {
        if values.len() != algorithm.parameters {
            let Algorithm { name, parameters, .. } = algorithm;
            return fault(format!("{name} takes {parameters}, not {} arguments", values.len()));
        }
        let outer = mem::replace(&mut self.frames[id], values);
        let result = self.run_algorithm(id, algorithm);
        let locals = mem::replace(&mut self.frames[id], outer);
        Ok((result?, locals))
    }

    /// The algorithm's frame holds its arguments.
    pub fn run_algorithm(&mut self, id: usize, algorithm: &Algorithm) -> Outcome {
        self.spend(algorithm.locals.len())?;
        self.frames[id].resize(algorithm.locals.len(), Value::Indeterminate);
        for (at, local) in algorithm.locals.iter().enumerate() {
            let value = match &local.initial {
                Some(node) => self.eval(node)?,
                None => self.frames[id][at].clone(),
            };
            self.frames[id][at] = self.conform(value, &local.declared)?;
        }
        match self.run(&algorithm.body)? {
            Flow::Return(value) => self.conform(value, &algorithm.result),
            _ => Ok(Value::Indeterminate),
        }
    }

    fn run(&mut self, statements: &[Statement]) -> Outcome<Flow> {
        for statement in statements {
            match self.deeper(|it| it.execute(statement))? {
                Flow::Next => {}
                jump => return Ok(jump),
            }
        }
        Ok(Flow::Next)
    }

    fn execute(&mut self, statement: &Statement) -> Outcome<Flow> {
        match statement {
            Statement::Assign(target, value) => self.assignment(target, value)?,
            Statement::Call(id, arguments) => self.call_procedure(*id, arguments)?,
            Statement::Insert(nodes) => {
                let member = self.eval(&nodes[1])?;
                self.splice(&nodes[0], &nodes[2], Some(member))?;
            }
            Statement::Remove(nodes) => self.splice(&nodes[0], &nodes[1], None)?,
            Statement::If(condition, then, otherwise) => {
                let holds = self.test(condition)? == Logic::True;
                return self.run(if holds { then } else { otherwise });
            }
            Statement::Case(selector, actions, otherwise) => {
                let action = self.choose(selector, actions)?;
                return self.run(action.map_or(otherwise, std::slice::from_ref));
            }
            Statement::Repeat(repeat) => return self.repeat(repeat),
            Statement::Alias { variable, target, is_changed, body } => {
                return self.alias(*variable, target, *is_changed, body);
            }
            Statement::Block(statements) => return self.run(statements),
            Statement::Return(Some(node)) => return self.eval(node).map(Flow::Return),
            Statement::Return(None) => return Ok(Flow::Return(Value::Indeterminate)),
            Statement::Escape => return Ok(Flow::Escape),
            Statement::Skip => return Ok(Flow::Skip),
        }
        Ok(Flow::Next)
    }

    fn choose<'s>(
        &mut self,
        selector: &Node,
        actions: &'s [(Vec<Node>, Statement)],
    ) -> Outcome<Option<&'s Statement>> {
        let selector = self.eval(selector)?;
        for (labels, action) in actions {
            self.spend(labels.len())?;
            for label in labels {
                let label = self.eval(label)?;
                if self.equal(&selector, &label, Equality::Value)? == Logic::True {
                    return Ok(Some(action));
                }
            }
        }
        Ok(None)
    }

    fn alias(
        &mut self,
        alias: Variable,
        target: &Node,
        is_changed: bool,
        body: &[Statement],
    ) -> Outcome<Flow> {
        self.frames[alias.algorithm][alias.local] = self.eval(target)?;
        let flow = self.run(body)?;
        let value = mem::take(&mut self.frames[alias.algorithm][alias.local]);
        if is_changed {
            self.assign(target, value)?;
        }
        Ok(flow)
    }

    fn repeat(&mut self, repeat: &Repeat) -> Outcome<Flow> {
        let Some([from, to, by]) = &repeat.count else {
            loop {
                if let Some(flow) = self.round(repeat)? {
                    return Ok(flow);
                }
            }
        };
        let (mut counter, last, step) = (self.eval(from)?, self.eval(to)?, self.eval(by)?);
        if let Some(odd) = [&counter, &last, &step].into_iter().find(|it| it.number().is_none()) {
            return if odd.exists() { mismatch("a number", odd) } else { Ok(Flow::Next) };
        }
        let within = if step.number() < Some(0.0) { Operator::AtLeast } else { Operator::AtMost };
        while step.number() != Some(0.0) && self.compare(within, &counter, &last)? == Logic::True {
            self.bound.push(counter.clone());
            let end = self.round(repeat)?;
            self.bound.pop();
            if let Some(flow) = end {
                return Ok(flow);
            }
            counter = self.apply(Operator::Plus, counter, &step)?;
        }
        Ok(Flow::Next)
    }

    /// One round of a loop. If it ends the loop, where control goes.
    fn round(&mut self, repeat: &Repeat) -> Outcome<Option<Flow>> {
        self.spend(1)?;
        if let Some(condition) = &repeat.before
            && self.test(condition)? != Logic::True
        {
            return Ok(Some(Flow::Next));
        }
        Ok(match (self.run(&repeat.body)?, &repeat.until) {
            (Flow::Escape, _) => Some(Flow::Next),
            (Flow::Return(value), _) => Some(Flow::Return(value)),
            (_, Some(condition)) => (self.test(condition)? == Logic::True).then_some(Flow::Next),
            (_, None) => None,
        })
    }

    /// INSERT after a position, or REMOVE at one.
    fn splice(&mut self, list: &Node, position: &Node, member: Option<Value>) -> Outcome<()> {
        let position = integer(&self.eval(position)?)?.and_then(|it| usize::try_from(it).ok());
        let (mut aggregate, tag) = match self.take(list)? {
            Value::Aggregate(aggregate, tag) => (aggregate, tag),
            other => return mismatch("a list", &other),
        };
        let size = aggregate.members.len();
        let changed = self.own(&mut aggregate)?;
        match (position.filter(|&at| at <= size), member) {
            (Some(at), Some(member)) => {
                changed.push(member);
                changed.edit()[at..].rotate_right(1);
            }
            (Some(at @ 1..), None) => drop(changed.edit().remove(at - 1)),
            _ => return fault("INSERT or REMOVE is given a position outside the list"),
        }
        self.spend((size - position.unwrap_or(0)) / 16)?;
        self.assign(list, Value::Aggregate(aggregate, tag))
    }
}
