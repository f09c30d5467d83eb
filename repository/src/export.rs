//! Writing a repository, or one of its sources, as RDF, Part 21 or Parquet.

use crate::options::{named_bytes, switch};
use crate::{Error, Repository, logs, parquet_export};
use oxrdf::{GraphName, NamedNode, Quad, Triple};
use oxrdfio::RdfFormat;
use serde::Deserialize;
use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};
use stepgraph_loaders::export::{Edition, Form, StepExport};
use stepgraph_loaders::rdf;
use stepgraph_loaders::source::{self, Prepared, Setup};
use stepgraph_ontology::iri;
use stepgraph_store::{self as store, CancellationToken, Graphs, SourceInfo};
use xxhash_rust::xxh3::xxh3_128;

/// An export that has been checked, and is ready to [`write`](Self::write).
pub struct Export<'a> {
    repository: &'a Repository,
    format: Format,
    sources: Vec<SourceInfo>,
    /// Whether those are all the sources.
    is_whole: bool,
    layer: Option<Layer>,
    canonical: bool,
    edition: Edition,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Rdf(RdfFormat),
    Step(Form),
    /// One source's own instances.
    Instances,
    /// The readings as one table.
    Parquet,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layer {
    Arm,
    File,
}

type Sink<'a> = &'a mut dyn FnMut(Quad) -> Result<(), Error>;

impl Repository {
    /// Prepares an export in a format of `stepgraph export`, such as `step` or `turtle`. The
    /// options are `source`, `layer`, `canonical` and `edition`. It fails before any output need be opened.
    pub fn export(&self, format: &str, options: &[(&str, &str)]) -> Result<Export<'_>, Error> {
        let unknown = || Error::option("format", format!("there is no format '{format}'"));
        let format = match format {
            "step" => Format::Step(Form::Mim),
            "step-arm" => Format::Step(Form::Arm),
            "step-source" => Format::Instances,
            "parquet" => Format::Parquet,
            _ => Format::Rdf(rdf::format(format).ok_or_else(unknown)?),
        };
        let (mut sources, mut is_whole, mut layer, mut canonical) =
            (self.sources()?, true, None, false);
        let mut edition = Edition::default();
        for &(name, value) in options {
            match (name, value) {
                ("source", _) => {
                    sources.retain(|source| source.name == value);
                    let unknown = format!(
                        "the store has no source '{value}'; `stepgraph sources list` shows those it has"
                    );
                    sources.first().ok_or(Error::NotFound(unknown))?;
                    is_whole = false;
                }
                ("layer", "arm") => layer = Some(Layer::Arm),
                ("layer", "file") => layer = Some(Layer::File),
                ("layer", _) => return Err(Error::option(name, "it takes arm or file")),
                ("edition", _) if !matches!(format, Format::Step(_)) => {
                    return Err(Error::usage("`edition` goes with the formats step and step-arm"));
                }
                ("edition", _) => edition = value.parse().map_err(|it| Error::option(name, it))?,
                ("canonical", _) => canonical = switch(name, value)?,
                _ => return Err(Error::usage(format!("'{name}' is not an option of an export"))),
            }
        }
        if !matches!(format, Format::Rdf(_)) && (canonical || layer.is_some()) {
            return Err(Error::usage("`canonical` and `layer` go with the RDF formats"));
        } else if format == Format::Instances && sources.len() != 1 {
            return Err(Error::usage("step-source writes one source: name it with `source`"));
        }
        Ok(Export { repository: self, format, sources, is_whole, layer, canonical, edition })
    }
}

impl Export<'_> {
    /// Writes to a buffered stream. Gives what its reader should know, such as what was left out.
    pub fn write(&self, out: &mut dyn Write) -> Result<Vec<String>, Error> {
        let cancel = &self.repository.cancel;
        let written = self.write_format(&mut Stoppable(out, cancel));
        written.map_err(|error| if cancel.is_cancelled() { Error::Cancelled } else { error })
    }

    fn write_format(&self, out: &mut dyn Write) -> Result<Vec<String>, Error> {
        match self.format {
            Format::Step(form) => return self.write_step(form, out),
            Format::Parquet => return self.write_parquet(out),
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
        export.set_edition(self.edition);
        if self.is_whole {
            let state = self.repository.sparql().snapshot()?;
            state.objects()?.try_for_each(|quad| quad.map(|quad| export.add(quad.into())))?;
            export.add_recordings(logs::of_sources(&*state, |_| true, &self.repository.cancel)?);
        } else {
            let prepared = self.derive(&self.sources[0])?;
            prepared.claims().into_iter().flat_map(|it| it.1).for_each(|it| export.add(it));
            prepared.emit_objects(&mut |triple| export.add(triple));
            export.add_recordings(prepared.readings().recordings());
        }
        Ok(export.write(form, out)?)
    }

    fn write_parquet(&self, out: &mut dyn Write) -> Result<Vec<String>, Error> {
        let (state, cancel) = (self.repository.sparql().snapshot()?, &self.repository.cancel);
        let is_wanted = |name: &str| self.is_whole || name == self.sources[0].name;
        let logs = logs::describe(&*state, logs::of_sources(&*state, is_wanted, cancel)?, cancel)?;
        drop(state);
        parquet_export::write(&logs, out)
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

    fn derived(&self, source: &SourceInfo, sink: Sink) -> Result<(), Error> {
        let prepared = self.derive(source)?;
        let (mut seen, mut written) = (HashSet::new(), Ok(()));
        let mut write = |triple: Triple| {
            // A digest of each triple takes far less memory than the triple does.
            if written.is_ok() && seen.insert(xxh3_128(triple.to_string().as_bytes())) {
                written = sink(triple.in_graph(GraphName::DefaultGraph));
            }
        };
        prepared.claims().into_iter().flat_map(|claim| claim.1).for_each(&mut write);
        prepared.emit_arm_layer(&mut write);
        written
    }

    /// The graph does not say who states what, so a source's share of it is derived again.
    fn derive(&self, source: &SourceInfo) -> Result<Prepared, Error> {
        let (name, store) = (&source.name, self.repository.store()?);
        let (bytes, attachments) = (store.original(name)?, store.attachments(name)?);
        let (options, attachments) = (options_of(source)?, named_bytes(&attachments));
        Ok(source::prepare(name, &bytes, &options, &attachments, &store.base())?)
    }
}

/// Lets a token stop writers that know nothing of it.
struct Stoppable<'a>(&'a mut dyn Write, &'a CancellationToken);

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_cancelled() { Err(io::Error::other("cancelled")) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn options_of(source: &SourceInfo) -> Result<source::Options, Error> {
    let damaged = |cause| format!("{}: wrong options: {cause}", source.name);
    Ok(source::Options::deserialize(&source.options)
        .map_err(damaged)
        .map_err(store::Error::Damaged)?)
}
