//! Makes ARM objects from MIM instances by the rules.

use super::Modules;
use super::instances::{Datum, Instances};
use super::recognize::Recognizer;
use super::rules::{AttributeRule, Cast, Choice, Rule, Source};
use super::tree::Tree;
use crate::arm::dictionary::Dictionary;
use crate::arm::{Model, Object, ObjectId, Origin, Value};
use crate::population::Level;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;
use stepgraph_ontology::schema::{EntityId, Schema, Shape};

/// The rules that one object is made by, supertypes' first.
type Recipe<'a> = SmallVec<[&'a Rule; 4]>;

pub(super) fn map<'a>(
    instances: &'a Instances<'a>,
    modules: &Modules,
    wanted: &dyn Fn(&str) -> bool,
    model: &mut Model,
) {
    let recognizer = Recognizer::new(instances, modules.tree());
    let mut mapper = Mapper {
        arm: modules.arm(),
        tree: modules.tree(),
        dictionary: modules.dictionary(),
        recognizer: &recognizer,
        model,
        made: FxHashMap::default(),
        unfilled: VecDeque::new(),
    };
    let mut families = FxHashMap::default();
    for instance in instances.at_level(Level::Mim) {
        let roots = families.entry(instances.kind(instance)).or_insert_with(|| {
            let mut roots = mapper.standalone(instance);
            roots.retain(|&root| wanted(mapper.dictionary.entry(root).name));
            roots
        });
        for &root in roots.iter() {
            mapper.object(instance, root);
        }
        while let Some((object, instance, recipe)) = mapper.unfilled.pop_front() {
            mapper.fill(object, instance, &recipe);
        }
    }
    for notice in &modules.rules().notices {
        let mut candidates = notice.forms.iter().flat_map(|form| instances.of_entity(form.entity));
        if let Some(first) = candidates.find(|&it| recognizer.fits(it, &notice.forms)) {
            let number = instances.number(first);
            mapper.model.remarks.push(format!("{} (first at #{number})", notice.message));
        }
    }
}

struct Mapper<'a> {
    arm: &'a Schema,
    tree: &'a Tree,
    dictionary: &'a Dictionary,
    recognizer: &'a Recognizer<'a>,
    model: &'a mut Model,
    /// By instance and family.
    made: FxHashMap<(u32, EntityId), ObjectId>,
    /// A queue instead of recursion, because the file decides how long a chain of references is.
    unfilled: VecDeque<(ObjectId, u32, Recipe<'a>)>,
}

impl<'a> Mapper<'a> {
    fn has_entity_of(&self, instance: u32, rule: &Rule) -> bool {
        rule.forms.iter().any(|form| self.recognizer.instances.is_a(instance, form.entity))
    }

    /// The families in which instances like this one may stand for an object that nothing refers to.
    fn standalone(&self, instance: u32) -> Vec<EntityId> {
        let applies = |root: &EntityId| {
            let mut rules = self.tree.members(*root).iter().flat_map(|&it| self.tree.rules(it));
            rules.any(|rule| !rule.policy.dependent && self.has_entity_of(instance, rule))
        };
        self.tree.roots().iter().copied().filter(applies).collect()
    }

    /// The object of a family that an instance stands for.
    fn object(&mut self, instance: u32, root: EntityId) -> Option<ObjectId> {
        if let Some(&object) = self.made.get(&(instance, root)) {
            return Some(object);
        }
        let mut fitting = Recipe::new();
        for &entity in self.tree.members(root) {
            let has = |parent| fitting.iter().any(|rule| rule.entity == parent);
            if self.tree.parent(entity).is_none_or(has) {
                fitting.extend(self.recognizer.fitting_rule(instance, entity));
            }
        }
        let concrete = fitting.iter().map(|rule| rule.entity);
        let concrete: SmallVec<[_; 4]> =
            concrete.filter(|&it| !self.arm.entity(it).is_abstract).collect();
        if concrete.is_empty() {
            return None;
        }
        let object = self.make(instance, &concrete, &fitting);
        self.made.insert((instance, root), object);
        Some(object)
    }

