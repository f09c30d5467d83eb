//! `stepgraph ontology`.

use crate::context::Context;
use anyhow::Context as _;
use oxrdf::GraphNameRef;
use std::io::{self, BufWriter};
use std::path::PathBuf;
use stepgraph::Options;
use stepgraph_loaders::rdf;
use stepgraph_ontology::owl;

#[derive(clap::Args)]
pub struct Args {
    /// Print the vocabulary of this EXPRESS file in place of the built-in one
    #[arg(long, value_name = "FILE.exp")]
    schema: Option<PathBuf>,
    /// A folder with a further module: arm.exp, mim.exp and *.rules (may be repeated)
    #[arg(long = "module", value_name = "DIR", conflicts_with = "schema")]
    modules: Vec<PathBuf>,
    /// The RDF format
    #[arg(
        long,
        default_value = "turtle",
        value_parser = ["turtle", "ntriples", "nquads", "trig", "jsonld", "rdfxml"]
    )]
    format: String,
}

impl Args {
    pub fn run(self, _context: &Context) -> anyhow::Result<()> {
        let setup =
            Options::default().with_schemas(self.schema.as_deref(), &self.modules)?.setup()?;
        let schemas = setup.schemas(None);
        let ontologies = match schemas.given {
            Some(given) => vec![owl::of_schema(given)],
            None => vec![owl::of_schema(schemas.arm), owl::of_schema(schemas.mim), owl::core()],
        };
        let format = rdf::format(&self.format).context("not an RDF format")?;
        let mut writer = rdf::Writer::new(format, BufWriter::new(io::stdout().lock()));
        for triple in ontologies.iter().flatten() {
            writer.write(triple.as_ref().in_graph(GraphNameRef::DefaultGraph))?;
        }
        writer.finish()?;
        Ok(())
    }
}
