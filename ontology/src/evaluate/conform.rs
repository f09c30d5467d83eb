//! What becomes of a value that is assigned to a declared type.

use super::machine::{Machine, Outcome, check_depth, check_size};
use super::value::{Aggregate, Value};
use crate::express::program::{Declared, DeclaredAggregate, Logic};
use crate::schema::{AggregateKind, Shape, Type, TypeId};
use std::rc::Rc;

impl Machine<'_> {
    /// Gives a value the kind, bounds and defined type that it lacks. One of another type is left
    /// as it is: that is a finding of the structural checks, or a schema's own way with selects.
    pub fn conform(&mut self, value: Value, declared: &Declared) -> Outcome {
        check_depth(&value)?;
        Ok(match (declared, value) {
            (Declared::Real, Value::Integer(number, tag)) => Value::Real(number as f64, tag),
            (Declared::Logical, Value::Item(item, tag)) => match &*item {
                "T" => Value::Logical(Logic::True, tag),
                "F" => Value::Logical(Logic::False, tag),
                "U" => Value::Logical(Logic::Unknown, tag),
                _ => Value::Item(item, tag),
            },
            (Declared::Defined(id), value) => self.conform_defined(value, *id)?,
            (Declared::Aggregate(declared), Value::Aggregate(aggregate, tag)) => {
                Value::Aggregate(self.conform_aggregate(aggregate, declared)?, tag)
            }
            (_, value) => value,
        })
    }

    fn conform_defined(&mut self, value: Value, declared: TypeId) -> Outcome {
        let rules = self.rules;
        let is_select = |id| matches!(rules.schema.shape(&Type::Defined(id)), Shape::Select(_));
        let Some(id) = value.tag().or(Some(declared)).filter(|&id| !is_select(id)) else {
            return Ok(value);
        };
        let mut underlying = &rules.types[id.index()].underlying;
        while let Declared::Defined(next) = underlying {
            underlying = &rules.types[next.index()].underlying;
        }
        Ok(self.conform(value, underlying)?.tagged(id))
    }

    fn conform_aggregate(
        &mut self,
        value: Rc<Aggregate>,
        declared: &DeclaredAggregate,
    ) -> Outcome<Rc<Aggregate>> {
        if value.kind.is_some() && (declared.kind.is_none() || declared.kind == value.kind) {
            return Ok(value);
        }
        self.spend(value.members.len())?;
        let mut members = Vec::with_capacity(value.members.len());
        for member in &value.members {
            members.push(self.deeper(|it| it.conform(member.clone(), &declared.element))?);
        }
        let mut conformed = Aggregate::new(declared.kind, Vec::new());
        if value.is_written {
            conformed = Aggregate::new(declared.kind, members);
        } else {
            // `[?]` is how schemas come by an empty set when an optional attribute is unset.
            members.retain(|member| member.exists() || !conformed.is_unordered());
            self.extend(&mut conformed, &members)?;
        }
        conformed.bounds = self.bounds(declared)?;
        if matches!(declared.element, Declared::Aggregate(_)) {
            conformed.depth = conformed.depth.max(2);
        }
        Ok(Rc::new(conformed))
    }

    fn bounds(&mut self, declared: &DeclaredAggregate) -> Outcome<[Option<i64>; 2]> {
        match &declared.bounds {
            Some([low, high]) => Ok([self.eval(low)?.whole(), self.eval(high)?.whole()]),
            None => Ok([Some(0).filter(|_| declared.kind != Some(AggregateKind::Array)), None]),
        }
    }

    /// What a variable that is still `?` becomes when a part of it is assigned to.
    pub fn blank(&mut self, declared: &Declared) -> Outcome {
        match declared {
            Declared::Entity(entity) => Ok(self.blank_instance(&[*entity])),
            Declared::Defined(id) => {
                let rules = self.rules;
                Ok(self.blank(&rules.types[id.index()].underlying)?.tagged(*id))
            }
            Declared::Aggregate(declared) => {
                let mut blank = Aggregate::new(declared.kind, Vec::new());
                blank.bounds = self.bounds(declared)?;
                if let (Some(AggregateKind::Array), [Some(_), Some(last)]) =
                    (blank.kind, blank.bounds)
                {
                    let size = blank.position(last).map_or(0, |last| last.saturating_add(1));
                    check_size(size).and_then(|()| self.spend(size))?;
                    blank.members.resize(size, Value::Indeterminate);
                }
                Ok(blank.into())
            }
            _ => Ok(Value::Indeterminate),
        }
    }
}
