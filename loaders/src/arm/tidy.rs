//! Brings objects into the form that the schema and the rules' policies ask for.

use super::dictionary::{Count, Dictionary, Kind, Slot};
use super::{Model, Name, Object, ObjectId, Origin, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// What PLCS exporters write for a text that they do not have.
const PLACEHOLDERS: [&str; 2] = ["/IGNORE", "/NULL"];

/// Spells out supertypes, and gives unset texts and numbers one form each.
pub(crate) fn regularize(model: &mut Model, dictionary: &Dictionary) {
    for object in &mut model.objects {
        let mut entities = SmallVec::new();
        for name in dictionary.of(object).flat_map(|entry| &entry.lineage) {
            if !entities.contains(name) {
                entities.push(*name);
            }
        }
        object.entities = entities.clone();
        object.attributes.retain(|(_, value)| !value.text().is_some_and(is_placeholder));
        for entry in entities.iter().filter_map(|name| dictionary.find(name)) {
            for slot in &entry.attributes {
                regularize_values(object, slot);
            }
        }
    }
}

fn is_placeholder(text: &str) -> bool {
    PLACEHOLDERS.contains(&text)
}

fn regularize_values(object: &mut Object, slot: &Slot) {
    let mut found = 0;
    object.attributes.retain_mut(|(name, value)| {
        if *name != slot.name {
            return true;
        }
        match *value {
            Value::Text(ref text) if slot.optional && text.trim().is_empty() => return false,
            Value::Integer(whole) if slot.kind != Kind::Integer => *value = (whole as f64).into(),
            Value::Real(real) if slot.kind == Kind::Integer && real.fract() == 0.0 => {
                *value = Value::Integer(real as i64);
            }
            _ => {}
        }
        found += 1;
        true
    });
    if found > 1 && slot.count == Count::Set {
        let mut seen = FxHashSet::default();
        object.attributes.retain(|(name, value)| {
            *name != slot.name || value.object().is_none_or(|member| seen.insert(member))
        });
    }
    // Part 21 has only '' for a mandatory text that is missing. A table that names a thing may
    // leave its description to another source.
    let mandatory_text = slot.kind == Kind::Text && slot.count == Count::One && !slot.optional;
    if found == 0 && mandatory_text && matches!(object.origin, Origin::Instance(_)) {
        object.push(slot.name, "");
    }
}

/// Makes one object for each value of the attributes that rules mark `each`.
pub(crate) fn split_by_policy(model: &mut Model, dictionary: &Dictionary) {
    for entry in dictionary.entries() {
        for attribute in &entry.policy.each {
            split(model, dictionary, entry.name, attribute);
        }
    }
}

/// Makes one object for each value of an attribute. Sets that held the original hold them all.
pub(crate) fn split(model: &mut Model, dictionary: &Dictionary, entity: Name, attribute: Name) {
    let mut copies = FxHashMap::<ObjectId, Vec<ObjectId>>::default();
    for id in model.all(entity) {
        let values: Vec<Value> = model[id].values(attribute).cloned().collect();
        let [first, rest @ ..] = values.as_slice() else { continue };
        model[id].set(attribute, first.clone());
        for value in rest {
            let copy = model.duplicate(id);
            model[copy].set(attribute, value.clone());
            copies.entry(id).or_default().push(copy);
        }
    }
    if copies.is_empty() {
        return;
    }
    for object in &mut model.objects {
        let added: Vec<_> = (dictionary.slots(object))
            .filter(|slot| slot.count != Count::One)
            .flat_map(|slot| {
                let more = object.links(slot.name).filter_map(|id| copies.get(&id)).flatten();
                more.map(|&copy| (slot.name, Value::Object(copy)))
            })
            .collect();
        object.attributes.extend(added);
    }
}

/// Drops the objects that lack what they need, and then the values that nothing refers to.
pub(crate) fn prune(model: &mut Model, dictionary: &Dictionary) {
    drop_incomplete(model, |object| {
        let mut needs = dictionary.of(object).flat_map(|entry| &entry.policy.needs);
        needs.all(|name| object.get(name).is_some())
    });
    drop_unreferenced(model, dictionary);
}

/// Drops objects until all the others are complete, and returns those that were dropped.
pub(crate) fn drop_incomplete(model: &mut Model, complete: impl Fn(&Object) -> bool) -> Vec<Name> {
    let mut gone: Vec<bool> = model.objects.iter().map(Object::is_dropped).collect();
    let mut dropped = Vec::new();
    loop {
        let before = dropped.len();
        for (at, object) in model.objects.iter_mut().enumerate() {
            object
                .attributes
                .retain(|(_, value)| value.object().is_none_or(|id| !gone[id.index()]));
            if !gone[at] && !complete(object) {
                dropped.extend(object.entities.last());
                object.take();
                gone[at] = true;
            }
        }
        if dropped.len() == before {
            return dropped;
        }
    }
}

pub(crate) fn drop_unreferenced(model: &mut Model, dictionary: &Dictionary) {
    let roots = model.iter().filter(|(_, object)| !dictionary.is_dependent(object));
    let mut pending: Vec<ObjectId> = roots.map(|(id, _)| id).collect();
    let mut kept = vec![false; model.objects.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut kept[id.index()], true) {
            pending.extend(model[id].attributes.iter().filter_map(|(_, value)| value.object()));
        }
    }
    for (object, _) in model.objects.iter_mut().zip(kept).filter(|(_, kept)| !kept) {
        object.take();
    }
}
