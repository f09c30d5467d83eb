//! Writes quads in the RDF formats.

mod canonical;

use oxrdf::{GraphNameRef, Quad, QuadRef, TermRef};
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfSerializer, WriterQuadSerializer};
use std::io::{self, Write};
use stepgraph_ontology::vocab::PREFIXES;

/// The format that the command line calls `turtle`, `ntriples`, `nquads`, `trig`, `jsonld` or `rdfxml`.
pub fn format(name: &str) -> Option<RdfFormat> {
    Some(match name {
        "turtle" => RdfFormat::Turtle,
        "ntriples" => RdfFormat::NTriples,
        "nquads" => RdfFormat::NQuads,
        "trig" => RdfFormat::TriG,
        "jsonld" => RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() },
        "rdfxml" => RdfFormat::RdfXml,
        _ => return None,
    })
}

/// Writes quads with the usual prefixes. A format without graphs gets all their triples together.
///
/// ```
/// use oxrdf::{GraphNameRef, NamedNodeRef, QuadRef, vocab::rdf};
/// use stepgraph_loaders::rdf::{Writer, format};
/// let pump = NamedNodeRef::new("http://example.com/pump")?;
/// let mut writer = Writer::new(format("ntriples").unwrap(), Vec::new());
/// writer.write(QuadRef::new(pump, rdf::VALUE, pump, GraphNameRef::DefaultGraph))?;
/// assert!(writer.finish()?.starts_with(b"<http://example.com/pump> "));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Writer<W: Write> {
    format: RdfFormat,
    mode: Mode<W>,
}

enum Mode<W: Write> {
    Streaming(Box<WriterQuadSerializer<W>>),
    Canonical(Vec<Quad>, W),
}

impl<W: Write> Writer<W> {
    /// Writes each quad as it comes. Give it a buffered stream.
    pub fn new(format: RdfFormat, out: W) -> Self {
        let serializer = PREFIXES.iter().fold(RdfSerializer::from_format(format), |so_far, it| {
            so_far.clone().with_prefix(it.0, it.1).unwrap_or(so_far)
        });
        Self { format, mode: Mode::Streaming(Box::new(serializer.for_writer(out))) }
    }

    /// Holds all quads in memory, and writes each once, in the order and with the blank node
    /// labels of RDFC-1.0. As N-Quads, the result is the canonical form itself.
    pub fn canonical(format: RdfFormat, out: W) -> Self {
        Self { format, mode: Mode::Canonical(Vec::new(), out) }
    }

    /// Writes one quad.
    pub fn write<'a>(&mut self, quad: impl Into<QuadRef<'a>>) -> io::Result<()> {
        let mut quad = quad.into();
        if !self.format.supports_datasets() {
            quad.graph_name = GraphNameRef::DefaultGraph;
        }
        if self.format == RdfFormat::RdfXml {
            check_xml(quad)?;
        }
        match &mut self.mode {
            Mode::Streaming(serializer) => serializer.serialize_quad(quad)?,
            Mode::Canonical(quads, _) => quads.push(quad.into_owned()),
        }
        Ok(())
    }

    /// Ends the document and gives the stream back, flushed.
    pub fn finish(self) -> io::Result<W> {
        let mut out = match self.mode {
            Mode::Streaming(serializer) => {
                let mut out = serializer.finish()?;
                if matches!(self.format, RdfFormat::RdfXml | RdfFormat::JsonLd { .. }) {
                    out.write_all(b"\n")?;
                }
                out
            }
            Mode::Canonical(quads, out) => canonical::write(quads, self.format, out)?,
        };
        out.flush()?;
        Ok(out)
    }
}

/// XML has no way to write most control characters, not even as references.
fn check_xml(quad: QuadRef<'_>) -> io::Result<()> {
    let TermRef::Literal(literal) = quad.object else { return Ok(()) };
    let is_illegal =
        |c: &char| matches!(c, ..'\t' | '\x0B' | '\x0C' | '\x0E'..' ' | '\u{FFFE}' | '\u{FFFF}');
    match literal.value().chars().find(is_illegal).map(u32::from) {
        Some(code) => Err(io::Error::other(format!(
            "a value of {} holds U+{code:04X}, which XML cannot carry; choose another format",
            quad.subject
        ))),
        None => Ok(()),
    }
}