    fn make(&mut self, instance: u32, entities: &[EntityId], fitting: &[&'a Rule]) -> ObjectId {
        let lineage = self.arm.ancestors_of(entities);
        // A supertype in another family contributes its attributes whatever its tests say.
        let rule_for = |&entity: &EntityId| {
            let candidates = fitting.iter().copied().chain(self.tree.rules(entity));
            candidates
                .filter(|rule| rule.entity == entity)
                .find(|rule| self.has_entity_of(instance, rule))
        };
        let recipe = lineage.iter().filter_map(rule_for).collect();
        let object = self.model.insert(Object {
            entities: lineage.iter().map(|&entity| self.dictionary.entry(entity).name).collect(),
            attributes: Vec::new(),
            origin: Origin::Instance(self.recognizer.instances.number(instance)),
        });
        self.unfilled.push_back((object, instance, recipe));
        object
    }

    fn fill(&mut self, object: ObjectId, instance: u32, recipe: &[&'a Rule]) {
        let mut done = SmallVec::<[_; 16]>::new();
        // A subtype's path overrides its supertype's.
        for attribute in recipe.iter().rev().flat_map(|rule| &rule.attributes) {
            if attribute.write_only || done.contains(&attribute.name) {
                continue;
            }
            done.push(attribute.name);
            let split = recipe.iter().any(|rule| rule.policy.each.contains(&attribute.name));
            let values = self.values(instance, attribute, split);
            self.model[object].extend(attribute.name, values);
        }
    }

    /// A set or list takes what all the choices give; any other attribute takes the first.
    fn values(&mut self, instance: u32, attribute: &AttributeRule, split: bool) -> Vec<Value> {
        let arm = self.arm;
        let is_aggregate = (attribute.declared)
            .is_some_and(|id| matches!(arm.shape(&arm.attribute(id).ty), Shape::Aggregate(_)));
        let mut values = Vec::new();
        for choice in &attribute.choices {
            let mut found = self.choose(instance, attribute, choice);
            if is_aggregate {
                found.retain(|value| !values.contains(value));
                values.append(&mut found);
            } else if !found.is_empty() {
                found.truncate(if split { found.len() } else { 1 });
                values = found;
                if values[0].text().is_none_or(|text| !text.trim().is_empty()) {
                    break;
                }
            }
        }
        values
    }

    fn choose(&mut self, instance: u32, attribute: &AttributeRule, choice: &Choice) -> Vec<Value> {
        let follow = |path| self.recognizer.follow(Datum::Instance(instance), path);
        let data = match &choice.source {
            Source::Path(path) => follow(path),
            Source::Both(first, second) => {
                let second = follow(second);
                follow(first).into_iter().filter(|datum| second.contains(datum)).collect()
            }
            Source::Joined(first, second) => {
                let parts =
                    follow(first).into_iter().chain(follow(second)).filter_map(Datum::plain);
                return vec![
                    parts.filter_map(|it| it.text().map(str::to_owned)).collect::<String>().into(),
                ];
            }
            Source::Constant(value, tests) => {
                let holds = self.recognizer.passes_all(instance, tests);
                return holds.then(|| value.clone()).into_iter().collect();
            }
        };
        let value = |datum: Datum| match datum.instance() {
            Some(target) => self.target(target, attribute, choice.cast).map(Value::Object),
            None => datum.plain(),
        };
        data.into_iter().filter_map(value).collect()
    }

    fn target(&mut self, instance: u32, attribute: &AttributeRule, cast: Cast) -> Option<ObjectId> {
        match cast {
            Cast::New(entity) => Some(self.make(instance, &[entity], &[])),
            Cast::Only(entity) => {
                let object = self.object(instance, self.tree.root(entity))?;
                self.model[object].is(self.dictionary.entry(entity).name).then_some(object)
            }
            // The family is enough: a link to a less special object is still worth keeping.
            Cast::Declared => {
                let wanted = self.tree.wanted(attribute.declared?);
                wanted.iter().find_map(|&root| self.object(instance, root))
            }
        }
    }
}
