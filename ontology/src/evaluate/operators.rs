//! The binary operators.

use super::expression::logic;
use super::machine::{Machine, Outcome, check_size, fault, mismatch};
use super::text;
use super::value::Value;
use crate::express::program::{Logic, Operator};

/// A real that is a number.
pub(super) fn real(number: f64) -> Outcome {
    match number.is_finite() {
        true => Ok(Value::Real(number, None)),
        false => fault("it divides by zero, or computes a number that is undefined or too large"),
    }
}

impl Machine<'_> {
    /// The left operand is taken, so that an aggregate that nothing else holds can grow in place.
    pub fn apply(&mut self, operator: Operator, left: Value, right: &Value) -> Outcome {
        use Operator::{
            And, Combine, Div, Divide, In, Like, Minus, Mod, Or, Plus, Power, Times, Xor,
        };
        let truth = match operator {
            And => logic(&left)?.min(logic(right)?),
            Or => logic(&left)?.max(logic(right)?),
            Xor => match (logic(&left)?, logic(right)?) {
                (Logic::Unknown, _) | (_, Logic::Unknown) => Logic::Unknown,
                (left, right) => (left != right).into(),
            },
            In | Like if !(left.exists() && right.exists()) => Logic::Unknown,
            In => match right {
                Value::Aggregate(aggregate, _) => self.has_member(aggregate, &left)?,
                other => return mismatch("an aggregate", other),
            },
            Like => match (left.text(), right.text()) {
                (Some(target), Some(pattern)) => {
                    self.spend(target.len().saturating_mul(pattern.len()) / 4)?;
                    text::is_like(target, pattern).into()
                }
                (None, _) => return mismatch("a string", &left),
                _ => return mismatch("a string", right),
            },
            Combine | Plus | Minus | Times | Divide | Div | Mod | Power => {
                return self.compute(operator, left, right);
            }
            _ => self.compare(operator, &left, right)?,
        };
        Ok(truth.into())
    }

    fn compute(&mut self, operator: Operator, left: Value, right: &Value) -> Outcome {
        match (operator, left, right) {
            (_, Value::Indeterminate, _) | (_, _, Value::Indeterminate) => Ok(Value::Indeterminate),
            (Operator::Combine, left, _) => self.combine(&left, right),
            (Operator::Plus, Value::Aggregate(left, _), _) => self.union(left, right),
            (Operator::Plus, left, Value::Aggregate(right, _)) => self.prepend(left, right),
            (Operator::Minus, Value::Aggregate(left, _), _) => self.difference(&left, right),
            (Operator::Times, Value::Aggregate(left, _), Value::Aggregate(right, _)) => {
                self.intersection(&left, right)
            }
            (Operator::Plus, Value::Binary(left, _), Value::Binary(right, _)) => {
                Ok(Value::Binary(self.join(&left, right)?.into(), None))
            }
            (Operator::Plus, Value::Text(left, _) | Value::Name(left), _) => match right.text() {
                Some(right) => Ok(Value::Text(self.join(&left, right)?.into(), None)),
                None => mismatch("a string", right),
            },
            (_, left, _) => arithmetic(operator, &left, right),
        }
    }

    fn join(&mut self, left: &str, right: &str) -> Outcome<String> {
        check_size(left.len() + right.len())?;
        self.spend((left.len() + right.len()) / 8)?;
        Ok([left, right].concat())
    }
}

fn arithmetic(operator: Operator, left: &Value, right: &Value) -> Outcome {
    let (Some(x), Some(y)) = (left.number(), right.number()) else {
        return mismatch("a number", if left.number().is_some() { right } else { left });
    };
    let integers = match (left, right) {
        (&Value::Integer(a, _), &Value::Integer(b, _)) => Some((a, b)),
        _ => None,
    };
    let exact = integers.and_then(|(a, b)| match operator {
        Operator::Plus => a.checked_add(b),
        Operator::Minus => a.checked_sub(b),
        Operator::Times => a.checked_mul(b),
        Operator::Power => a.checked_pow(u32::try_from(b).ok()?),
        _ => None,
    });
    match (exact, operator) {
        (Some(number), _) => Ok(Value::Integer(number, None)),
        (_, Operator::Plus) => real(x + y),
        (_, Operator::Minus) => real(x - y),
        (_, Operator::Times) => real(x * y),
        (_, Operator::Divide) => real(x / y),
        (_, Operator::Power) => real(x.powf(y)),
        _ => {
            let (a, b) = integers.unwrap_or((x as i64, y as i64));
            let Some((quotient, remainder)) = divide(a, b) else { return real(f64::NAN) };
            Ok(Value::Integer(if operator == Operator::Div { quotient } else { remainder }, None))
        }
    }
}

/// The remainder has the divisor's sign, and `(a DIV b) * b + a MOD b` is `a`.
fn divide(a: i64, b: i64) -> Option<(i64, i64)> {
    let (quotient, remainder) = (a.checked_div(b)?, a.checked_rem(b)?);
    match remainder != 0 && (remainder < 0) != (b < 0) {
        true => Some((quotient - 1, remainder + b)),
        false => Some((quotient, remainder)),
    }
}
