//! Evaluates expressions.

use super::machine::{Machine, Memo, Outcome, check_size, compiled, fault, mismatch};
use super::value::{Aggregate, Value};
use crate::express::program::{Declared, Logic, Node, Operator, Qualifier};
use crate::schema::AggregateKind;

/// `?` counts as UNKNOWN.
pub(super) fn logic(value: &Value) -> Outcome<Logic> {
    match value {
        Value::Logical(logic, _) => Ok(*logic),
        Value::Indeterminate => Ok(Logic::Unknown),
        other => mismatch("a logical", other),
    }
}

/// `None` for `?`.
pub(super) fn integer(value: &Value) -> Outcome<Option<i64>> {
    match value.whole() {
        None if value.exists() => mismatch("an integer", value),
        whole => Ok(whole),
    }
}

impl Machine<'_> {
    pub fn eval(&mut self, node: &Node) -> Outcome {
        Ok(match node {
            Node::Indeterminate => Value::Indeterminate,
            Node::Logical(logic) => (*logic).into(),
            Node::Integer(number) => Value::Integer(*number, None),
            Node::Real(number) => Value::Real(*number, None),
            Node::Text(at) => Value::Text(self.literals[*at].clone(), None),
            Node::Binary(at) => Value::Binary(self.literals[*at].clone(), None),
            Node::Item(at, ty) => Value::Item(self.literals[*at].clone(), Some(*ty)),
            Node::This => self.this.clone(),
            Node::Variable(it) => self.frames[it.algorithm][it.local].clone(),
            Node::Bound(outwards) => self.bound[self.bound.len() - 1 - outwards].clone(),
            Node::Extent(entity) => self.extent(*entity),
            Node::Constant(id) => self.deeper(|it| it.constant(*id))?,
            Node::Not(operand) => (!self.deeper(|it| it.test(operand))?).into(),
            Node::Negate(operand) => {
                let operand = self.deeper(|it| it.eval(operand))?;
                self.apply(Operator::Times, Value::Integer(-1, None), &operand)?
            }
            Node::Chain(first, rest) => self.deeper(|it| it.chain(first, rest))?,
            Node::Interval(nodes, operators) => self.deeper(|it| it.interval(nodes, *operators))?,
            Node::Aggregate(members) => self.deeper(|it| it.aggregate(members))?,
            Node::Query(nodes) => self.deeper(|it| it.query(&nodes[0], &nodes[1]))?,
            Node::Path(start, path) => self.deeper(|it| it.path(start, path))?,
            Node::Builtin(builtin, arguments) => {
                self.deeper(|it| it.builtin(*builtin, arguments))?
            }
            Node::Call(id, arguments) => self.deeper(|it| it.call_function(*id, arguments))?,
            Node::Construct(entity, values) => self.deeper(|it| it.construct(*entity, values))?,
            Node::Cast(ty, operand) => {
                let value = self.deeper(|it| it.eval(operand))?;
                self.conform(value, &Declared::Defined(*ty))?.tagged(*ty)
            }
        })
    }

    pub fn test(&mut self, node: &Node) -> Outcome<Logic> {
        logic(&self.eval(node)?)
    }

    pub fn eval_all(&mut self, nodes: &[Node]) -> Outcome<Vec<Value>> {
        nodes.iter().map(|node| self.eval(node)).collect()
    }

    fn constant(&mut self, id: usize) -> Outcome {
        let (declared, node) = compiled(&self.rules.constants[id])?;
        self.remember(Memo::Constant(id), |it| it.eval(node).and_then(|v| it.conform(v, declared)))
    }

    /// Schemas rely on AND and OR to skip an operand that makes no sense once the result is known.
    fn chain(&mut self, first: &Node, rest: &[(Operator, Node)]) -> Outcome {
        let mut left = self.eval(first)?;
        for (operator, node) in rest {
            left = match (operator, &left, node) {
                (Operator::And, Value::Logical(Logic::False, _), _)
                | (Operator::Or, Value::Logical(Logic::True, _), _) => left,
                (Operator::In, Value::Text(text, _), Node::Aggregate(_))
                    if self.lists_ignore_case =>
                {
                    let list = self.eval(node)?;
                    self.apply(Operator::In, Value::Name(text.clone()), &list)?
                }
                _ => {
                    let right = self.eval(node)?;
                    self.apply(*operator, left, &right)?
                }
            };
        }
        Ok(left)
    }

    fn interval(&mut self, nodes: &[Node; 3], [first, second]: [Operator; 2]) -> Outcome {
        let (low, item, high) =
            (self.eval(&nodes[0])?, self.eval(&nodes[1])?, self.eval(&nodes[2])?);
        if !(low.exists() && high.exists()) {
            return Ok(Logic::Unknown.into());
        }
        Ok(self.compare(first, &low, &item)?.min(self.compare(second, &item, &high)?).into())
    }

    fn aggregate(&mut self, nodes: &[(Node, Option<Node>)]) -> Outcome {
        let mut members = Vec::with_capacity(nodes.len());
        for (node, repetition) in nodes {
            let member = self.eval(node)?;
            let count = match repetition {
                Some(repetition) => integer(&self.eval(repetition)?)?,
                None => Some(1),
            };
            let Some(count) = count else { return Ok(Value::Indeterminate) };
            let count = usize::try_from(count).or_else(|_| fault("a repetition is negative"))?;
            check_size(members.len().saturating_add(count))?;
            self.spend(count)?;
            members.extend(std::iter::repeat_n(member, count));
        }
        Ok(Value::list(members))
    }

    fn query(&mut self, source: &Node, condition: &Node) -> Outcome {
        let source = match self.eval(source)? {
            Value::Aggregate(source, _) => source,
            Value::Indeterminate => return Ok(Value::Indeterminate),
            other => return mismatch("an aggregate", &other),
        };
        self.spend(source.members.len())?;
        let mut kept = Aggregate::new(source.kind, Vec::new());
        let is_array = source.kind == Some(AggregateKind::Array);
        for member in &source.members {
            self.bound.push(member.clone());
            let is_kept = member.exists() && self.test(condition)? == Logic::True;
            let member = self.bound.pop().filter(|_| is_kept);
            // An array keeps its size, with `?` for the members that fail.
            if is_kept || is_array {
                kept.push(member.unwrap_or_default());
            }
        }
        kept.bounds = if is_array { source.bounds } else { [Some(0), source.bounds[1]] };
        Ok(kept.into())
    }

    fn path(&mut self, start: &Node, path: &[Qualifier]) -> Outcome {
        let start = self.eval(start)?;
        path.iter().try_fold(start, |value, qualifier| self.qualify(value, qualifier))
    }

    /// A qualifier that does not apply to the value gives `?`.
    fn qualify(&mut self, value: Value, qualifier: &Qualifier) -> Outcome {
        match qualifier {
            Qualifier::Attribute { name, origin } => {
                match self.layout_of(&value)?.and_then(|layout| layout.find(*name, *origin)) {
                    Some(slot) => self.attribute(value, slot),
                    None => Ok(Value::Indeterminate),
                }
            }
            Qualifier::Group(entity) => {
                let is_part = self.layout_of(&value)?.is_some_and(|layout| layout.is_a(*entity));
                Ok(if is_part { value } else { Value::Indeterminate })
            }
            Qualifier::Index(index) => {
                let index = integer(&self.eval(index)?)?;
                let Value::Aggregate(aggregate, _) = &value else {
                    return self.substring(&value, index, index);
                };
                let member = index.and_then(|it| aggregate.members.get(aggregate.position(it)?));
                Ok(member.cloned().unwrap_or_default())
            }
            Qualifier::Range(first, last) => {
                let (first, last) = (integer(&self.eval(first)?)?, integer(&self.eval(last)?)?);
                self.substring(&value, first, last)
            }
        }
    }

    fn substring(&mut self, value: &Value, first: Option<i64>, last: Option<i64>) -> Outcome {
        let (Value::Text(text, _) | Value::Name(text) | Value::Binary(text, _)) = value else {
            return Ok(Value::Indeterminate);
        };
        self.spend(text.len() / 8)?;
        let place = |index: Option<i64>| {
            text.char_indices().nth(usize::try_from(index?).ok()?.checked_sub(1)?)
        };
        let piece = match (place(first), place(last)) {
            (Some((start, _)), Some((end, last))) if start <= end => {
                text[start..end + last.len_utf8()].into()
            }
            _ => return Ok(Value::Indeterminate),
        };
        Ok(if value.text().is_some() {
            Value::Text(piece, None)
        } else {
            Value::Binary(piece, None)
        })
    }
}
