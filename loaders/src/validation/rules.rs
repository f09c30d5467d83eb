//! The rules of the user's schema, on one file.

use super::instances;
use crate::part21::Diagnostic;
use crate::population::Population;
use serde::Serialize;
use stepgraph_ontology::evaluate;
use stepgraph_ontology::express::Rules;

/// Why no rule can be evaluated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RulesError {
    /// No schema was given.
    #[error(
        "the built-in schemas have no rules; give the protocol's long form with `schema`. ISO \
         publishes those of STEP at https://standards.iso.org/iso/10303/smrl/, and buildingSMART \
         those of IFC at https://standards.buildingsmart.org/IFC/"
    )]
    NoSchema,
    /// The system refused the thread, with its large stack, that rules are evaluated on.
    #[error("cannot start a thread to evaluate rules on: {0}")]
    NoThread(std::io::Error),
}

/// The kinds of rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RuleKind {
    /// A WHERE rule of an entity or a type.
    Where,
    /// A RULE on all instances of some entities.
    Global,
    /// Attributes whose values no two instances may share.
    Unique,
    /// How many instances may refer to one.
    Inverse,
}

/// A rule that is broken, or that could not be evaluated.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RuleFinding {
    /// The declaration and the label, as in `product.wr1`. A rule with no label has its position.
    pub rule: String,
    /// What kind of rule it is.
    pub kind: RuleKind,
    /// How often the rule could not be evaluated. It is 1 for a breach.
    pub count: usize,
    /// The instance, which a global rule may lack, and the rule's text or the obstacle.
    #[serde(flatten)]
    pub diagnostic: Diagnostic,
}

/// What came of a schema's rules on one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RuleFindings {
    /// The first 10,000 breaches, in the order of the file.
    pub broken: Vec<RuleFinding>,
    /// How many more there are.
    pub unlisted: usize,
    /// The rules that had no result, each at the first instance where it had none.
    pub unevaluated: Vec<RuleFinding>,
    /// How often a rule was TRUE.
    pub held: usize,
    /// How often one was UNKNOWN, as on an unset optional attribute. EXPRESS counts that as no breach.
    pub unknown: usize,
}

pub(super) fn check(population: &Population<'_>, rules: &Rules) -> RuleFindings {
    let (instances, foreign) = instances::of(population, rules);
    let mut report = evaluate::check(rules, instances);
    if let Some(&first) = foreign.first() {
        report.unevaluated.push(evaluate::Finding {
            rule: format!("{}.*", population.combination(first).name()),
            kind: evaluate::RuleKind::Where,
            instance: Some(first),
            message: "the schema has no rules for the instances of entities that it lacks".into(),
            count: foreign.len(),
        });
    }
    let place = |findings: Vec<evaluate::Finding>| {
        let mut placed: Vec<_> = findings.into_iter().map(|it| placed(population, it)).collect();
        placed.sort_by_key(|finding| (finding.diagnostic.line, finding.diagnostic.instance));
        placed
    };
    RuleFindings {
        broken: place(report.broken),
        unlisted: report.unlisted,
        unevaluated: place(report.unevaluated),
        held: report.held,
        unknown: report.unknown,
    }
}

fn placed(population: &Population<'_>, finding: evaluate::Finding) -> RuleFinding {
    let evaluate::Finding { rule, kind, instance, message, count } = finding;
    let kind = match kind {
        evaluate::RuleKind::Where => RuleKind::Where,
        evaluate::RuleKind::Global => RuleKind::Global,
        evaluate::RuleKind::Unique => RuleKind::Unique,
        evaluate::RuleKind::Inverse => RuleKind::Inverse,
    };
    let diagnostic = match instance {
        Some(index) => population.instance(index).warning(message),
        None => Diagnostic::warning(population.exchange().name(), message),
    };
    RuleFinding { rule, kind, count, diagnostic }
}
