//! Turns a source (its bytes, options and attachments) into graphs and a report.

mod hints;
mod options;
mod report;
mod setup;

pub use crate::population::Level;
pub use options::Options;
pub use report::{Group, Refusal, Report};
pub use setup::{Setup, read_attachments};

use crate::arm::{Layer, Note, Origin, Settings};
use crate::part21::{Diagnostic, Exchange};
use crate::population::Population;
use crate::{file_layer, input, mapping, tables, validation};
use oxrdf::{GraphName, NamedNode, Quad, Triple};
use std::io::{self, Write};
use stepgraph_ontology::iri;

/// Changes whenever some source would give other quads than before.
pub const VERSION: &str = "1";

/// A source that has been read and accepted. Nothing can fail from here on.
///
/// ```
/// use stepgraph_loaders::source::{Options, prepare};
/// let file = b"ISO-10303-21; HEADER; FILE_SCHEMA(('AUTOMOTIVE_DESIGN')); ENDSEC;
///     DATA; #1=ORGANIZATION($,'Acme',$); ENDSEC; END-ISO-10303-21;";
/// let prepared = prepare("acme.stp", file, &Options::default(), &[], "http://example.com/")?;
/// let mut subjects = Vec::new();
/// prepared.emit(&mut |quad| subjects.push(quad.subject.to_string()));
/// assert!(subjects.contains(&"<http://example.com/source/acme.stp/1>".to_owned()));
/// # Ok::<(), stepgraph_loaders::source::Refusal>(())
/// ```
pub struct Prepared {
    name: String,
    base: String,
    setup: Setup,
    options: Options,
    /// A table has none.
    exchange: Option<Exchange>,
    layer: Layer,
    report: Report,
}

/// Reads a source, which may be compressed. `attachments` are as [`read_attachments`] names them.
/// The same arguments always give the same quads, in the same order.
pub fn prepare(
    name: &str,
    bytes: &[u8],
    options: &Options,
    attachments: &[(&str, &[u8])],
    base: &str,
) -> Result<Prepared, Refusal> {
    let setup = Setup::compile(attachments)?;
    let settings = Settings {
        base: base.to_owned(),
        source: name.to_owned(),
        namespace: options.namespace.clone(),
        containment: options.containment.clone(),
    };
    let (exchange, (layer, mut report)) = match &options.table {
        Some(table) => (None, map_table(tables::read(name, bytes, table)?, &setup, &settings)),
        None => {
            let exchange = read(name, bytes, options)?;
            let mapped = map(&exchange, &setup, options, &settings);
            (Some(exchange), mapped)
        }
    };
    report.found = layer.counts().into_iter().map(|(what, count)| (what.into(), count)).collect();
    report.remarks.extend_from_slice(layer.remarks());
    if options.strict && report.warnings > 0 {
        return Err(Refusal::strict(name, report));
    }
    let (name, base) = (settings.source, settings.base);
    Ok(Prepared { name, base, setup, options: options.clone(), exchange, layer, report })
}

/// The exchange structure in a Part 21 source, which may be compressed.
pub fn read(name: &str, bytes: &[u8], options: &Options) -> Result<Exchange, Refusal> {
    if options.table.is_some() {
        return Err(Refusal::because(not_part21(name)));
    }
    let read_options = options.for_reading().map_err(|cause| Diagnostic::error(name, cause))?;
    let bytes = input::unpack(bytes).map_err(|cause| Diagnostic::error(name, cause.to_string()))?;
    Ok(Exchange::read(name, &bytes, &read_options)?)
}

/// Writes a source's instances back as Part 21, geometry included.
pub fn write_instances(
    name: &str,
    bytes: &[u8],
    options: &Options,
    out: impl Write,
) -> io::Result<()> {
    read(name, bytes, options).map_err(io::Error::other)?.write(out)
}

