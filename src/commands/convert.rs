//! `stepgraph convert`.

mod parts;
mod shard;
mod sources;
pub mod target;

use super::load::flags::ReadFlags;
use crate::context::Context;
use crate::report::usage;
use oxrdf::NamedNode;
use oxrdfio::RdfFormat;
use parts::Parts;
use shard::Shard;
use sources::{Claims, Sources};
use std::io::Write;
use std::path::PathBuf;
use stepgraph::{Files, Options};
use stepgraph_loaders::export::{Form, StepExport};
use stepgraph_loaders::rdf;
use target::{FORMATS, Target};

#[derive(clap::Args)]
pub struct Args {
    /// Part 21 files (also .gz and .stpZ), folders and zip archives; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// What to write [default: by the ending of --output]
    #[arg(long, value_parser = FORMATS.map(|(name, _)| name), required_unless_present = "output")]
    format: Option<String>,
    /// A file, or a folder for gzipped N-Quads in parts [default: standard output]
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Write each statement once, in the order of RDFC-1.0
    #[arg(long)]
    canonical: bool,
    /// The edition of AP239 that step and step-arm are written for [default: first]
    #[arg(long, value_parser = ["first", "current"])]
    edition: Option<String>,
    /// The size of a part before compression, in bytes or with K, M or G [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = parts::size, requires = "output")]
    part_size: Option<u64>,
    /// Convert only share K of N, chosen by the sources' names; K counts from 1
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Put the ARM layer in the named graph BASE/graph/arm, for a store with no default graph of its own
    #[arg(long)]
    arm_graph: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let (format, target) = target::choose(self.format.as_deref(), self.output.as_deref())?;
        let rdf_format = rdf::format(format);
        match &target {
            Target::Folder(_) if self.canonical => {
                return Err(usage("--canonical writes one document, not a folder of parts").into());
            }
            Target::Document(_) if self.part_size.is_some() => {
                return Err(usage("--part-size needs a folder as --output").into());
            }
            _ if self.edition.is_some() && !matches!(format, "step" | "step-arm") => {
                return Err(usage("--edition goes with the formats step and step-arm").into());
            }
            _ if self.canonical && rdf_format.is_none() => {
                return Err(usage("--canonical goes with the RDF formats").into());
            }
            _ => {}
        }
        let options = self.reading.options()?;
        let files = Files::find(&self.paths, &options)?;
        let mut sources = Sources::start(files, self.shard, &options, context.base());
        if self.arm_graph {
            sources.arm_graph = NamedNode::new(format!("{}graph/arm", context.base()))?.into();
        }
        match (target, rdf_format) {
            (Target::Folder(folder), _) => {
                let mut parts = Parts::new(folder, self.shard, self.part_size)?;
                sources.emit(Claims::All, &mut |quad| parts.write(quad.as_ref()))?;
                sources.say(&parts.finish()?);
            }
            _ if self.shard.is_none() && sources.is_empty() => {}
            (Target::Document(document), Some(format)) => {
                document.write(|out| self.write_rdf(&mut sources, format, out))?;
            }
            (Target::Document(document), None) => {
                document.write(|out| {
                    write_step(&mut sources, (format, self.edition.as_deref()), &options, out)
                })?;
            }
        }
        sources.finish()
    }

    fn write_rdf(
        &self,
        sources: &mut Sources,
        format: RdfFormat,
        out: &mut dyn Write,
    ) -> anyhow::Result<()> {
        let open = if self.canonical { rdf::Writer::canonical } else { rdf::Writer::new };
        let mut writer = open(format, out);
        let claims = if self.shard.is_some() { Claims::All } else { Claims::Newest };
        sources.emit(claims, &mut |quad| writer.write(&quad))?;
        writer.finish()?;
        Ok(())
    }
}

fn write_step(
    sources: &mut Sources,
    (format, edition): (&str, Option<&str>),
    options: &Options,
    out: &mut dyn Write,
) -> anyhow::Result<()> {
    let form = match format {
        "step" => Form::Mim,
        "step-arm" => Form::Arm,
        _ => {
            let first = sources.next();
            if sources.next().is_some() {
                return Err(usage("step-source writes one file at a time").into());
            }
            return Ok(first.map_or(Ok(()), |only| only.write_instances(out))?);
        }
    };
    let setup = options.setup()?;
    let mut export = StepExport::new(setup.modules());
    export.set_edition(edition.and_then(|name| name.parse().ok()).unwrap_or_default());
    sources.emit_arm_layer(&mut |triple| export.add(triple));
    for remark in export.write(form, out)? {
        sources.say(&format!("note: {remark}"));
    }
    Ok(())
}
