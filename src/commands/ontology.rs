//! `stepgraph ontology`.

use crate::context::Context;
use anyhow::Context as _;
use oxrdf::{GraphNameRef, Triple};
use oxrdfio::{RdfFormat, RdfSerializer};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use stepgraph::Options;
use stepgraph_loaders::rdf;
use stepgraph_ontology::owl;
use stepgraph_ontology::vocab::PREFIXES;

#[derive(clap::Args)]
pub struct Args {
    /// Print the vocabulary of this EXPRESS file in place of the built-in one
    #[arg(long, value_name = "FILE.exp")]
    schema: Option<PathBuf>,
    /// A folder with a further module: arm.exp, mim.exp and *.rules (may be repeated)
    #[arg(long = "module", value_name = "DIR", conflicts_with = "schema")]
    modules: Vec<PathBuf>,
    /// The RDF format; `shacl` gives shapes that check the ARM layer, as Turtle
    #[arg(
        long,
        default_value = "turtle",
        value_parser = ["turtle", "ntriples", "nquads", "trig", "jsonld", "rdfxml", "shacl"]
    )]
    format: String,
}

impl Args {
    pub fn run(self, _context: &Context) -> anyhow::Result<()> {
        let setup =
            Options::default().with_schemas(self.schema.as_deref(), &self.modules)?.setup()?;
        let schemas = setup.schemas(None);
        let out = BufWriter::new(io::stdout().lock());
        if self.format == "shacl" {
            return write_shapes(&owl::shapes(schemas.given.unwrap_or(schemas.arm)), out);
        }
        let triples = match schemas.given {
            Some(given) => owl::of_schema(given),
            None => owl::vocabulary_of(schemas.arm, schemas.mim),
        };
        let format = rdf::format(&self.format).context("not an RDF format")?;
        let mut writer = rdf::Writer::new(format, out);
        for triple in &triples {
            writer.write(triple.as_ref().in_graph(GraphNameRef::DefaultGraph))?;
        }
        writer.finish()?;
        Ok(())
    }
}

fn write_shapes(triples: &[Triple], out: impl Write) -> anyhow::Result<()> {
    let mut serializer = RdfSerializer::from_format(RdfFormat::Turtle);
    for &(name, namespace) in PREFIXES.iter().chain(&[("sh", owl::SHACL)]) {
        serializer = serializer.with_prefix(name, namespace)?;
    }
    let mut writer = serializer.for_writer(out);
    triples.iter().try_for_each(|triple| writer.serialize_triple(triple))?;
    Ok(writer.finish()?.flush()?)
}
