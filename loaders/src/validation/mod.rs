//! Whether instances keep to their schema: to its structure and, if asked for, to its rules.

mod entities;
mod file;
mod finding;
mod instances;
mod kinds;
mod rules;
mod values;

pub use file::{Verdict, validate, validate_with_rules};
pub use finding::{Check, Finding, Findings};
pub use rules::{RuleFinding, RuleFindings, RuleKind, RulesError};

use crate::part21::Instance;
use crate::population::{Fit, Population};
use kinds::Kinds;
use values::{Site, Values};

/// How much is asked of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rigour {
    /// Names that no schema knows are taken on trust.
    Load,
    /// They are findings too, as are repeats in a set.
    Validate,
}

/// The breaches of the schema that every load warns of.
///
/// ```
/// use stepgraph_loaders::part21::{Exchange, ReadOptions};
/// use stepgraph_loaders::population::{Population, Schemas};
/// use stepgraph_loaders::validation::{Check, structure};
/// use stepgraph_ontology::builtin;
/// let file = b"ISO-10303-21; HEADER; FILE_SCHEMA(('AUTOMOTIVE_DESIGN')); ENDSEC;
///     DATA; #1=PRODUCT_DEFINITION_FORMATION('A',$,#9); ENDSEC; END-ISO-10303-21;";
/// let exchange = Exchange::read("pump.stp", file, &ReadOptions::default())?;
/// let population = Population::new(&exchange, Schemas::new(builtin::arm(), builtin::mim()));
/// assert_eq!(structure(&population).listed[0].check, Check::DanglingReference);
/// # Ok::<(), stepgraph_loaders::part21::Diagnostic>(())
/// ```
#[doc(hidden)]
pub fn structure(population: &Population<'_>) -> Findings {
    let mut findings = Findings::default();
    check(population, Rigour::Load, &mut findings);
    findings
}

fn check(population: &Population<'_>, rigour: Rigour, findings: &mut Findings) {
    if rigour == Rigour::Validate {
        entities::unknown(population, findings);
    }
    let kinds = Kinds::new(population);
    let combinations = population.combinations().iter();
    let breaches: Vec<_> = combinations.map(|one| entities::breaches(population, one)).collect();
    let mut values = Values { population, kinds: &kinds, rigour, findings };
    for instance in population.exchange().instances() {
        for (check, message) in &breaches[population.combination_id(instance.index())] {
            values.findings.add(*check, || instance.warning(message));
        }
        check_values(&mut values, instance);
    }
}

fn check_values(values: &mut Values<'_>, instance: Instance<'_>) {
    let population = values.population;
    for (part, record) in population.parts(instance.index()) {
        let mut written = record.parameters().iter().enumerate();
        if let Some((schema, _)) = part.declared.filter(|_| part.fit != Fit::Wrong) {
            for (parameter, (_, value)) in part.parameters.iter().zip(&mut written) {
                values.parameter(&Site { instance, schema, parameter }, value);
            }
        }
        for (position, value) in written {
            value.for_each_reference(|number| {
                let place = || format!("parameter {} of {}", position + 1, part.name);
                values.target(instance, number, place);
            });
        }
    }
}
