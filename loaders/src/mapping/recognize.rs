//! Follows the rules' paths through MIM instances, and decides what an instance stands for.

use super::instances::{Data, Datum, Instances};
use super::rules::{Form, Rule, Step, Test};
use super::tree::Tree;
use crate::arm::says;
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use std::cell::{Cell, RefCell};
use stepgraph_ontology::schema::EntityId;

/// Only a rule that asks about its own entity can go this deep, and then the data decides how far.
const MAX_DEPTH: usize = 64;

pub(super) struct Recognizer<'a> {
    pub instances: &'a Instances<'a>,
    tree: &'a Tree,
    /// Answers to `is`, which many instances ask of the same few products and contexts.
    known: RefCell<FxHashMap<(u32, EntityId), bool>>,
    depth: Cell<usize>,
}

impl<'a> Recognizer<'a> {
    pub fn new(instances: &'a Instances<'a>, tree: &'a Tree) -> Self {
        Self { instances, tree, known: RefCell::default(), depth: Cell::new(0) }
    }

    pub fn follow(&self, start: Datum<'a>, path: &[Step]) -> Data<'a> {
        let mut reached: Data = smallvec![start];
        for step in path {
            let mut next = Data::new();
            for datum in reached {
                self.step(datum, step, &mut next);
            }
            reached = next;
        }
        reached
    }

    fn step(&self, from: Datum<'a>, step: &Step, reached: &mut Data<'a>) {
        match (step, from.instance()) {
            (Step::Forward(link), Some(at)) => {
                self.instances.values(at, link.attribute, link.typed.as_deref(), reached);
            }
            (Step::TypeName(attribute), Some(at)) => {
                reached.extend(self.instances.type_name(at, *attribute).map(Datum::Text));
            }
            (Step::Back(entity, attribute), Some(at)) => {
                let referrers = self.instances.referrers(at, *attribute);
                let of_entity = referrers.filter(|&it| self.instances.is_a(it, *entity));
                reached.extend(of_entity.map(Datum::Instance));
            }
            (Step::Filter(tests), Some(at)) if self.passes_all(at, tests) => reached.push(from),
            (Step::Either(paths), _) => {
                reached
                    .extend(first_with_content(paths.iter().map(|path| self.follow(from, path))));
            }
            _ => {}
        }
    }

    pub fn passes_all(&self, instance: u32, tests: &[Test]) -> bool {
        tests.iter().all(|test| self.passes(instance, test))
    }

    fn passes(&self, instance: u32, test: &Test) -> bool {
        let reached = |path| self.follow(Datum::Instance(instance), path).into_iter();
        match test {
            Test::Entity(entity) => self.instances.is_a(instance, *entity),
            Test::Reaches(path) => reached(path).next().is_some(),
            Test::Equals(path, texts) => reached(path)
                .filter_map(Datum::text)
                .any(|found| texts.iter().any(|text| says(found, text))),
            Test::Is(path, entity) => {
                reached(path).filter_map(Datum::instance).any(|it| self.stands_for(it, *entity))
            }
            Test::Not(test) => !self.passes(instance, test),
            Test::Any(tests) => tests.iter().any(|test| self.passes(instance, test)),
            Test::Reads(test) => self.passes(instance, test),
            Test::Writes(_) => true,
        }
    }

    pub fn fits(&self, instance: u32, forms: &[Form]) -> bool {
        forms.iter().any(|form| {
            self.instances.is_a(instance, form.entity) && self.passes_all(instance, &form.tests)
        })
    }

    /// The first of an ARM entity's own rules that the instance fits.
    pub fn fitting_rule(&self, instance: u32, entity: EntityId) -> Option<&'a Rule> {
        self.tree.rules(entity).iter().find(|rule| self.fits(instance, &rule.forms))
    }

    /// Whether the instance fits the rules of an ARM entity and those of its supertypes.
    pub fn stands_for(&self, instance: u32, entity: EntityId) -> bool {
        if let Some(&known) = self.known.borrow().get(&(instance, entity)) {
            return known;
        }
        if self.depth.get() == MAX_DEPTH {
            return false;
        }
        // Asking again on the way to the answer gets a no, which ends any cycle.
        self.known.borrow_mut().insert((instance, entity), false);
        self.depth.set(self.depth.get() + 1);
        let answer = if self.tree.rules(entity).is_empty() {
            self.tree.subtypes(entity).iter().any(|&subtype| self.stands_for(instance, subtype))
        } else {
            self.fitting_rule(instance, entity).is_some()
                && self.tree.parent(entity).is_none_or(|parent| self.stands_for(instance, parent))
        };
        self.depth.set(self.depth.get() - 1);
        self.known.borrow_mut().insert((instance, entity), answer);
        answer
    }
}

/// The first result with more than blank text, else the first with anything.
fn first_with_content<'a>(results: impl Iterator<Item = Data<'a>>) -> Data<'a> {
    let mut fallback = Data::new();
    for data in results {
        if data.iter().any(|datum| datum.text().is_none_or(|text| !text.trim().is_empty())) {
            return data;
        }
        if fallback.is_empty() {
            fallback = data;
        }
    }
    fallback
}
