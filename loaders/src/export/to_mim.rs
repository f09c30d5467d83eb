//! Makes MIM instances from ARM objects, by walking the rules' paths and creating what they pass.

use super::drafts::{Cell, DraftId, Drafts};
use crate::arm::units::Units;
use crate::arm::{Model, Object, ObjectId, Value};
use crate::mapping::Modules;
use crate::mapping::rules::{AttributeRule, Cast, Choice, Form, Link, Rule, Source, Step, Test};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

pub(super) fn map<'a>(model: &'a Model, units: &'a Units, modules: &'a Modules) -> Drafts<'a> {
    let mut rules = FxHashMap::<_, Vec<_>>::default();
    for rule in &modules.rules().rules {
        rules.entry(modules.dictionary().entry(rule.entity).name).or_default().push(rule);
    }
    let mut writer = Writer {
        model,
        units,
        modules,
        rules,
        drafts: Drafts::new(modules.mim()),
        variants: FxHashMap::default(),
        unfilled: VecDeque::new(),
        meetings: Vec::new(),
    };
    let embedded = writer.embedded();
    for (id, object) in model.iter() {
        if !modules.dictionary().is_dependent(object) && !embedded.contains(&id) {
            writer.shared(id);
            // Readings are written last, and refer to these.
            for unit in object.links("sg:readingUnit") {
                writer.shared(unit);
            }
            writer.fill_all();
        }
    }
    for (from, path, target) in std::mem::take(&mut writer.meetings) {
        writer.meet(from, path, target);
    }
    writer.drafts
}

pub(super) struct Writer<'a> {
    pub model: &'a Model,
    pub units: &'a Units,
    modules: &'a Modules,
    rules: FxHashMap<&'static str, Vec<&'a Rule>>,
    pub drafts: Drafts<'a>,
    /// Instances of a value that a path's last filter makes special, by the filter's address.
    variants: FxHashMap<(ObjectId, *const Step), DraftId>,
    unfilled: VecDeque<(ObjectId, DraftId)>,
    /// Paths joined by `&`. They lead through what their target refers to, so they come last.
    meetings: Vec<(DraftId, &'a [Step], DraftId)>,
}

impl<'a> Writer<'a> {
    /// The instance that stands for an object wherever nothing special is asked of it.
    pub fn shared(&mut self, object: ObjectId) -> DraftId {
        self.drafts.of_objects.get(&object).copied().unwrap_or_else(|| self.another(object))
    }

    fn another(&mut self, object: ObjectId) -> DraftId {
        let draft = self.drafts.add();
        self.embed(object, draft);
        draft
    }

    fn embed(&mut self, object: ObjectId, draft: DraftId) {
        self.drafts.of_objects.entry(object).or_insert(draft);
        self.unfilled.push_back((object, draft));
    }

    /// The objects that are written as part of another's instance.
    fn embedded(&self) -> FxHashSet<ObjectId> {
        let mut embedded = FxHashSet::default();
        for (entity, attribute) in self.modules.embedding_attributes() {
            embedded.extend(
                self.model.all(entity).iter().filter_map(|&it| self.model[it].link(attribute)),
            );
        }
        embedded
    }

    fn fill_all(&mut self) {
        let mut filled = FxHashSet::default();
        while let Some((object, draft)) = self.unfilled.pop_front() {
            if !filled.insert((object, draft)) {
                continue;
            }
            if self.model[object].is("Unit") {
                self.unit(object, draft);
            } else {
                self.fill(&self.model[object], draft);
            }
        }
    }

    fn fill(&mut self, object: &'a Object, draft: DraftId) {
        let suits = |rule: &&Rule| {
            rule.attributes.iter().all(|attribute| {
                object.values(attribute.name).all(|value| self.choice(attribute, value).is_some())
            })
        };
        let candidates = object.entities.iter().rev().filter_map(|entity| self.rules.get(entity));
        let rules: Vec<&Rule> =
            candidates.map(|rules| rules.iter().copied().find(suits).unwrap_or(rules[0])).collect();
        let mut done = Vec::new();
        for rule in &rules {
            let is_met =
                |form: &Form| form.tests.is_empty() && self.drafts.is_a(draft, form.entity);
            if !rule.forms.iter().any(is_met) {
                self.drafts.also(draft, rule.forms[0].entity);
            }
            for attribute in &rule.attributes {
                // A subtype's path overrides its supertype's.
                if attribute.write_only || !done.contains(&attribute.name) {
                    done.extend((!attribute.write_only).then_some(attribute.name));
                    object
                        .values(attribute.name)
                        .for_each(|it| self.attribute(draft, attribute, it));
                }
            }
        }
        for rule in rules {
            self.establish(draft, &rule.forms[0].tests);
        }
    }

