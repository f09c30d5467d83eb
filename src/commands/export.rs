//! `stepgraph export`.

use super::convert::target::{Document, FORMATS, Target, choose};
use super::load::flags::pairs;
use crate::context::Context;
use crate::report::usage;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
`step` (MIM) and `step-arm` are written from the ARM layer, so they hold what tables brought too.
`step-source` writes one source's own instances, geometry included.
`parquet` writes the readings as one flat table.

Examples:
  stepgraph export --format step --output fleet.stp
  stepgraph export --format turtle --source pump.stp --layer arm")]
pub struct Args {
    /// What to write [default: by the ending of --output]
    #[arg(long, value_parser = names(), required_unless_present = "output")]
    format: Option<String>,
    /// Only what this source states
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// Only one layer, in the RDF formats: products, environments and the like, or Part 21 instances as written
    #[arg(long, value_parser = ["arm", "file"])]
    layer: Option<String>,
    /// A file, gzipped if it ends in .gz [default: standard output]
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Write each statement once, in the order of RDFC-1.0
    #[arg(long)]
    canonical: bool,
    /// The edition of AP239 that step and step-arm are written for [default: first]
    #[arg(long, value_parser = ["first", "current"])]
    edition: Option<String>,
}

fn names() -> Vec<&'static str> {
    FORMATS.iter().map(|(name, _)| *name).chain(["parquet"]).collect()
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let (format, document) = self.destination()?;
        let flags = [
            ("source", self.source.as_slice()),
            ("layer", self.layer.as_slice()),
            ("edition", self.edition.as_slice()),
            ("canonical", &[self.canonical.to_string()]),
        ];
        let repository = context.read()?;
        let export = repository.export(format, &pairs(&flags).collect::<Vec<_>>())?;
        document.write(|out| {
            export.write(out)?.iter().for_each(|remark| eprintln!("note: {remark}"));
            Ok(())
        })
    }

    fn destination(&self) -> Result<(&str, Document), clap::Error> {
        let ending = self.output.as_ref().and_then(|path| path.extension());
        let implied =
            ending.is_some_and(|it| it.eq_ignore_ascii_case("parquet")).then_some("parquet");
        match (choose(self.format.as_deref().or(implied), self.output.as_deref())?, &self.output) {
            ((format, Target::Document(document)), _) => Ok((format, document)),
            (_, Some(path)) if self.format.is_some() && !path.is_dir() => {
                Ok(("nquads", Document::file(path)))
            }
            _ => Err(usage("--output must name a file, and --format or its ending the format")),
        }
    }
}
