//! Puts each rule of a schema to the instances that it is for.

use super::domain::Domains;
use super::instances::Instances;
use super::layout::{Layout, Slot};
use super::machine::{Machine, Outcome, compiled};
use super::report::{Check, Report, RuleKind};
use super::value::{Aggregate, Value};
use crate::express::Rules;
use crate::express::program::{
    Attribute, Builtin, Compiled, Inverse, Logic, Node, Operator, Rule, Source,
};
use crate::schema::EntityId;

/// Evaluates all rules. It needs a stack of [`STACK_BYTES`](super::STACK_BYTES).
pub fn check(rules: &Rules, instances: Instances) -> Report {
    let domains = Domains::new(rules);
    let plans: Vec<_> = instances.layouts.iter().map(|it| Plan::new(rules, it, &domains)).collect();
    let mut checker =
        Checker { machine: Machine::new(rules, instances), domains, report: Report::default() };
    for (name, id) in &rules.globals {
        checker.global(name, *id);
    }
    for entity in rules.schema.entities() {
        for rule in &rules.entities[entity.id.index()].unique {
            checker.unique(entity.id, rule);
        }
    }
    for index in 0..checker.machine.instances.rows.len() {
        if let Some(kind) = checker.machine.instances.rows[index].kind {
            checker.instance(index, &plans[kind]);
        }
    }
    checker.report
}

/// What is checked on each instance of one layout.
#[derive(Default)]
struct Plan<'a> {
    wheres: Vec<&'a Rule<Node>>,
    /// The explicit attributes whose types have rules.
    typed: Vec<(&'a Attribute, Slot)>,
    inverses: Vec<(&'a Attribute, &'a Compiled<Inverse>)>,
}

impl<'a> Plan<'a> {
    fn new(rules: &'a Rules, layout: &Layout, domains: &Domains) -> Self {
        let mut plan = Self::default();
        for &entity in &layout.entities {
            plan.wheres.extend(&rules.entities[entity.index()].wheres);
            for attribute in rules.own_attributes(entity) {
                let Some(slot) = layout.slot(attribute.origin) else { continue };
                match (&attribute.source, &rules.attributes[slot.attribute].source) {
                    (Source::Inverse(Ok(Inverse { min: 0, max: None, .. })), _) => {}
                    (Source::Inverse(inverse), _) => plan.inverses.push((attribute, inverse)),
                    (_, Source::Explicit) if domains.has_rules(&attribute.declared) => {
                        plan.typed.push((attribute, slot))
                    }
                    _ => {}
                }
            }
        }
        plan
    }
}

struct Checker<'a> {
    machine: Machine<'a>,
    domains: Domains,
    report: Report,
}

impl<'a> Checker<'a> {
    fn instance(&mut self, index: usize, plan: &Plan<'a>) {
        let (this, instance) = (Value::Instance(index), Some(index));
        for &rule in &plan.wheres {
            let check = Check { rule: &rule.name, kind: RuleKind::Where, instance };
            self.report.add(check, self.machine.try_rule(rule, &this), || rule.text.clone());
        }
        for &(attribute, slot) in &plan.typed {
            self.typed(index, attribute, slot);
        }
        for &(attribute, inverse) in &plan.inverses {
            let check = Check { rule: &attribute.title, kind: RuleKind::Inverse, instance };
            if let Err(stop) = compiled(inverse).and_then(|it| self.inverse(check, &this, it)) {
                self.report.add_unevaluated(check, &stop);
            }
        }
    }

    fn typed(&mut self, index: usize, attribute: &'a Attribute, slot: Slot) {
        let check = Check { rule: &attribute.title, kind: RuleKind::Where, instance: Some(index) };
        let this = Value::Instance(index);
        let mut trials = Vec::new();
        match self.machine.limited(check.rule, this.clone(), |it| it.attribute(this, slot)) {
            Ok(value) => {
                self.domains.try_value(&mut self.machine, &attribute.declared, &value, &mut trials)
            }
            Err(stop) => self.report.add_unevaluated(check, &stop),
        }
        for (rule, outcome) in trials {
            // The members of an aggregate, or two declarations of it, would repeat one finding.
            let ours =
                self.report.broken.iter().rev().take_while(|it| it.instance == check.instance);
            let breach = || {
                format!(
                    "{} (SELF is {})",
                    rule.text, self.machine.rules.attributes[slot.attribute].title
                )
            };
            if !(matches!(outcome, Ok(Logic::False))
                && ours.clone().any(|it| it.rule == rule.name && it.message == breach()))
            {
                self.report.add(Check { rule: &rule.name, ..check }, outcome, breach);
            }
        }
    }