    fn choice(&self, attribute: &'a AttributeRule, value: &Value) -> Option<&'a Choice> {
        attribute.choices.iter().find(|choice| match (&choice.source, choice.cast, value) {
            (Source::Constant(constant, _), ..) => constant == value,
            (_, Cast::Only(entity), Value::Object(target)) => {
                self.model[*target].is(self.modules.dictionary().entry(entity).name)
            }
            _ => true,
        })
    }

    fn attribute(&mut self, draft: DraftId, attribute: &'a AttributeRule, value: &Value) {
        match &self.choice(attribute, value).unwrap_or(&attribute.choices[0]).source {
            Source::Path(path) => self.walk(draft, &first_way(path), value),
            Source::Constant(_, tests) => self.establish(draft, tests),
            Source::Both(first, second) => {
                if let Value::Object(target) = value {
                    let target = self.shared(*target);
                    self.meetings.extend([first, second].map(|path| (draft, &path[..], target)));
                }
            }
            Source::Joined(..) => {}
        }
    }

    /// Makes `path` lead from `start` to `value`.
    fn walk(&mut self, start: DraftId, path: &[&'a Step], value: &Value) {
        let last = path.iter().rposition(|step| !matches!(step, Step::Filter(_)));
        let Some(last) = last else {
            let at = self.pass(start, path);
            return value.object().into_iter().for_each(|object| self.embed(object, at));
        };
        let (before, filters) = (&path[..last], &path[last + 1..]);
        if value.text() == Some("") && before.iter().any(|step| matches!(step, Step::Back(..))) {
            return;
        }
        let known = self.drafts.len();
        let at = self.pass(start, before);
        match (path[last], value) {
            (Step::Forward(link), Value::Object(object)) => {
                let target = self.target(*object, filters);
                self.drafts.put(at, link, Cell::Instance(target));
            }
            (Step::Forward(link), plain) => {
                if at.index() >= known {
                    // A filter on the way may have put the first of several allowed texts here.
                    self.drafts.clear(at, link.attribute);
                }
                self.drafts.put(at, link, Cell::Plain(plain.clone()));
            }
            (Step::Back(entity, attribute), Value::Object(object)) => {
                let link = Link::to(*attribute);
                let mut target = self.target(*object, filters);
                if self.drafts.is_taken(target, &link) {
                    target = self.another(*object);
                }
                self.drafts.also(target, *entity);
                self.drafts.put(target, &link, Cell::Instance(at));
            }
            (Step::TypeName(attribute), Value::Text(name)) => {
                self.drafts.name_type(at, *attribute, name)
            }
            _ => {}
        }
    }

    /// The instance for an object at the end of a path. A value that the path's filters would
    /// change gets an instance of its own.
    fn target(&mut self, object: ObjectId, filters: &[&'a Step]) -> DraftId {
        let is_value = self.modules.dictionary().is_dependent(&self.model[object]);
        let draft =
            match filters.first().filter(|_| is_value && filters.iter().any(|it| writes(it))) {
                None => self.shared(object),
                Some(&filter) => {
                    let key = (object, std::ptr::from_ref(filter));
                    let draft = self.variants.get(&key).copied().unwrap_or_else(|| {
                        let draft = self.drafts.add();
                        self.unfilled.push_back((object, draft));
                        draft
                    });
                    self.variants.insert(key, draft);
                    draft
                }
            };
        self.pass(draft, filters)
    }

    /// Goes along steps, creating the instances that are not there yet.
    fn pass(&mut self, start: DraftId, steps: &[&'a Step]) -> DraftId {
        steps.iter().fold(start, |at, step| match step {
            Step::Forward(link) => self.drafts.reach(at, link),
            Step::Back(entity, attribute) => self.drafts.add_referrer(*entity, *attribute, at),
            Step::Filter(tests) => {
                self.establish(at, tests);
                at
            }
            Step::TypeName(_) | Step::Either(_) => at,
        })
    }

    /// Makes those tests hold that prescribe an entity or a text. The others follow from the
    /// object's attributes.
    fn establish(&mut self, draft: DraftId, tests: &'a [Test]) {
        for test in tests {
            match test {
                Test::Entity(entity) => self.drafts.also(draft, *entity),
                Test::Equals(path, texts) => {
                    self.walk(draft, &first_way(path), &texts[0][..].into())
                }
                Test::Writes(test) => self.establish(draft, std::slice::from_ref(test)),
                _ => {}
            }
        }
    }

    /// Makes a path that ends in a step back lead to a finished instance.
    fn meet(&mut self, from: DraftId, path: &'a [Step], target: DraftId) {
        if let [before @ .., Step::Forward(link), Step::Back(_, attribute)] = &first_way(path)[..]
            && let Some(middle) = self.drafts.instance(target, *attribute)
        {
            let at = self.pass(from, before);
            self.drafts.put(at, link, Cell::Instance(middle));
        }
    }
}

/// The path with the first of every choice in it.
fn first_way(path: &[Step]) -> Vec<&Step> {
    let steps = path.iter().flat_map(|step| match step {
        Step::Either(paths) => first_way(&paths[0]),
        step => vec![step],
    });
    steps.collect()
}

fn writes(step: &Step) -> bool {
    let prescribes =
        |test: &Test| matches!(test, Test::Entity(_) | Test::Equals(..) | Test::Writes(_));
    matches!(step, Step::Filter(tests) if tests.iter().any(prescribes))
}
