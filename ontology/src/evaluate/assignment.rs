//! Assignment to variables and their parts. Only copies change, never an instance of the file.

use super::expression::integer;
use super::machine::{Machine, Outcome, check_depth, fault, mismatch};
use super::value::Value;
use crate::express::program::{Declared, Node, Operator, Qualifier, Source, Variable};
use crate::schema::AggregateKind;
use std::mem;
use std::rc::Rc;

/// A qualifier whose index has been evaluated.
enum Step {
    Attribute(usize, Option<usize>),
    Index(i64),
}

impl<'a> Machine<'a> {
    pub fn assignment(&mut self, target: &Node, source: &Node) -> Outcome<()> {
        // `all := all + one` would copy `all` each time round a loop, since the variable holds it.
        if let (Node::Variable(variable), Node::Chain(first, rest)) = (target, source)
            && matches!(**first, Node::Variable(read) if read == *variable)
            && rest.iter().all(|(operator, _)| *operator == Operator::Plus)
        {
            let added: Vec<Value> =
                rest.iter().map(|it| self.eval(&it.1)).collect::<Outcome<_>>()?;
            let old = self.take(target)?;
            let sum =
                added.iter().try_fold(old, |sum, one| self.apply(Operator::Plus, sum, one))?;
            return self.assign(target, sum);
        }
        let value = self.eval(source)?;
        self.assign(target, value)
    }

    /// The value of a target that is about to be assigned to.
    pub fn take(&mut self, target: &Node) -> Outcome {
        match target {
            Node::Variable(it) => Ok(mem::take(&mut self.frames[it.algorithm][it.local])),
            _ => self.eval(target),
        }
    }

    pub fn assign(&mut self, target: &Node, value: Value) -> Outcome<()> {
        let Some(variable) = target.variable() else { return Ok(()) };
        let steps = if let Node::Path(_, path) = target { self.steps(path)? } else { Vec::new() };
        let whole = self.take(&Node::Variable(variable))?;
        let changed = self.replace(whole, self.declared(variable), &steps, value)?;
        check_depth(&changed)?;
        self.frames[variable.algorithm][variable.local] = changed;
        Ok(())
    }

    fn declared(&self, variable: Variable) -> &'a Declared {
        let algorithm = self.rules.algorithms[variable.algorithm].as_ref();
        algorithm.map_or(&Declared::Any, |it| &it.locals[variable.local].declared)
    }

    fn steps(&mut self, path: &[Qualifier]) -> Outcome<Vec<Step>> {
        let mut steps = Vec::new();
        for qualifier in path {
            match qualifier {
                Qualifier::Attribute { name, origin } => {
                    steps.push(Step::Attribute(*name, *origin))
                }
                Qualifier::Group(_) => {}
                Qualifier::Index(node) => match integer(&self.eval(node)?)? {
                    Some(index) => steps.push(Step::Index(index)),
                    None => return fault("it assigns at an indeterminate index"),
                },
                Qualifier::Range(..) => {
                    return fault("assigning to a range of a string is not supported");
                }
            }
        }
        Ok(steps)
    }

    /// `whole`, with `value` at the end of the steps.
    fn replace(
        &mut self,
        whole: Value,
        declared: &'a Declared,
        steps: &[Step],
        value: Value,
    ) -> Outcome {
        let Some((step, rest)) = steps.split_first() else { return self.conform(value, declared) };
        let whole = match whole {
            Value::Indeterminate => self.blank(declared)?,
            Value::Instance(_) => self.combine(&whole, &whole)?,
            _ => whole,
        };
        let rules = self.rules;
        match (step, whole) {
            (&Step::Index(index), Value::Aggregate(mut aggregate, tag)) => {
                let (size, element) = (aggregate.members.len(), self.element_of(declared));
                // Schemas fill a list by assigning just past its end.
                let can_grow = aggregate.kind != Some(AggregateKind::Array);
                let Some(at) =
                    aggregate.position(index).filter(|&at| at < size || at == size && can_grow)
                else {
                    return fault(format!(
                        "it assigns at the index {index}, which is out of range"
                    ));
                };
                let changed = self.own(&mut aggregate)?;
                changed.edit().resize(size.max(at + 1), Value::Indeterminate);
                let part = mem::take(&mut changed.members[at]);
                changed.members[at] = self.deeper(|it| it.replace(part, element, rest, value))?;
                changed.depth = changed.depth.max(changed.members[at].depth() + 1);
                Ok(Value::Aggregate(aggregate, tag))
            }
            (&Step::Attribute(name, origin), Value::Made(mut made)) => {
                let slot = made
                    .layout
                    .find(name, origin)
                    .map(|it| (it.position, &rules.attributes[it.attribute]));
                let Some((at, attribute)) = slot.filter(|(at, it)| {
                    matches!(it.source, Source::Explicit) && *at < made.values.len()
                }) else {
                    return fault("it assigns to an attribute that the instance does not hold");
                };
                let changed = Rc::make_mut(&mut made);
                let part = mem::take(&mut changed.values[at]);
                changed.values[at] =
                    self.deeper(|it| it.replace(part, &attribute.declared, rest, value))?;
                changed.depth = changed.depth.max(changed.values[at].depth() + 1);
                Ok(Value::Made(made))
            }
            (Step::Index(_), other) => mismatch("an aggregate", &other),
            (Step::Attribute(..), other) => mismatch("an instance", &other),
        }
    }

    fn element_of(&self, declared: &'a Declared) -> &'a Declared {
        match declared {
            Declared::Aggregate(aggregate) => &aggregate.element,
            Declared::Defined(id) => self.element_of(&self.rules.types[id.index()].underlying),
            _ => &Declared::Any,
        }
    }
}
