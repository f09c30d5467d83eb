//! The WHERE rules of defined types, on the values of attributes.

use super::machine::{Machine, Outcome, compiled};
use super::type_names::lineage;
use super::value::Value;
use crate::express::Rules;
use crate::express::program::{Declared, Logic, Node, Rule};
use crate::schema::{Named, Shape, Type, TypeId};
use rustc_hash::FxHashSet;

/// A rule, and what came of it for one value.
pub(super) type Trial<'a> = (&'a Rule<Node>, Outcome<Logic>);

/// For each defined type, whether it has rules or can hold a value of a type that has.
pub(super) struct Domains(Vec<bool>);

impl Domains {
    pub fn new(rules: &Rules) -> Self {
        let mut domains = Self(rules.types.iter().map(|ty| !ty.wheres.is_empty()).collect());
        // Selects can hold each other in a circle, so this spreads until nothing changes.
        loop {
            let is_new = |&at: &usize| {
                let ty = &rules.types[at];
                // A select takes the specializations of its members too, which may have rules.
                let may_lead = |choice: &Named| match *choice {
                    Named::Type(id) => domains.0[id.index()] || !is_select(rules, id),
                    Named::Entity(_) => false,
                };
                !domains.0[at]
                    && (domains.has_rules(&ty.underlying) || ty.choices.iter().any(may_lead))
            };
            let found: Vec<usize> = (0..rules.types.len()).filter(is_new).collect();
            if found.is_empty() {
                return domains;
            }
            found.into_iter().for_each(|at| domains.0[at] = true);
        }
    }

    pub fn has_rules(&self, declared: &Declared) -> bool {
        match declared {
            Declared::Defined(id) => self.0[id.index()],
            Declared::Aggregate(aggregate) => self.has_rules(&aggregate.element),
            _ => false,
        }
    }

    /// Evaluates the rules of a type, and of all types within it, on a value.
    pub fn try_value<'a>(
        &self,
        machine: &mut Machine<'a>,
        declared: &Declared,
        value: &Value,
        trials: &mut Vec<Trial<'a>>,
    ) {
        match declared {
            _ if !value.exists() || !self.has_rules(declared) => {}
            Declared::Aggregate(aggregate) => {
                for member in value.members() {
                    self.try_value(machine, &aggregate.element, member, trials);
                }
            }
            Declared::Defined(id) if is_select(machine.rules, *id) => {
                self.try_select(machine, *id, value, &mut FxHashSet::default(), trials);
                if let Some(own) = value.tag().filter(|&own| !is_select(machine.rules, own)) {
                    self.try_value(machine, &Declared::Defined(own), value, trials);
                }
            }
            Declared::Defined(id) => {
                let ty = &machine.rules.types[id.index()];
                trials.extend(ty.wheres.iter().map(|rule| (rule, machine.try_rule(rule, value))));
                self.try_value(machine, &ty.underlying, value, trials);
            }
            _ => {}
        }
    }

    /// The rules of a select, and of the selects within it that the value is taken by. Where
    /// several take it, it need only keep the rules of one.
    fn try_select<'a>(
        &self,
        machine: &mut Machine<'a>,
        id: TypeId,
        value: &Value,
        seen: &mut FxHashSet<TypeId>,
        trials: &mut Vec<Trial<'a>>,
    ) {
        const MAX_SELECTS: usize = 1000;
        if !self.0[id.index()] || seen.len() > MAX_SELECTS || !seen.insert(id) {
            return;
        }
        let rules = machine.rules;
        let ty = &rules.types[id.index()];
        trials.extend(ty.wheres.iter().map(|rule| (rule, machine.try_rule(rule, value))));
        if let Declared::Defined(underlying) = ty.underlying {
            return self.try_select(machine, underlying, value, seen, trials);
        }
        let mut first_failure = None;
        for &choice in ty.choices.iter() {
            let mut found = Vec::new();
            match choice {
                _ if !takes(machine, choice, value) => continue,
                Named::Type(inner) if is_select(rules, inner) => {
                    self.try_select(machine, inner, value, seen, &mut found)
                }
                _ => {}
            }
            if found.iter().all(|(_, outcome)| matches!(outcome, Ok(Logic::True | Logic::Unknown)))
            {
                return trials.append(&mut found);
            }
            first_failure.get_or_insert(found);
        }
        trials.extend(first_failure.into_iter().flatten());
    }
}

fn is_select(rules: &Rules, id: TypeId) -> bool {
    matches!(rules.schema.shape(&Type::Defined(id)), Shape::Select(_))
}

fn takes(machine: &Machine<'_>, choice: Named, value: &Value) -> bool {
    let layout = machine.layout_of(value).ok().flatten();
    let (mut entities, mut types) =
        (layout.iter().flat_map(|it| &it.entities), lineage(machine.rules, value.tag()));
    match choice {
        Named::Entity(id) => entities.any(|&own| own == id),
        Named::Type(id) => match machine.rules.schema.shape(&Type::Defined(id)) {
            Shape::Select(select) => {
                entities.any(|own| select.entities.binary_search(own).is_ok())
                    || types.any(|own| select.types.binary_search(&own).is_ok())
            }
            _ => types.any(|own| own == id),
        },
    }
}

impl<'a> Machine<'a> {
    /// Evaluates a WHERE rule with a value as SELF.
    pub fn try_rule(&mut self, rule: &'a Rule<Node>, this: &Value) -> Outcome<Logic> {
        let node = compiled(&rule.code)?;
        self.limited(&rule.name, this.clone(), |it| it.test(node))
    }
}