    fn inverse(&mut self, check: Check<'a>, this: &Value, inverse: &Inverse) -> Outcome<()> {
        let users =
            self.machine.limited(check.rule, this.clone(), |it| it.inverse_users(this, inverse))?;
        let (count, rules) = (users.members().len() as u64, self.machine.rules);
        let holds = count >= inverse.min && inverse.max.is_none_or(|max| count <= max);
        self.report.add(check, Ok(holds.into()), || {
            let allowed = match (inverse.min, inverse.max) {
                (min, None) => format!("at least {min}"),
                (min, Some(max)) if min == max => format!("exactly {min}"),
                (0, Some(max)) => format!("at most {max}"),
                (min, Some(max)) => format!("from {min} to {max}"),
            };
            let user = &rules.schema.entity(inverse.role.entity).name;
            let attribute = rules.attributes[inverse.role.origin].title.rsplit('.').next();
            format!(
                "{allowed} {user} must refer to it by {}, found {count}",
                attribute.unwrap_or_default()
            )
        });
        Ok(())
    }

    fn unique(&mut self, entity: EntityId, rule: &'a Rule<Vec<Node>>) {
        let (mut keys, mut owners) = (Aggregate::new(None, Vec::new()), Vec::new());
        for this in self.machine.extent(entity).members() {
            let &Value::Instance(index) = this else { continue };
            let mut earlier = 0;
            let outcome = self.machine.limited(&rule.name, this.clone(), |it| {
                let values = it.eval_all(compiled(&rule.code)?)?;
                if !values.iter().all(Value::exists) {
                    return Ok(Logic::Unknown);
                }
                let key = Value::list(values);
                if let Some(at) = it.find(&keys, &key)? {
                    earlier = it.number(owners[at]);
                    return Ok(Logic::False);
                }
                keys.push(key);
                owners.push(index);
                Ok(Logic::True)
            });
            let check = Check { rule: &rule.name, kind: RuleKind::Unique, instance: Some(index) };
            self.report.add(check, outcome, || format!("#{earlier} has the same {}", rule.text));
        }
    }

    fn global(&mut self, name: &'a str, id: usize) {
        let check = Check { rule: name, kind: RuleKind::Global, instance: None };
        let algorithm = match compiled(&self.machine.rules.algorithms[id]) {
            Ok(algorithm) => algorithm,
            Err(stop) => return self.report.add_unevaluated(check, &stop),
        };
        let body =
            self.machine.limited(name, Value::Indeterminate, |it| it.run_algorithm(id, algorithm));
        for rule in &algorithm.wheres {
            let mut culprits = Value::Indeterminate;
            let outcome = self.machine.limited(&rule.name, Value::Indeterminate, |it| {
                let node = body.clone().and(compiled(&rule.code))?;
                let Some(query) = must_be_empty(node) else { return it.test(node) };
                culprits = it.eval(query)?;
                Ok(if culprits.exists() {
                    culprits.members().is_empty().into()
                } else {
                    Logic::Unknown
                })
            });
            let named = culprits.members().iter().filter_map(|member| match member {
                Value::Instance(index) => Some(Some(*index)),
                _ => None,
            });
            let instances: Vec<_> = named.collect();
            for &instance in if instances.is_empty() { &[None][..] } else { &instances } {
                let check = Check { rule: &rule.name, instance, ..check };
                self.report.add(check, outcome.clone(), || rule.text.clone());
            }
        }
        self.machine.frames[id].clear();
    }
}

/// The query of `SIZEOF(QUERY(...)) = 0` or `QUERY(...) = []`. Most global rules have this form,
/// and the query's members are the instances that break them.
fn must_be_empty(rule: &Node) -> Option<&Node> {
    let Node::Chain(first, rest) = rule else { return None };
    let query = match (&**first, &rest[..]) {
        (Node::Builtin(Builtin::SizeOf, operands), [(Operator::Equal, Node::Integer(0))]) => {
            operands.first()?
        }
        (query, [(Operator::Equal, Node::Aggregate(members))]) if members.is_empty() => query,
        _ => return None,
    };
    matches!(query, Node::Query(nodes) if matches!(nodes[0], Node::Extent(_))).then_some(query)
}
