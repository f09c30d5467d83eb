//! Attributes of instances, constructors, and the instances of an entity.

use super::layout::{Layout, Slot};
use super::machine::{Machine, Memo, Outcome, Stop, compiled, fault, mismatch};
use super::value::{Made, Value, depth_around};
use crate::express::program::{Attribute, Inverse, Node, Source};
use crate::schema::{AggregateKind, EntityId};
use std::rc::Rc;

fn unreadable(value: &Value) -> Option<&Rc<str>> {
    match value {
        Value::Unreadable(cause) => Some(cause),
        _ => value.members().iter().find_map(unreadable),
    }
}

impl Machine<'_> {
    /// `None` for a value that is no instance.
    pub fn layout_of<'v>(&'v self, value: &'v Value) -> Outcome<Option<&'v Rc<Layout>>> {
        match value {
            &Value::Instance(index) => match self.instances.layout(index) {
                None => {
                    fault(format!("#{} is of an entity that the schema lacks", self.number(index)))
                }
                layout => Ok(layout),
            },
            Value::Made(made) => Ok(Some(&made.layout)),
            _ => Ok(None),
        }
    }

    pub fn number(&self, index: usize) -> u64 {
        self.instances.rows[index].number
    }

    /// The slot is one of the instance's own layout.
    pub fn attribute(&mut self, instance: Value, slot: Slot) -> Outcome {
        let attribute = &self.rules.attributes[slot.attribute];
        match (&attribute.source, &instance) {
            (Source::Explicit, &Value::Instance(index)) => {
                self.stored(index, slot.position, attribute)
            }
            (Source::Explicit, Value::Made(made)) => {
                Ok(made.values.get(slot.position).cloned().unwrap_or_default())
            }
            (Source::Explicit, _) => Ok(Value::Indeterminate),
            (Source::Inverse(inverse), _) => self.inverse(&instance, compiled(inverse)?),
            (Source::Derived(node), _) => {
                let node = compiled(node)?;
                let derive = |it: &mut Self| {
                    it.with_this(instance.clone(), |it| {
                        it.eval(node).and_then(|value| it.conform(value, &attribute.declared))
                    })
                };
                match instance {
                    Value::Instance(index) => {
                        self.remember(Memo::Attribute(attribute.id, index), derive)
                    }
                    _ => derive(self),
                }
            }
        }
    }

    /// A value of the file. It is given its declared type when it is first read.
    fn stored(&mut self, index: usize, position: usize, attribute: &Attribute) -> Outcome {
        let at = self.instances.rows[index].start + position;
        let Some(value) = self.instances.values.get(at).cloned() else {
            return Ok(Value::Indeterminate);
        };
        if self.is_conformed[at] {
            return Ok(value);
        }
        if let Some(cause) = unreadable(&value) {
            return Err(Stop::Fault(cause.clone()));
        }
        // The bounds of an aggregate may mention the aggregate.
        self.is_conformed[at] = true;
        let value =
            self.with_this(Value::Instance(index), |it| it.conform(value, &attribute.declared));
        self.is_conformed[at] = value.is_ok();
        value.inspect(|value| self.instances.values[at] = value.clone())
    }

    fn inverse(&mut self, instance: &Value, inverse: &Inverse) -> Outcome {
        let users = self.inverse_users(instance, inverse)?;
        Ok(match (inverse.kind, users.members()) {
            (Some(_), _) => users,
            (None, [user, ..]) => user.clone(),
            (None, []) => Value::Indeterminate,
        })
    }

    pub fn extent(&mut self, entity: EntityId) -> Value {
        let instances = &self.instances;
        let extent = self.extents.entry(entity).or_insert_with(|| {
            let is_member: Vec<bool> = instances.layouts.iter().map(|it| it.is_a(entity)).collect();
            let rows = instances.rows.iter().enumerate();
            let rows = rows.filter(|(_, row)| row.kind.is_some_and(|kind| is_member[kind]));
            Value::of_kind(AggregateKind::Set, rows.map(|(at, _)| Value::Instance(at)).collect())
        });
        extent.clone()
    }

    fn made_layout(&mut self, entities: &[EntityId]) -> Rc<Layout> {
        if let Some(layout) = self.made_layouts.get(entities) {
            return layout.clone();
        }
        let layout = Rc::new(Layout::new(self.rules, entities));
        self.made_layouts.insert(entities.to_vec(), layout.clone());
        layout
    }

    pub fn blank_instance(&mut self, entities: &[EntityId]) -> Value {
        let layout = self.made_layout(entities);
        let values = vec![Value::Indeterminate; layout.explicit.len()];
        Value::Made(Rc::new(Made { layout, values, depth: 1 }))
    }

    /// A constructor takes its entity's own attributes. Some schemas give the inherited ones too.
    pub fn construct(&mut self, entity: EntityId, arguments: &[Node]) -> Outcome {
        let (rules, layout) = (self.rules, self.made_layout(&[entity]));
        let declaration = rules.schema.entity(entity);
        if ![declaration.attributes.len(), layout.explicit.len()].contains(&arguments.len()) {
            return fault(format!(
                "the constructor {} is given {} values",
                declaration.name,
                arguments.len()
            ));
        }
        let mut values = vec![Value::Indeterminate; layout.explicit.len() - arguments.len()];
        for (node, &id) in arguments.iter().zip(&layout.explicit[values.len()..]) {
            let value = self.eval(node)?;
            let declared = &rules.attributes[id].declared;
            values.push(self.with_this(Value::Indeterminate, |it| it.conform(value, declared))?);
        }
        Ok(Value::Made(Rc::new(Made { layout, depth: depth_around(&values), values })))
    }

    /// `left || right`. Given one instance twice, this makes a copy that code may change.
    pub fn combine(&mut self, left: &Value, right: &Value) -> Outcome {
        let mut parts = Vec::new();
        for part in [left, right] {
            let Some(layout) = self.layout_of(part)? else { return mismatch("an instance", part) };
            parts.push((part, layout.clone()));
        }
        let mut entities: Vec<_> = parts.iter().flat_map(|it| &it.1.entities).copied().collect();
        entities.sort_unstable();
        entities.dedup();
        let layout = self.made_layout(&entities);
        self.spend(layout.explicit.len())?;
        let mut values = vec![Value::Indeterminate; layout.explicit.len()];
        for (value, &id) in values.iter_mut().zip(&layout.explicit) {
            for (part, layout) in &parts {
                let slot = layout.slot(id).filter(|_| !value.exists());
                if let Some(slot) = slot.filter(|it| {
                    matches!(self.rules.attributes[it.attribute].source, Source::Explicit)
                }) {
                    *value = self.attribute((*part).clone(), slot)?;
                }
            }
        }
        Ok(Value::Made(Rc::new(Made { layout, depth: depth_around(&values), values })))
    }
}
