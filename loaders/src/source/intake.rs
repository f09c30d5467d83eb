//! Takes one source from its bytes to its two layers.

use super::{Options, Refusal, Report, Setup, hints};
use crate::arm::{Layer, Note, Origin, Settings};
use crate::part21::{Diagnostic, Exchange};
use crate::population::Population;
use crate::{file_layer, input, mapping, tables, validation};
use oxrdf::{NamedNode, Quad};
use std::{io, panic, thread};
use stepgraph_ontology::iri;

/// Rules that ask about their own entity recurse, to a fixed depth.
const MAPPING_STACK: usize = 16 << 20;

/// All that decides a source's quads, but for its bytes.
pub(super) struct Intake {
    pub setup: Setup,
    pub settings: Settings,
    options: Options,
}

impl Intake {
    pub fn new(
        name: &str,
        options: &Options,
        attachments: &[(&str, &[u8])],
        base: &str,
    ) -> Result<Self, Refusal> {
        let settings = Settings {
            base: base.to_owned(),
            source: name.to_owned(),
            namespace: options.namespace.clone(),
            containment: options.containment.clone(),
        };
        Ok(Self { setup: Setup::compile(attachments)?, settings, options: options.clone() })
    }

    /// Reads and maps the source. `meanwhile` gets the file layer of a Part 21 file.
    pub fn take(
        &self,
        bytes: &[u8],
        meanwhile: Option<&mut dyn FnMut(Quad)>,
    ) -> Result<(Option<Exchange>, Layer, Report), Refusal> {
        let name = &self.settings.source;
        let (exchange, mapped) = match &self.options.table {
            Some(table) => (None, self.map_table(tables::read(name, bytes, table)?)),
            None => {
                let exchange = read(name, bytes, &self.options)?;
                let population = self.bind(&exchange);
                let mapped = match meanwhile {
                    Some(sink) => self.map_beside_file_layer(&population, sink),
                    None => self.map(&population),
                };
                (Some(exchange), mapped)
            }
        };
        self.accept(mapped).map(|(layer, report)| (exchange, layer, report))
    }

    /// Completes the report, and refuses what strict loading does not allow.
    pub fn accept(&self, (layer, mut report): (Layer, Report)) -> Result<(Layer, Report), Refusal> {
        report.found =
            layer.counts().into_iter().map(|(what, count)| (what.into(), count)).collect();
        report.remarks.extend_from_slice(layer.remarks());
        report.made_up = layer.made_up_products().into_iter().map(|(id, _)| id).collect();
        if self.options.strict && report.warnings > 0 {
            return Err(Refusal::strict(&self.settings.source, report));
        }
        Ok((layer, report))
    }

    pub fn bind<'a>(&'a self, exchange: &'a Exchange) -> Population<'a> {
        Population::new(exchange, self.setup.schemas(self.options.level))
    }

    /// The source's own graph. A table has no population.
    pub fn emit_file_layer(&self, population: Option<&Population<'_>>, sink: &mut dyn FnMut(Quad)) {
        let Settings { base, source, .. } = &self.settings;
        let graph = NamedNode::new_unchecked(iri::source(base, source));
        let mut state = |subject: NamedNode, property, value| {
            sink(Quad::new(subject, property, value, graph.clone()));
        };
        file_layer::describe_source(base, source, &mut state);
        if let Some(population) = population {
            file_layer::emit(population, base, !self.options.no_geometry, &mut state);
        }
    }

    fn map_beside_file_layer(
        &self,
        population: &Population<'_>,
        sink: &mut dyn FnMut(Quad),
    ) -> (Layer, Report) {
        thread::scope(|scope| {
            let mapper = thread::Builder::new().stack_size(MAPPING_STACK);
            let mapping = mapper.spawn_scoped(scope, || self.map(population));
            self.emit_file_layer(Some(population), sink);
            match mapping {
                Ok(mapping) => mapping.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
                Err(_no_thread) => self.map(population),
            }
        })
    }

    fn map(&self, population: &Population<'_>) -> (Layer, Report) {
        let (exchange, modules) = (population.exchange(), self.setup.modules());
        let layer = Layer::new(mapping::read(population, modules), modules, &self.settings);
        let breaches = validation::structure(population);
        let warnings = (exchange.warnings().iter().cloned())
            .chain(breaches.listed.into_iter().map(|finding| finding.diagnostic))
            .chain(layer.faults().iter().map(|note| place(note, exchange.name(), Some(exchange))));
        let mut report =
            Report::of_warnings(warnings, exchange.unlisted_warnings() + breaches.unlisted);
        report.warnings += exchange.skipped().len() as u64;
        report.skipped = exchange.skipped().to_vec();
        report.instances = exchange.len() as u64;
        report.schemas = exchange.schemas().into_iter().map(str::to_owned).collect();
        report.remarks = hints::for_population(population);
        report.remarks.extend(super::unmapped::remark(population, modules));
        if self.options.no_geometry {
            let combinations = population.combinations().iter();
            let left_out = combinations.filter(|it| file_layer::is_geometry(it));
            report.geometry_left_out = Some(left_out.map(|it| it.count as u64).sum());
        }
        (layer, report)
    }

    pub fn map_table(&self, table: tables::Table) -> (Layer, Report) {
        let tables::Report { rows, notes, warnings, warning_count, .. } = table.report;
        let layer = Layer::new(table.model, self.setup.modules(), &self.settings);
        let unlisted = warning_count as usize - warnings.len();
        let faults = layer.faults().iter().map(|note| place(note, &self.settings.source, None));
        let report = Report::of_warnings(warnings.into_iter().chain(faults), unlisted);
        (layer, Report { instances: rows, remarks: notes, ..report })
    }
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

pub(super) fn not_part21(name: &str) -> io::Error {
    io::Error::other(format!("{name} is a table, and has no Part 21 instances"))
}
