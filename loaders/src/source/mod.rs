//! Turns a source (its bytes, options and attachments) into graphs and a report.

mod designs;
mod hints;
mod intake;
mod options;
mod report;
mod setup;
mod unmapped;

pub use crate::population::Level;
#[doc(hidden)]
pub use designs::individuals;
pub(crate) use intake::place;
pub use intake::read;
pub use options::Options;
pub use report::{Group, Refusal, Report};
pub use setup::{Setup, read_attachments};

use crate::arm::Layer;
use crate::part21::Exchange;
use crate::tables::Table;
use intake::{Intake, not_part21};
use oxrdf::{GraphName, NamedNode, Quad, Triple};
use std::io::{self, Write};
use stepgraph_series::Readings;

/// Changes whenever some source would give other quads than before.
pub const VERSION: &str = "2";

/// From this size on, a second thread pays.
const LARGE: usize = 1 << 20;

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
    intake: Intake,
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
    let intake = Intake::new(name, options, attachments, base)?;
    let (exchange, layer, report) = intake.take(bytes, None)?;
    Ok(Prepared { intake, exchange, layer, report })
}

/// As [`prepare`], for a table that has been read with these options already.
#[doc(hidden)]
pub fn prepare_table(
    name: &str,
    table: Table,
    options: &Options,
    base: &str,
) -> Result<Prepared, Refusal> {
    let intake = Intake::new(name, options, &[], base)?;
    let (layer, report) = intake.accept(intake.map_table(table))?;
    Ok(Prepared { intake, exchange: None, layer, report })
}

/// As [`prepare`] and then [`Prepared::emit`], but a large file is mapped while its instances are
/// being stated. A refusal still comes before the first quad.
pub fn derive(
    name: &str,
    bytes: &[u8],
    options: &Options,
    attachments: &[(&str, &[u8])],
    base: &str,
    sink: &mut dyn FnMut(Quad),
) -> Result<Prepared, Refusal> {
    let prepared = derive_without_readings(name, bytes, options, attachments, base, sink)?;
    prepared.layer.emit_readings(&mut |triple| sink(triple.in_graph(GraphName::DefaultGraph)));
    Ok(prepared)
}

/// As [`derive()`], but the readings stay columns: see [`Prepared::readings`].
#[doc(hidden)]
pub fn derive_without_readings(
    name: &str,
    bytes: &[u8],
    options: &Options,
    attachments: &[(&str, &[u8])],
    base: &str,
    sink: &mut dyn FnMut(Quad),
) -> Result<Prepared, Refusal> {
    // Only the mapping can tell whether a strict load accepts the file.
    if options.strict || options.table.is_some() || bytes.len() < LARGE {
        let prepared = prepare(name, bytes, options, attachments, base);
        return prepared.inspect(|prepared| prepared.emit_without_readings(sink));
    }
    let intake = Intake::new(name, options, attachments, base)?;
    let (exchange, layer, report) = intake.take(bytes, Some(sink))?;
    let prepared = Prepared { intake, exchange, layer, report };
    prepared.layer.emit_source(sink);
    prepared.emit_objects(&mut |triple| sink(triple.in_graph(GraphName::DefaultGraph)));
    Ok(prepared)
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

impl Prepared {
    /// What was found, and what was odd.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The base of its IRIs.
    #[doc(hidden)]
    pub fn base(&self) -> &str {
        &self.intake.settings.base
    }

    /// The modules and the schema that it was read by.
    pub fn setup(&self) -> &Setup {
        &self.intake.setup
    }

    /// The ids and IRIs of the products that can join those of other sources.
    pub fn products(&self) -> Vec<(String, NamedNode)> {
        self.layer.products()
    }

    /// The default-graph triples that hold only while no other source outranks this one, by keys.
    /// The key of an assembly's components is the IRI of its view.
    pub fn claims(&self) -> Vec<(String, Vec<Triple>)> {
        self.layer.claims()
    }

    /// Its share of the ARM layer.
    #[doc(hidden)]
    pub fn layer(&self) -> &Layer {
        &self.layer
    }

    /// The source's own graph, then its share of the default graph without the claims.
    pub fn emit(&self, sink: &mut dyn FnMut(Quad)) {
        self.emit_without_readings(sink);
        self.layer.emit_readings(&mut |triple| sink(triple.in_graph(GraphName::DefaultGraph)));
    }

    /// As [`emit`](Self::emit), but for the triples of [`readings`](Self::readings).
    #[doc(hidden)]
    pub fn emit_without_readings(&self, sink: &mut dyn FnMut(Quad)) {
        // Binding again costs far less than the quads do, and keeps this type free of borrows.
        let population = self.exchange.as_ref().map(|exchange| self.intake.bind(exchange));
        self.intake.emit_file_layer(population.as_ref(), sink);
        self.layer.emit_source(sink);
        self.emit_objects(&mut |triple| sink(triple.in_graph(GraphName::DefaultGraph)));
    }

    /// Its readings, as columns.
    #[doc(hidden)]
    pub fn readings(&self) -> &Readings {
        self.layer.readings()
    }

    /// As [`emit_arm_layer`](Self::emit_arm_layer), but for the triples of the readings.
    #[doc(hidden)]
    pub fn emit_objects(&self, sink: &mut dyn FnMut(Triple)) {
        self.layer.emit_objects(sink);
    }

    /// Only its share of the default graph, without the claims.
    pub fn emit_arm_layer(&self, sink: &mut dyn FnMut(Triple)) {
        self.layer.emit(sink);
    }

    /// As [`write_instances`], without reading the source again.
    pub fn write_instances(&self, out: impl Write) -> io::Result<()> {
        self.exchange.as_ref().ok_or_else(|| not_part21(&self.intake.settings.source))?.write(out)
    }
}
