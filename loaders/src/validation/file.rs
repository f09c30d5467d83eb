//! Every check, on one file.

use super::{Check, Findings, Rigour};
use crate::arm::{Layer, Settings};
use crate::mapping;
use crate::part21::{Diagnostic, Exchange};
use crate::population::Population;
use crate::source::{self, Options, Setup};
use stepgraph_ontology::iri::DEFAULT_BASE;

/// What validating a file found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// How many instances could be read.
    pub instances: usize,
    /// In the order of the file.
    pub findings: Findings,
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
    let mut verdict = Verdict::default();
    let options = Options { skip_invalid: true, ..options.clone() };
    match source::read(name, bytes, &options) {
        Ok(exchange) => {
            verdict.instances = exchange.len();
            check_exchange(&exchange, &options, setup, &mut verdict.findings);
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

fn check_exchange(exchange: &Exchange, options: &Options, setup: &Setup, findings: &mut Findings) {
    for diagnostic in exchange.skipped().iter().chain(exchange.warnings()) {
        findings.add(Check::Syntax, || diagnostic.clone());
    }
    findings.unlisted += exchange.unlisted_warnings();
    let population = Population::new(exchange, setup.schemas(options.level));
    super::check(&population, Rigour::Validate, findings);
    let source = exchange.name().to_owned();
    let settings = Settings { base: DEFAULT_BASE.into(), source, ..Settings::default() };
    let layer = Layer::new(mapping::read(&population, setup.modules()), setup.modules(), &settings);
    for note in layer.faults() {
        findings.add(Check::Sense, || source::place(note, exchange.name(), Some(exchange)));
    }
}
