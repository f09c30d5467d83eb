//! Writing a repository, or one of its sources, as RDF or as Part 21.

use crate::options::{named_bytes, switch};
use crate::{Error, Repository};
use oxrdf::{GraphName, NamedNode, Quad};
use oxrdfio::RdfFormat;
use serde::Deserialize;
use std::collections::{BTreeMap, HashSet};
use std::io::Write;
use stepgraph_loaders::export::{Form, StepExport};
use stepgraph_loaders::rdf;
use stepgraph_loaders::source::{self, Setup};
use stepgraph_ontology::iri;
use stepgraph_store::{self as store, Graphs, SourceInfo};

/// An export that has been checked, and is ready to [`write`](Self::write).
pub struct Export<'a> {
    repository: &'a Repository,
    format: Format,
    sources: Vec<SourceInfo>,
    /// Whether those are all the sources.
    is_whole: bool,
    layer: Option<Layer>,
    canonical: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Rdf(RdfFormat),
    Step(Form),
    /// One source's own instances.
    Instances,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layer {
    Arm,
    File,
}

type Sink<'a> = &'a mut dyn FnMut(Quad) -> Result<(), Error>;

impl Repository {
    /// Prepares an export in a format of `stepgraph export`, such as `step` or `turtle`. The
    /// options are `source`, `layer` and `canonical`. It fails before any output need be opened.
    pub fn export(&self, format: &str, options: &[(&str, &str)]) -> Result<Export<'_>, Error> {
        let unknown = || Error::option("format", format!("there is no format '{format}'"));
        let format = match format {
            "step" => Format::Step(Form::Mim),
            "step-arm" => Format::Step(Form::Arm),
            "step-source" => Format::Instances,
            _ => Format::Rdf(rdf::format(format).ok_or_else(unknown)?),
        };
        let (mut sources, mut is_whole, mut layer, mut canonical) =
            (self.sources()?, true, None, false);
        for &(name, value) in options {
            match (name, value) {
                ("source", _) => {
                    sources.retain(|source| source.name == value);
                    sources.first().ok_or_else(|| store::Error::UnknownSource(value.into()))?;
                    is_whole = false;
                }
                ("layer", "arm") => layer = Some(Layer::Arm),
                ("layer", "file") => layer = Some(Layer::File),
                ("layer", _) => return Err(Error::option(name, "it takes arm or file")),
                ("canonical", _) => canonical = switch(name, value)?,
                _ => return Err(Error::usage(format!("'{name}' is not an option of an export"))),
            }
        }
        if !matches!(format, Format::Rdf(_)) && (canonical || layer.is_some()) {
            return Err(Error::usage("`canonical` and `layer` go with the RDF formats"));
        } else if format == Format::Instances && sources.len() != 1 {
            return Err(Error::usage("step-source writes one source: name it with `source`"));
        }
        Ok(Export { repository: self, format, sources, is_whole, layer, canonical })
    }
}

impl Export<'_> {
    /// Writes to a buffered stream. Gives what its reader should know, such as what was left out.
    pub fn write(&self, out: &mut dyn Write) -> Result<Vec<String>, Error> {
        match self.format {
            Format::Step(form) => return self.write_step(form, out),
            Format::Rdf(format) => {
                let open = if self.canonical { rdf::Writer::canonical } else { rdf::Writer::new };
                let mut writer = open(format, out);
                self.quads(self.layer, &mut |quad| Ok(writer.write(&quad)?))?;
                writer.finish()?;
            }
            Format::Instances => {
                let (only, name) = (&self.sources[0], &self.sources[0].name);
                let bytes = self.repository.original(name)?;
                source::read(name, &bytes, &options_of(only)?)?.write(out)?;
            }
        }
        Ok(Vec::new())
    }

    fn write_step(&self, form: Form, out: &mut dyn Write) -> Result<Vec<String>, Error> {
        let setup = self.setup()?;
        let mut export = StepExport::new(setup.modules());
        self.quads(Some(Layer::Arm), &mut |quad| {
            export.add(quad.into());
            Ok(())
        })?;
        Ok(export.write(form, out)?)
    }

    /// The modules that the sources were loaded with; of two versions of one, the later.
    fn setup(&self) -> Result<Setup, Error> {
        let mut files = BTreeMap::new();
        for source in &self.sources {
            let attachments = self.repository.store()?.attachments(&source.name)?.into_iter();
            let modules = attachments.filter(|file| file.name().starts_with("module/"));
            files.extend(modules.map(|file| (file.name().to_owned(), file)));
        }
        Ok(Setup::compile(&named_bytes(files.values()))?)
    }

    fn quads(&self, layer: Option<Layer>, sink: Sink) -> Result<(), Error> {
        let sink: Sink = &mut |quad| match self.repository.cancel.is_cancelled() {
            true => Err(Error::Cancelled),
            false => sink(quad),
        };
        match (self.is_whole, layer) {
            (true, None) => self.stored(Graphs::All, sink),
            (true, Some(Layer::Arm)) => self.stored(Graphs::Default, sink),
            _ => self.sources.iter().try_for_each(|source| {
                if layer != Some(Layer::Arm) {
                    let graph = iri::source(&self.repository.base(), &source.name);
                    self.stored(Graphs::Named(NamedNode::new_unchecked(graph)), sink)?;
                }
                if layer == Some(Layer::File) { Ok(()) } else { self.derived(source, sink) }
            }),
        }
    }

    fn stored(&self, graphs: Graphs, sink: Sink) -> Result<(), Error> {
        self.repository.sparql().quads(graphs)?.try_for_each(|quad| sink(quad?))
    }

    /// The graph does not say who states what, so a source's share of it is derived again.
    fn derived(&self, source: &SourceInfo, sink: Sink) -> Result<(), Error> {
        let (name, store) = (&source.name, self.repository.store()?);
        let (bytes, attachments) = (store.original(name)?, store.attachments(name)?);
        let (options, attachments) = (options_of(source)?, named_bytes(&attachments));
        let prepared = source::prepare(name, &bytes, &options, &attachments, &store.base())?;
        let mut triples: Vec<_> = prepared.claims().into_iter().flat_map(|claim| claim.1).collect();
        prepared.emit_arm_layer(&mut |triple| triples.push(triple));
        let mut seen = HashSet::new();
        let mut distinct = triples.iter().filter(|triple| seen.insert(*triple));
        distinct.try_for_each(|triple| sink(triple.clone().in_graph(GraphName::DefaultGraph)))
    }
}

fn options_of(source: &SourceInfo) -> Result<source::Options, Error> {
    let damaged = |cause| format!("{}: wrong options: {cause}", source.name);
    Ok(source::Options::deserialize(&source.options)
        .map_err(damaged)
        .map_err(store::Error::Damaged)?)
}
