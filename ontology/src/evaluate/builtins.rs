//! The built-in functions (ISO 10303-11, clause 15).

use super::compare::Equality;
use super::expression::integer;
use super::machine::{Machine, Outcome, fault, mismatch};
use super::operators::real;
use super::text;
use super::value::{Aggregate, Value};
use crate::express::program::{Builtin, Logic, Node};
use crate::schema::AggregateKind;

impl Machine<'_> {
    pub fn builtin(&mut self, builtin: Builtin, arguments: &[Node]) -> Outcome {
        let mut argument =
            |at: usize| arguments.get(at).map_or(Ok(Value::Indeterminate), |it| self.eval(it));
        let first = argument(0)?;
        if builtin == Builtin::Nvl {
            return if first.exists() { Ok(first) } else { argument(1) };
        }
        let second = argument(1)?;
        match (builtin, &first) {
            (Builtin::Exists, _) => Ok(Logic::from(first.exists()).into()),
            (Builtin::TypeOf, _) => self.type_of(&first),
            (Builtin::UsedIn, _) => self.used_in(&first, &second),
            (Builtin::RolesOf, _) => self.roles_of(&first),
            (Builtin::Odd, _) => {
                Ok(integer(&first)?.map_or(Logic::Unknown, |it| (it % 2 != 0).into()).into())
            }
            (Builtin::ValueIn | Builtin::ValueUnique, Value::Indeterminate) => {
                Ok(Logic::Unknown.into())
            }
            (_, Value::Indeterminate) => Ok(first),
            (_, Value::Aggregate(aggregate, _)) => self.of_aggregate(builtin, aggregate, &second),
            (Builtin::Length, Value::Text(text, _) | Value::Name(text))
            | (Builtin::Blength, Value::Binary(text, _)) => {
                self.spend(text.len() / 8).map(|()| Value::count(text.chars().count()))
            }
            (Builtin::Value, Value::Text(text, _)) => Ok(text::number(text)),
            (Builtin::Abs, &Value::Integer(number, _)) if number != i64::MIN => {
                Ok(Value::Integer(number.abs(), None))
            }
            _ => match first.number() {
                Some(number) => of_number(builtin, number, &first, &second),
                None => unfit(builtin, &first),
            },
        }
    }

    fn of_aggregate(&mut self, builtin: Builtin, aggregate: &Aggregate, other: &Value) -> Outcome {
        let (members, first) = (&aggregate.members, aggregate.first_index());
        let last = first.saturating_add(members.len() as i64 - 1);
        let whole = |number: Option<i64>| {
            number.map_or(Value::Indeterminate, |it| Value::Integer(it, None))
        };
        Ok(match builtin {
            Builtin::SizeOf => Value::count(members.len()),
            Builtin::LoIndex => whole(Some(first)),
            Builtin::HiIndex => whole(Some(last)),
            Builtin::LoBound if aggregate.kind == Some(AggregateKind::Array) => whole(Some(first)),
            Builtin::LoBound => whole(aggregate.bounds[0].or(Some(0))),
            Builtin::HiBound => whole(aggregate.bounds[1]),
            Builtin::ValueIn if !other.exists() => Logic::Unknown.into(),
            Builtin::ValueIn => self.best_match(other, members, Equality::Value)?.1.into(),
            Builtin::ValueUnique => self.is_value_unique(aggregate)?.into(),
            _ => return fault(format!("{} is given an aggregate", name(builtin))),
        })
    }

    fn is_value_unique(&mut self, aggregate: &Aggregate) -> Outcome<Logic> {
        let members = &aggregate.members;
        // Simple values are equal only if they are the same, which hashing finds.
        let is_simple = |it: &Value| {
            it.depth() == 0 && !matches!(it, Value::Instance(_) | Value::Indeterminate)
        };
        let are_simple = members.iter().all(is_simple);
        let mut result = Logic::True;
        for (at, member) in members.iter().enumerate() {
            result = result.min(match are_simple {
                true => (self.find(aggregate, member)? == Some(at)).into(),
                false => !self.best_match(member, &members[..at], Equality::Value)?.1,
            });
            if result == Logic::False {
                break;
            }
        }
        Ok(result)
    }
}

fn of_number(builtin: Builtin, number: f64, first: &Value, second: &Value) -> Outcome {
    real(match builtin {
        Builtin::Abs => number.abs(),
        Builtin::Acos => number.acos(),
        Builtin::Asin => number.asin(),
        Builtin::Cos => number.cos(),
        Builtin::Exp => number.exp(),
        Builtin::Log => number.ln(),
        Builtin::Log2 => number.log2(),
        Builtin::Log10 => number.log10(),
        Builtin::Sin => number.sin(),
        Builtin::Sqrt => number.sqrt(),
        Builtin::Tan => number.tan(),
        Builtin::Atan | Builtin::Format if !second.exists() => return Ok(Value::Indeterminate),
        Builtin::Atan => match second.number() {
            // Adding zero turns -0 into 0, so that the quotient has the dividend's sign.
            Some(divisor) => (number / (divisor + 0.0)).atan(),
            None => return mismatch("a number", second),
        },
        Builtin::Format => {
            let Some(format) = second.text() else { return mismatch("a string", second) };
            let text = text::format(number, matches!(first, Value::Integer(..)), format);
            return Ok(text.map_or(Value::Indeterminate, |text| Value::Text(text.into(), None)));
        }
        _ => return unfit(builtin, first),
    })
}

fn unfit(builtin: Builtin, argument: &Value) -> Outcome {
    fault(format!("{} is given {}", name(builtin), argument.sort()))
}

fn name(builtin: Builtin) -> String {
    format!("{builtin:?}").to_ascii_uppercase()
}
