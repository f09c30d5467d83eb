//! A population as the rules see it: plain values, and references that can be followed backwards.

use crate::arm::Value;
use crate::part21;
use crate::population::{Combination, Level, Population};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::RefCell;
use stepgraph_ontology::builtin;
use stepgraph_ontology::schema::{AttributeId, EntityId};

/// What a path can reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Datum<'a> {
    Instance(u32),
    Text(&'a str),
    Enumeration(&'a str),
    Real(f64),
    Integer(i64),
}

pub(super) type Data<'a> = SmallVec<[Datum<'a>; 2]>;

impl<'a> Datum<'a> {
    pub fn instance(self) -> Option<u32> {
        if let Self::Instance(instance) = self { Some(instance) } else { None }
    }

    pub fn text(self) -> Option<&'a str> {
        if let Self::Text(text) | Self::Enumeration(text) = self { Some(text) } else { None }
    }

    pub fn plain(self) -> Option<Value> {
        match self {
            Self::Instance(_) | Self::Enumeration("U") => None,
            Self::Enumeration("T" | "TRUE") => Some(true.into()),
            Self::Enumeration("F" | "FALSE") => Some(false.into()),
            Self::Enumeration(item) => Some(item.to_ascii_lowercase().into()),
            Self::Text(text) => Some(text.into()),
            Self::Real(number) => Some(number.into()),
            Self::Integer(number) => Some(number.into()),
        }
    }
}

pub(super) struct Instances<'a> {
    population: &'a Population<'a>,
    /// Sorted pairs of target and referrer, for each attribute that has been followed backwards.
    reversed: RefCell<FxHashMap<AttributeId, Vec<(u32, u32)>>>,
}

impl<'a> Instances<'a> {
    pub fn new(population: &'a Population<'a>) -> Self {
        Self { population, reversed: RefCell::default() }
    }

    pub fn at_level(&self, level: Level) -> impl Iterator<Item = u32> {
        self.of_kinds(move |kind| kind.level == level)
    }

    /// The MIM instances of an entity, in the order of the file.
    pub fn of_entity(&self, entity: EntityId) -> impl Iterator<Item = u32> {
        self.of_kinds(move |kind| kind.level == Level::Mim && kind.entities.contains(&entity))
    }

    fn of_kinds(&self, wanted: impl Fn(&Combination) -> bool) -> impl Iterator<Item = u32> {
        let kinds = self.population.combinations();
        let wanted: Vec<bool> = kinds.iter().map(wanted).collect();
        let first =
            kinds.iter().zip(&wanted).find(|(_, wanted)| **wanted).map(|(kind, _)| kind.first);
        let all = first.unwrap_or(self.population.len()) as u32..self.population.len() as u32;
        all.filter(move |&instance| wanted[self.kind(instance)])
    }

    /// The same for all instances of the same entities.
    pub fn kind(&self, instance: u32) -> usize {
        self.population.combination_id(instance as usize)
    }

    pub fn entities(&self, instance: u32) -> &'a [EntityId] {
        &self.population.combination(instance as usize).entities
    }

    pub fn number(&self, instance: u32) -> u64 {
        self.population.instance(instance as usize).number()
    }

    pub fn is_a(&self, instance: u32, entity: EntityId) -> bool {
        self.population.is_a(instance as usize, entity)
    }

    /// Adds an attribute's value, or each of its members, if it is written with that type name.
    pub fn values(&self, of: u32, attribute: AttributeId, typed: Option<&str>, to: &mut Data<'a>) {
        if typed.is_some() && typed != self.type_name(of, attribute) {
            return;
        }
        let level = |index| self.population.combination(index).level;
        let members = self
            .population
            .value(of as usize, attribute)
            .into_iter()
            .flat_map(part21::Value::members);
        to.extend(members.filter_map(|member| match member.untyped() {
            part21::Value::Text(text) => Some(Datum::Text(text)),
            part21::Value::Enumeration(item) => Some(Datum::Enumeration(item)),
            part21::Value::Real(number) => Some(Datum::Real(number)),
            part21::Value::Integer(number) => Some(Datum::Integer(number)),
            other => {
                let target = self.population.target(other)?;
                (level(target) == level(of as usize)).then_some(Datum::Instance(target as u32))
            }
        }));
    }

    pub fn type_name(&self, of: u32, attribute: AttributeId) -> Option<&'a str> {
        match self.population.value(of as usize, attribute)? {
            part21::Value::Typed(typed) => {
                Some(builtin::long_name(typed.name()).unwrap_or(typed.name()))
            }
            _ => None,
        }
    }

    /// The instances whose attribute refers to `target`, in the order of the file.
    pub fn referrers(&self, target: u32, attribute: AttributeId) -> impl Iterator<Item = u32> {
        let mut reversed = self.reversed.borrow_mut();
        let pairs = reversed.entry(attribute).or_insert_with(|| self.reverse(attribute));
        let first = pairs.partition_point(|pair| pair.0 < target);
        let found = pairs[first..].iter().take_while(|pair| pair.0 == target).map(|pair| pair.1);
        found.collect::<SmallVec<[u32; 4]>>().into_iter()
    }

    fn reverse(&self, attribute: AttributeId) -> Vec<(u32, u32)> {
        let mut pairs = Vec::new();
        let mut targets = Data::new();
        for referrer in self.of_entity(attribute.entity) {
            self.values(referrer, attribute, None, &mut targets);
            pairs.extend(targets.drain(..).filter_map(Datum::instance).map(|it| (it, referrer)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }
}
