//! `stepgraph query`.

use crate::context::Context;
use anyhow::Context as _;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use spareval::QueryResults;
use std::path::{Path, PathBuf};
use std::{fs, io};
use stepgraph_queries::results::{self, ResultsFormat, WriteError};

#[derive(clap::Args)]
#[command(after_help = "The prefixes arm, mim, sg, rdf, rdfs, owl, xsd, prov, sosa, geo, geof, \
    qudt and unit are predeclared.\n\n\
    Example:\n  stepgraph query 'SELECT ?id { ?product arm:Product.id ?id }'")]
pub struct Args {
    /// A SPARQL 1.1 query
    #[arg(required_unless_present = "file", conflicts_with = "file")]
    text: Option<String>,
    /// Read the query from this file; - is standard input
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    /// How to write the results [default: table, or turtle for a graph]
    #[arg(long, value_parser = formats())]
    format: Option<ResultsFormat>,
}

fn formats() -> impl TypedValueParser<Value = ResultsFormat> {
    PossibleValuesParser::new(ResultsFormat::names())
        .try_map(|name| ResultsFormat::from_name(&name).ok_or("there is no such format"))
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let text = match &self.file {
            Some(file) => read(file).with_context(|| file.display().to_string())?,
            None => self.text.unwrap_or_default(),
        };
        context.data()?.query_with(&text, |found| {
            let format = self.format.unwrap_or(match found {
                QueryResults::Graph(_) => ResultsFormat::Graph(oxrdfio::RdfFormat::Turtle),
                _ => ResultsFormat::Table,
            });
            results::write(found, format, io::stdout().lock()).map_err(|error| match error {
                WriteError::NotAGraph => {
                    let advice = "choose table, csv, tsv, json or xml";
                    clap::Error::raw(ErrorKind::InvalidValue, format!("{error}; {advice}\n")).into()
                }
                other => other.into(),
            })
        })?
    }
}

fn read(file: &Path) -> io::Result<String> {
    if file == "-" { io::read_to_string(io::stdin()) } else { fs::read_to_string(file) }
}
