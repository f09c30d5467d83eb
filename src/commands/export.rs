//! `stepgraph export`.

use super::convert::target::{Document, FORMATS, Target, choose};
use super::load::batch::usage;
use crate::context::Context;
use anyhow::Context as _;
use oxrdf::{GraphName, NamedNode, Quad};
use oxrdfio::RdfFormat;
use serde::Deserialize;
use std::collections::{BTreeMap, HashSet};
use std::io::Write;
use std::path::PathBuf;
use stepgraph_loaders::export::{Form, StepExport};
use stepgraph_loaders::rdf;
use stepgraph_loaders::source::{self, Options, Setup};
use stepgraph_ontology::iri;
use stepgraph_store::{Attachment, Graphs, Repository, SourceInfo};

#[derive(clap::Args)]
#[command(after_help = "\
`step` (MIM) and `step-arm` are written from the ARM layer, so they hold what tables brought too.
`step-source` writes one source's own instances, geometry included.

Examples:
  stepgraph export --format step --output fleet.stp
  stepgraph export --format turtle --source pump.stp --layer arm")]
pub struct Args {
    /// What to write [default: by the ending of --output]
    #[arg(long, value_parser = FORMATS.map(|(name, _)| name), required_unless_present = "output")]
    format: Option<String>,
    /// Only what this source states
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// Only one layer, in the RDF formats
    #[arg(long, value_enum)]
    layer: Option<Layer>,
    /// A file, gzipped if it ends in .gz [default: standard output]
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Write each statement once, in the order of RDFC-1.0
    #[arg(long)]
    canonical: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Layer {
    /// Products, environments, locations, classes and materials
    Arm,
    /// Part 21 instances as written
    File,
}

type Sink<'a> = &'a mut dyn FnMut(Quad) -> anyhow::Result<()>;

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let (format, document) = self.destination()?;
        let rdf_format = rdf::format(format);
        if rdf_format.is_none() && (self.canonical || self.layer.is_some()) {
            return Err(usage("--canonical and --layer go with the RDF formats").into());
        }
        let store = context.read()?;
        let selection = Selection::new(&*store, self.source.as_deref())?;
        document.write(|out| match (rdf_format, format) {
            (Some(format), _) => self.write_rdf(&selection, format, out),
            (None, "step") => write_step(&selection, Form::Mim, out),
            (None, "step-arm") => write_step(&selection, Form::Arm, out),
            (None, _) => write_instances(&selection, out),
        })
    }

    fn destination(&self) -> Result<(&str, Document), clap::Error> {
        match (choose(self.format.as_deref(), self.output.as_deref())?, &self.output) {
            ((format, Target::Document(document)), _) => Ok((format, document)),
            (_, Some(path)) if self.format.is_some() && !path.is_dir() => {
                Ok(("nquads", Document::file(path)))
            }
            _ => Err(usage("--output must name a file, and --format or its ending the format")),
        }
    }

    fn write_rdf(
        &self,
        selection: &Selection,
        format: RdfFormat,
        out: &mut dyn Write,
    ) -> anyhow::Result<()> {
        let open = if self.canonical { rdf::Writer::canonical } else { rdf::Writer::new };
        let mut writer = open(format, out);
        selection.quads(self.layer, &mut |quad| Ok(writer.write(&quad)?))?;
        writer.finish()?;
        Ok(())
    }
}

fn write_step(selection: &Selection, form: Form, out: &mut dyn Write) -> anyhow::Result<()> {
    let setup = selection.setup()?;
    let mut export = StepExport::new(setup.modules());
    selection.quads(Some(Layer::Arm), &mut |quad| {
        export.add(quad.into());
        Ok(())
    })?;
    for remark in export.write(form, out)? {
        eprintln!("note: {remark}");
    }
    Ok(())
}

fn write_instances(selection: &Selection, out: &mut dyn Write) -> anyhow::Result<()> {
    let [only] = selection.sources.as_slice() else {
        return Err(usage("step-source writes one source: name it with --source").into());
    };
    let bytes = selection.store.original(&only.name)?;
    Ok(source::write_instances(&only.name, &bytes, &Options::deserialize(&only.options)?, out)?)
}

/// The whole store, or one of its sources.
struct Selection<'a> {
    store: &'a dyn Repository,
    sources: Vec<SourceInfo>,
    is_whole: bool,
}

impl<'a> Selection<'a> {
    fn new(store: &'a dyn Repository, name: Option<&str>) -> anyhow::Result<Self> {
        let mut sources = store.sources()?;
        if let Some(name) = name {
            sources.retain(|source| source.name == name);
            sources.first().with_context(|| {
                format!(
                    "the store has no source '{name}'; `stepgraph sources list` shows those it has"
                )
            })?;
        }
        Ok(Self { store, sources, is_whole: name.is_none() })
    }

    /// The modules that the sources were loaded with; of two versions of one, the later.
    fn setup(&self) -> anyhow::Result<Setup> {
        let mut files = BTreeMap::new();
        for source in &self.sources {
            let attachments = self.store.attachments(&source.name)?.into_iter();
            let modules = attachments.filter(|file| file.name().starts_with("module/"));
            files.extend(modules.map(|file| (file.name().to_owned(), file)));
        }
        Ok(Setup::compile(&borrowed(files.values()))?)
    }

    fn quads(&self, layer: Option<Layer>, sink: Sink) -> anyhow::Result<()> {
        match (self.is_whole, layer) {
            (true, None) => self.stored(Graphs::All, sink),
            (true, Some(Layer::Arm)) => self.stored(Graphs::Default, sink),
            _ => self.sources.iter().try_for_each(|source| {
                if layer != Some(Layer::Arm) {
                    let graph = NamedNode::new(iri::source(&self.store.base(), &source.name))?;
                    self.stored(Graphs::Named(graph), sink)?;
                }
                if layer == Some(Layer::File) { Ok(()) } else { self.derived(source, sink) }
            }),
        }
    }

    fn stored(&self, graphs: Graphs, sink: Sink) -> anyhow::Result<()> {
        self.store.quads(graphs)?.try_for_each(|quad| sink(quad?))
    }

    /// The graph does not say who states what, so a source's share of it is derived again.
    fn derived(&self, source: &SourceInfo, sink: Sink) -> anyhow::Result<()> {
        let (name, store) = (&source.name, self.store);
        let (options, attachments) =
            (Options::deserialize(&source.options)?, store.attachments(name)?);
        let bytes = store.original(name)?;
        let prepared =
            source::prepare(name, &bytes, &options, &borrowed(&attachments), &store.base())?;
        let mut triples: Vec<_> = prepared.claims().into_iter().flat_map(|claim| claim.1).collect();
        prepared.emit_arm_layer(&mut |triple| triples.push(triple));
        let mut seen = HashSet::new();
        let mut distinct = triples.iter().filter(|triple| seen.insert(*triple));
        distinct.try_for_each(|triple| sink(triple.clone().in_graph(GraphName::DefaultGraph)))
    }
}

fn borrowed<'a>(files: impl IntoIterator<Item = &'a Attachment>) -> Vec<(&'a str, &'a [u8])> {
    files.into_iter().map(|file| (file.name(), file.bytes())).collect()
}
