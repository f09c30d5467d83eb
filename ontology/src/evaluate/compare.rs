//! Value comparison (`=`, `<`) and instance comparison (`:=:`).

use super::machine::{Machine, Outcome};
use super::value::{Aggregate, Value};
use crate::express::program::{Logic, Operator};
use crate::schema::{Shape, Type};
use std::cmp::Ordering;
use std::rc::Rc;

/// When two instances are equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Equality {
    /// When their attributes are.
    Value,
    /// When they are one.
    Instance,
}

impl Machine<'_> {
    pub fn compare(&mut self, operator: Operator, left: &Value, right: &Value) -> Outcome<Logic> {
        Ok(match (operator, left, right) {
            (Operator::Equal, ..) => self.equal(left, right, Equality::Value)?,
            (Operator::NotEqual, ..) => !self.equal(left, right, Equality::Value)?,
            (Operator::Same, ..) => self.equal(left, right, Equality::Instance)?,
            (Operator::NotSame, ..) => !self.equal(left, right, Equality::Instance)?,
            (Operator::AtMost, Value::Aggregate(part, _), Value::Aggregate(whole, _))
            | (Operator::AtLeast, Value::Aggregate(whole, _), Value::Aggregate(part, _)) => {
                self.is_subset(part, whole)?.into()
            }
            _ => match (self.order(left, right), operator) {
                (None, _) => Logic::Unknown,
                (Some(order), Operator::Less) => order.is_lt().into(),
                (Some(order), Operator::Greater) => order.is_gt().into(),
                (Some(order), Operator::AtMost) => order.is_le().into(),
                (Some(order), _) => order.is_ge().into(),
            },
        })
    }

    /// `None` for values of different sorts, which a select can bring together.
    fn order(&self, left: &Value, right: &Value) -> Option<Ordering> {
        match (left, right) {
            (Value::Integer(a, _), Value::Integer(b, _)) => Some(a.cmp(b)),
            (Value::Logical(a, _), Value::Logical(b, _)) => Some(a.cmp(b)),
            (Value::Binary(a, _), Value::Binary(b, _)) => Some(a.cmp(b)),
            (Value::Item(a, first), Value::Item(b, second)) => {
                [first, second].into_iter().flatten().find_map(|&ty| {
                    let ty = Type::Defined(ty);
                    let Shape::Enumeration(items) = self.rules.schema.shape(&ty) else {
                        return None;
                    };
                    let place =
                        |item: &str| items.iter().position(|it| it.eq_ignore_ascii_case(item));
                    Some(place(a)?.cmp(&place(b)?))
                })
            }
            (Value::Text(..) | Value::Name(_), _) => Some(left.text()?.cmp(right.text()?)),
            _ => left.number()?.partial_cmp(&right.number()?),
        }
    }

    pub fn is_same(&mut self, left: &Value, right: &Value) -> Outcome<bool> {
        Ok(self.equal(left, right, Equality::Instance)? == Logic::True)
    }

    pub fn equal(&mut self, left: &Value, right: &Value, by: Equality) -> Outcome<Logic> {
        let is_equal = match (left, right) {
            (Value::Indeterminate, _) | (_, Value::Indeterminate) => return Ok(Logic::Unknown),
            (Value::Instance(a), Value::Instance(b)) if a == b => true,
            (Value::Made(a), Value::Made(b)) if Rc::ptr_eq(a, b) => true,
            (Value::Instance(_) | Value::Made(_), Value::Instance(_) | Value::Made(_)) => {
                match by {
                    Equality::Value => return self.deeper(|it| it.equal_attributes(left, right)),
                    Equality::Instance => false,
                }
            }
            (Value::Aggregate(a, _), Value::Aggregate(b, _)) => {
                return self.deeper(|it| it.equal_members(a, b, by));
            }
            (Value::Name(name), other) | (other, Value::Name(name)) => {
                other.text().is_some_and(|text| text.eq_ignore_ascii_case(name))
            }
            (Value::Item(a, _), Value::Item(b, _)) | (Value::Text(a, _), Value::Text(b, _)) => {
                a == b
            }
            _ => self.order(left, right) == Some(Ordering::Equal),
        };
        Ok(is_equal.into())
    }

    fn equal_attributes(&mut self, left: &Value, right: &Value) -> Outcome<Logic> {
        let layouts = (self.layout_of(left)?.cloned(), self.layout_of(right)?.cloned());
        let (Some(ours), Some(theirs)) = layouts else { return Ok(Logic::False) };
        if ours.entities.len() != theirs.entities.len()
            || !ours.entities.iter().all(|&id| theirs.is_a(id))
        {
            return Ok(Logic::False);
        }
        let outer = self.comparing.len();
        if let (&Value::Instance(a), &Value::Instance(b)) = (left, right) {
            // Instances can refer to each other in a circle. Any difference shows on the way round.
            self.spend(outer / 8)?;
            if self.comparing.contains(&(a, b)) {
                return Ok(Logic::True);
            }
            self.comparing.push((a, b));
        }
        let mut result = Logic::True;
        for (a, b) in ours.explicit.iter().filter_map(|&id| ours.slot(id).zip(theirs.slot(id))) {
            let (a, b) = (self.attribute(left.clone(), a)?, self.attribute(right.clone(), b)?);
            result = result.min(self.equal(&a, &b, Equality::Value)?);
            if result == Logic::False {
                break;
            }
        }
        self.comparing.truncate(outer);
        Ok(result)
    }

    fn equal_members(
        &mut self,
        left: &Aggregate,
        right: &Aggregate,
        by: Equality,
    ) -> Outcome<Logic> {
        if left.members.len() != right.members.len() {
            return Ok(Logic::False);
        }
        self.spend(left.members.len())?;
        let mut result = Logic::True;
        if !left.is_unordered() && !right.is_unordered() {
            for (a, b) in left.members.iter().zip(&right.members) {
                result = result.min(self.equal(a, b, by)?);
                if result == Logic::False {
                    break;
                }
            }
            return Ok(result);
        }
        // Members that are the very same pair off quickly. Only the rest is compared each with each.
        let (ours, mut theirs) = (self.unmatched(left, right)?, self.unmatched(right, left)?);
        for member in ours {
            let (at, best) = self.best_match(&member, &theirs, by)?;
            if best == Logic::False {
                return Ok(best);
            }
            theirs.swap_remove(at);
            result = result.min(best);
        }
        Ok(result)
    }

    /// The position of the first of the values that equals this one, or else may do so.
    pub fn best_match(
        &mut self,
        value: &Value,
        values: &[Value],
        by: Equality,
    ) -> Outcome<(usize, Logic)> {
        let mut best = (0, Logic::False);
        for (at, other) in values.iter().enumerate() {
            self.spend(1)?;
            match self.equal(value, other, by)? {
                Logic::True => return Ok((at, Logic::True)),
                Logic::Unknown if best.1 == Logic::False => best = (at, Logic::Unknown),
                _ => {}
            }
        }
        Ok(best)
    }
}
