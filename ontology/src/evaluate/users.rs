//! Who refers to an instance: USEDIN, ROLESOF and inverse attributes.

use super::instances::Use;
use super::machine::{Machine, Memo, Outcome, fault, mismatch};
use super::value::{Aggregate, Value};
use crate::express::program::{Inverse, Role};
use crate::schema::AggregateKind::{self, Bag, Set};

/// With more references to an instance than this, its users are worth remembering.
const FEW: usize = 16;

impl Machine<'_> {
    /// The references to an instance in a role, or in any. It fails if an instance that cannot be
    /// read might be among them, since a rule would then count too few.
    fn uses(&mut self, target: usize, role: Option<Role>) -> Outcome<Vec<Use>> {
        let all = &self.instances.uses[self.first_use[target]..self.first_use[target + 1]];
        let is_of = |one: &Use, role: Role| {
            self.instances.layout(one.user as usize).is_none_or(|it| it.is_a(role.entity))
        };
        let mut unclear = all.iter().take_while(|one| one.attribute.is_none());
        if let Some(one) = unclear.find(|one| role.is_none_or(|role| is_of(one, role))) {
            let (user, target) = (self.number(one.user as usize), self.number(target));
            return fault(format!("#{user} refers to #{target}, and does not fit the schema"));
        }
        let uses: Vec<Use> = match role {
            None => all.to_vec(),
            Some(role) => {
                let attribute = Some(role.origin as u32);
                let from = &all[all.partition_point(|one| one.attribute < attribute)..];
                let by_attribute = from.iter().take_while(|one| one.attribute == attribute);
                by_attribute.filter(|one| is_of(one, role)).copied().collect()
            }
        };
        self.spend(uses.len()).map(|()| uses)
    }

    /// Each user once for each attribute that it refers by or, if `repeats`, for each reference.
    fn users(&mut self, target: usize, role: Option<Role>, repeats: bool) -> Outcome<Vec<Value>> {
        let mut uses = self.uses(target, role)?;
        if !repeats {
            uses.dedup();
        }
        Ok(uses.iter().map(|one| Value::Instance(one.user as usize)).collect())
    }

    fn has_many_users(&self, target: usize) -> bool {
        self.first_use[target + 1] - self.first_use[target] > FEW
    }

    pub fn used_in(&mut self, target: &Value, role: &Value) -> Outcome {
        let (target, name) = match (target, role) {
            (Value::Indeterminate, _) | (_, Value::Indeterminate) => {
                return Ok(Value::Indeterminate);
            }
            (&Value::Instance(target), Value::Text(name, _) | Value::Name(name)) => (target, name),
            (_, Value::Text(..) | Value::Name(_)) => return Ok(Value::of_kind(Bag, Vec::new())),
            _ => return mismatch("a string", role),
        };
        let rules = self.rules;
        let role = *self.roles.entry(name.clone()).or_insert_with(|| {
            let mut words = name.rsplit('.');
            let (attribute, entity) = (words.next()?, rules.schema.find_entity(words.next()?)?.id);
            Some(Role {
                entity,
                origin: rules.attribute_of(entity, &attribute.to_ascii_uppercase())?.origin,
            })
        });
        if role.is_none() && !name.is_empty() {
            return Ok(Value::of_kind(Bag, Vec::new()));
        }
        let find = |it: &mut Self| Ok(Value::of_kind(Bag, it.users(target, role, false)?));
        if self.has_many_users(target) {
            self.remember(Memo::Users(target, role), find)
        } else {
            find(self)
        }
    }

    /// The users of an inverse attribute, as an aggregate even where one is declared.
    pub fn inverse_users(&mut self, instance: &Value, inverse: &Inverse) -> Outcome {
        let kind: AggregateKind = inverse.kind.unwrap_or(Set);
        let &Value::Instance(target) = instance else {
            return Ok(Value::of_kind(kind, Vec::new()));
        };
        let find = |it: &mut Self| {
            let mut users =
                Aggregate::new(Some(kind), it.users(target, Some(inverse.role), kind == Bag)?);
            users.bounds = [Some(inverse.min), inverse.max].map(|it| it.map(|it| it as i64));
            Ok(users.into())
        };
        if self.has_many_users(target) {
            self.remember(Memo::Inverse(target, *inverse), find)
        } else {
            find(self)
        }
    }

    pub fn roles_of(&mut self, target: &Value) -> Outcome {
        let uses = match target {
            Value::Indeterminate => return Ok(Value::Indeterminate),
            &Value::Instance(target) => self.uses(target, None)?,
            _ => Vec::new(),
        };
        let mut attributes: Vec<u32> = uses.iter().filter_map(|one| one.attribute).collect();
        attributes.dedup();
        let name = |id: u32| {
            let attribute = &self.rules.attributes[id as usize];
            let schema = &self.rules.schema.entity(attribute.owner).schema;
            Value::Name(format!("{schema}.{}", attribute.title).to_ascii_uppercase().into())
        };
        Ok(Value::of_kind(Set, attributes.into_iter().map(name).collect()))
    }
}
