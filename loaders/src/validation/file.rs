//! Every check, on one file.

use super::rules::{self, RuleFindings, RulesError};
use super::{Check, Findings, Rigour};
use crate::arm::{Layer, Settings};
use crate::mapping;
use crate::part21::Diagnostic;
use crate::population::Population;
use crate::source::{self, Options, Setup};
use std::panic::resume_unwind;
use std::thread;
use stepgraph_ontology::evaluate::STACK_BYTES;
use stepgraph_ontology::express::Rules;
use stepgraph_ontology::iri::DEFAULT_BASE;

/// What validating a file found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// How many instances could be read.
    pub instances: usize,
    /// In the order of the file.
    pub findings: Findings,
    /// What came of the schema's rules, if they were evaluated.
    pub rules: Option<RuleFindings>,
}

impl Verdict {
    /// Whether nothing was found, and every rule that was asked for could be evaluated.
    pub fn is_valid(&self) -> bool {
        let hold = |rules: &RuleFindings| rules.broken.is_empty() && rules.unevaluated.is_empty();
        self.findings.is_empty() && self.rules.as_ref().is_none_or(hold)
    }
}

/// Checks a Part 21 file's syntax, its structure and the modules' own sense. It reads on past a
/// broken instance, so as to list all that is wrong.
///
/// ```
/// use stepgraph_loaders::source::{Options, Setup};
/// use stepgraph_loaders::validation::{Check, validate};
/// let file = b"ISO-10303-21; HEADER; FILE_SCHEMA(('AUTOMOTIVE_DESIGN')); ENDSEC;
///     DATA; #1=ORGANIZATION('acme',$,$); ENDSEC; END-ISO-10303-21;";
/// let verdict = validate("acme.stp", file, &Options::default(), &Setup::compile(&[])?);
/// assert!(verdict.findings.listed.iter().any(|finding| finding.check == Check::MissingValue));
/// # Ok::<(), stepgraph_loaders::source::Refusal>(())
/// ```
pub fn validate(name: &str, bytes: &[u8], options: &Options, setup: &Setup) -> Verdict {
    check_file(name, bytes, options, setup, None)
}

/// [`validate`], and the WHERE, global and UNIQUE rules and INVERSE bounds of the user's schema.
/// Fails if the setup has no such schema: the built-in ones have no rules.
///
/// ```
/// use stepgraph_loaders::source::{Options, Setup};
/// use stepgraph_loaders::validation::validate_with_rules;
/// let schema = b"SCHEMA shop; ENTITY bolt; size : REAL; WHERE wr1 : size > 0; END_ENTITY; END_SCHEMA;";
/// let setup = Setup::compile(&[("schema/shop.exp", schema)])?;
/// let file = b"ISO-10303-21; HEADER; FILE_SCHEMA(('SHOP')); ENDSEC;
///     DATA; #1=BOLT(-6.); ENDSEC; END-ISO-10303-21;";
/// let verdict = validate_with_rules("shop.stp", file, &Options::default(), &setup)?;
/// assert_eq!(verdict.rules.unwrap().broken[0].rule, "bolt.wr1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn validate_with_rules(
    name: &str,
    bytes: &[u8],
    options: &Options,
    setup: &Setup,
) -> Result<Verdict, RulesError> {
    let rules = setup.rules().ok_or(RulesError::NoSchema)?;
    thread::scope(|scope| {
        let check = || check_file(name, bytes, options, setup, Some(rules));
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, check);
        Ok(worker.map_err(RulesError::NoThread)?.join().unwrap_or_else(|it| resume_unwind(it)))
    })
}

fn check_file(
    name: &str,
    bytes: &[u8],
    options: &Options,
    setup: &Setup,
    rules: Option<&Rules>,
) -> Verdict {
    let mut verdict = Verdict::default();
    let options = Options { skip_invalid: true, ..options.clone() };
    match source::read(name, bytes, &options) {
        Ok(exchange) => {
            verdict.instances = exchange.len();
            let population = Population::new(&exchange, setup.schemas(options.level));
            check_population(&population, setup, &mut verdict.findings);
            verdict.rules = rules.map(|rules| rules::check(&population, rules));
        }
        Err(refusal) => {
            let cause = refusal.diagnostics.into_iter().next();
            let cause = || cause.unwrap_or_else(|| Diagnostic::error(name, refusal.message));
            verdict.findings.add(Check::Syntax, cause);
        }
    }
    verdict.findings.listed.sort_by_key(|finding| finding.diagnostic.line);
    verdict
}

fn check_population(population: &Population<'_>, setup: &Setup, findings: &mut Findings) {
    let exchange = population.exchange();
    for diagnostic in exchange.skipped().iter().chain(exchange.warnings()) {
        findings.add(Check::Syntax, || diagnostic.clone());
    }
    findings.unlisted += exchange.unlisted_warnings();
    super::check(population, Rigour::Validate, findings);
    let source = exchange.name().to_owned();
    let settings = Settings { base: DEFAULT_BASE.into(), source, ..Settings::default() };
    let layer = Layer::new(mapping::read(population, setup.modules()), setup.modules(), &settings);
    for note in layer.faults() {
        findings.add(Check::Sense, || source::place(note, exchange.name(), Some(exchange)));
    }
}