fn map(
    exchange: &Exchange,
    setup: &Setup,
    options: &Options,
    settings: &Settings,
) -> (Layer, Report) {
    let population = Population::new(exchange, setup.schemas(options.level));
    let layer = Layer::new(mapping::read(&population, setup.modules()), setup.modules(), settings);
    let breaches = validation::structure(&population);
    let warnings = (exchange.warnings().iter().cloned())
        .chain(breaches.listed.into_iter().map(|finding| finding.diagnostic))
        .chain(layer.faults().iter().map(|note| place(note, exchange.name(), Some(exchange))));
    let mut report =
        Report::of_warnings(warnings, exchange.unlisted_warnings() + breaches.unlisted);
    report.warnings += exchange.skipped().len() as u64;
    report.skipped = exchange.skipped().to_vec();
    report.instances = exchange.len() as u64;
    report.schemas = exchange.schemas().into_iter().map(str::to_owned).collect();
    report.remarks = hints::for_population(&population);
    if options.no_geometry {
        let left_out = population.combinations().iter().filter(|it| file_layer::is_geometry(it));
        report.geometry_left_out = Some(left_out.map(|it| it.count as u64).sum());
    }
    (layer, report)
}

fn map_table(table: tables::Table, setup: &Setup, settings: &Settings) -> (Layer, Report) {
    let tables::Report { rows, notes, warnings, warning_count, .. } = table.report;
    let layer = Layer::new(table.model, setup.modules(), settings);
    let unlisted = warning_count as usize - warnings.len();
    let faults = layer.faults().iter().map(|note| place(note, &settings.source, None));
    let report = Report::of_warnings(warnings.into_iter().chain(faults), unlisted);
    (layer, Report { instances: rows, remarks: notes, ..report })
}

pub(crate) fn place(note: &Note, name: &str, exchange: Option<&Exchange>) -> Diagnostic {
    let warning = Diagnostic::warning(name, &note.message);
    match note.origin {
        Origin::Instance(number) => match exchange.and_then(|exchange| exchange.get(number)) {
            Some(instance) => warning.on_line(instance.line()).of_instance(number),
            None => warning.of_instance(number),
        },
        Origin::Row(row) => warning.on_line(row as u32),
        Origin::Source => warning,
    }
}

impl Prepared {
    /// What was found, and what was odd.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The modules and the schema that it was read by.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// The ids and IRIs of the products that can join those of other sources.
    pub fn products(&self) -> Vec<(String, NamedNode)> {
        self.layer.products()
    }

    /// For each assembly's view, its IRI and the default-graph triples that state its components.
    pub fn claims(&self) -> Vec<(String, Vec<Triple>)> {
        self.layer.claims()
    }

    /// The source's own graph, then its share of the default graph without the claims.
    pub fn emit(&self, sink: &mut dyn FnMut(Quad)) {
        let graph = NamedNode::new_unchecked(iri::source(&self.base, &self.name));
        let mut state = |subject: NamedNode, property, value| {
            sink(Quad::new(subject, property, value, graph.clone()));
        };
        file_layer::describe_source(&self.base, &self.name, &mut state);
        if let Some(exchange) = &self.exchange {
            // Binding again costs far less than the quads do, and keeps this type free of borrows.
            let population = Population::new(exchange, self.setup.schemas(self.options.level));
            file_layer::emit(&population, &self.base, !self.options.no_geometry, &mut state);
        }
        self.layer.emit(&mut |triple| sink(triple.in_graph(GraphName::DefaultGraph)));
    }

    /// Only its share of the default graph, without the claims.
    pub fn emit_arm_layer(&self, sink: &mut dyn FnMut(Triple)) {
        self.layer.emit(sink);
    }

    /// As [`write_instances`], without reading the source again.
    pub fn write_instances(&self, out: impl Write) -> io::Result<()> {
        self.exchange.as_ref().ok_or_else(|| not_part21(&self.name))?.write(out)
    }
}

fn not_part21(name: &str) -> io::Error {
    io::Error::other(format!("{name} is a table, and has no Part 21 instances"))
}
