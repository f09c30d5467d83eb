//! Membership, union, difference and intersection. Each takes time in proportion to its operands.

use super::compare::Equality;
use super::machine::{Machine, Outcome, check_size};
use super::value::{Aggregate, Value};
use crate::express::program::Logic;
use crate::schema::AggregateKind::{self, Bag, Set};
use std::rc::Rc;

/// Up to this size, looking at each member is quicker than hashing.
const FEW: usize = 8;

/// What an operand of `+` or `-` adds or takes. To a list of lists, a list is one member.
fn operand<'v>(aggregate: &Aggregate, value: &'v Value) -> &'v [Value] {
    match value {
        Value::Aggregate(other, _)
            if other.depth >= aggregate.depth || !holds_aggregates(aggregate) =>
        {
            &other.members
        }
        Value::Aggregate(other, _) if other.members.iter().all(is_aggregate) => &other.members,
        single => std::slice::from_ref(single),
    }
}

fn is_aggregate(value: &Value) -> bool {
    matches!(value, Value::Aggregate(..))
}

/// An empty aggregate has the depth of its declaration.
fn holds_aggregates(aggregate: &Aggregate) -> bool {
    aggregate.members.first().is_none_or(is_aggregate)
}

fn kind_of(value: &Value) -> Option<AggregateKind> {
    if let Value::Aggregate(aggregate, _) = value { aggregate.kind } else { None }
}

impl Machine<'_> {
    /// The first position of a member that is instance equal to the value.
    pub fn find(&mut self, aggregate: &Aggregate, value: &Value) -> Outcome<Option<usize>> {
        let members = &aggregate.members;
        if members.len() > FEW {
            self.spend(if aggregate.positions.get().is_some() { 1 } else { members.len() })?;
            let positions = aggregate.positions.get_or_init(|| {
                members.iter().enumerate().rev().map(|(at, member)| (member.digest(), at)).collect()
            });
            match positions.get(&value.digest()) {
                None => return Ok(None),
                Some(&at) if self.is_same(value, &members[at])? => return Ok(Some(at)),
                Some(_) => {}
            }
        }
        let (at, best) = self.best_match(value, members, Equality::Instance)?;
        Ok((best == Logic::True).then_some(at))
    }

    /// IN. An array may have `?` for a member, which might be the value.
    pub fn has_member(&mut self, aggregate: &Aggregate, value: &Value) -> Outcome<Logic> {
        let is_found = self.find(aggregate, value)?.is_some();
        if is_found || aggregate.kind != Some(AggregateKind::Array) {
            return Ok(is_found.into());
        }
        Ok(self.best_match(value, &aggregate.members, Equality::Instance)?.1)
    }

    /// The aggregate to change, which is a copy if it is shared.
    pub fn own<'v>(&mut self, aggregate: &'v mut Rc<Aggregate>) -> Outcome<&'v mut Aggregate> {
        if Rc::strong_count(aggregate) > 1 {
            self.spend(aggregate.members.len() / 4)?;
        }
        Ok(Rc::make_mut(aggregate))
    }

    /// Adds members, but to a set none that it has.
    pub fn extend(&mut self, aggregate: &mut Aggregate, members: &[Value]) -> Outcome<()> {
        check_size(aggregate.members.len() + members.len())?;
        self.spend(members.len())?;
        for member in members {
            if aggregate.kind != Some(Set) || self.find(aggregate, member)?.is_none() {
                aggregate.push(member.clone());
            }
        }
        Ok(())
    }

    pub fn union(&mut self, mut left: Rc<Aggregate>, right: &Value) -> Outcome {
        let added = operand(&left, right);
        if let (None, Some(kind)) = (left.kind, kind_of(right)) {
            let mut typed = Aggregate::new(Some(kind), Vec::new());
            self.extend(&mut typed, &left.members)?;
            left = Rc::new(typed);
        }
        if !added.is_empty() {
            let changed = self.own(&mut left)?;
            self.extend(changed, added)?;
        }
        Ok(Value::Aggregate(left, None))
    }

    /// `member + aggregate`
    pub fn prepend(&mut self, member: Value, right: &Aggregate) -> Outcome {
        let mut result = Aggregate::new(right.kind, vec![member]);
        self.extend(&mut result, &right.members).map(|()| result.into())
    }

    pub fn difference(&mut self, left: &Aggregate, right: &Value) -> Outcome {
        let rest = match (operand(left, right), right) {
            (members, Value::Aggregate(right, _)) if std::ptr::eq(members, &right.members[..]) => {
                self.unmatched(left, right)?
            }
            (single, _) => self.unmatched(left, &Aggregate::new(None, single.to_vec()))?,
        };
        Ok(Aggregate::new(left.kind, rest).into())
    }

    pub fn intersection(&mut self, left: &Aggregate, right: &Aggregate) -> Outcome {
        if left.kind != Some(Set) && right.kind != Some(Set) {
            return Ok(Value::of_kind(Bag, self.pair_off(left, right)?.0));
        }
        let (few, many) =
            if left.members.len() <= right.members.len() { (left, right) } else { (right, left) };
        let mut common = Aggregate::new(Some(Set), Vec::new());
        for member in &few.members {
            if self.find(many, member)?.is_some() {
                self.extend(&mut common, std::slice::from_ref(member))?;
            }
        }
        Ok(common.into())
    }

    pub fn is_subset(&mut self, part: &Aggregate, whole: &Aggregate) -> Outcome<bool> {
        Ok(part.members.len() <= whole.members.len() && self.unmatched(part, whole)?.is_empty())
    }

    /// What is left of one aggregate when each member of another has taken away its equal.
    pub fn unmatched(&mut self, left: &Aggregate, right: &Aggregate) -> Outcome<Vec<Value>> {
        Ok(self.pair_off(left, right)?.1)
    }

    /// The members of `left` that have a partner of their own in `right`, and the others.
    fn pair_off(
        &mut self,
        left: &Aggregate,
        right: &Aggregate,
    ) -> Outcome<(Vec<Value>, Vec<Value>)> {
        // Equal members of a bag are counted at the position of the first.
        let mut counts = rustc_hash::FxHashMap::<usize, isize>::default();
        if right.kind != Some(Set) {
            for (at, member) in right.members.iter().enumerate() {
                if let Some(first) = self.find(right, member)?.filter(|&first| first != at) {
                    *counts.entry(first).or_insert(1) += 1;
                }
            }
        }
        self.spend(left.members.len())?;
        let (mut paired, mut rest) = (Vec::new(), Vec::new());
        for member in &left.members {
            let has_partner = self.find(right, member)?.is_some_and(|first| {
                let count = counts.entry(first).or_insert(1);
                *count -= 1;
                *count >= 0
            });
            if has_partner { &mut paired } else { &mut rest }.push(member.clone());
        }
        Ok((paired, rest))
    }
}
