//! Writes the files of each record, and the dump of them all.

use super::error::PublishError;
use super::folder::Folder;
use super::pages::{self, DUMP, IndexRow};
use super::places::Place;
use super::record;
use crate::data::{Data, Entry, Environment, Family};
use crate::html::{Links, assets};
use crate::http::accept;
use crate::pages::item::History;
use crate::protocol::results::write_triples;
use maud::Markup;
use oxrdf::Triple;
use oxrdfio::RdfFormat;
use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;
use stepgraph_queries::Format;
use xxhash_rust::xxh3::xxh3_128;

pub(super) struct Site<'a> {
    data: &'a Data<'a>,
    folder: Folder,
    /// The address of each record's page, by its IRI.
    pages: Arc<HashMap<String, String>>,
    dump: BufWriter<File>,
    /// Digests of the dump's lines, since records share their definitions and units.
    dumped: HashSet<u128>,
}

impl<'a> Site<'a> {
    pub fn begin(
        data: &'a Data<'a>,
        folder: &Path,
        pages: HashMap<String, String>,
    ) -> Result<Self, PublishError> {
        let mut folder = Folder::prepare(folder)?;
        let dump = folder.create(DUMP)?;
        Ok(Self { data, folder, pages: Arc::new(pages), dump, dumped: HashSet::new() })
    }

    pub fn links(&self, path: &str) -> Links {
        Links::published(self.data.base(), path, Arc::clone(&self.pages))
    }

    pub fn add_environment(
        &mut self,
        entry: &Entry,
        place: &Place,
        family: Option<&Family>,
    ) -> Result<IndexRow, PublishError> {
        let mut environment = Environment::read(self.data, &entry.iri)?;
        let others = family.map(|family| environment.narrow_to(family)).unwrap_or_default();
        let triples = record::read(self.data, &entry.iri, &environment, family, &others)?;
        self.folder.write(&place.file("readings.csv"), |file| {
            pages::readings(&environment).write(Format::Csv, file)
        })?;
        self.add(place, &triples, |links, trailer| {
            pages::environment(links, entry, &environment, &triples, trailer)
        })?;
        Ok(IndexRow::new(&self.links("index.html"), entry, &environment))
    }

    pub fn add_item(&mut self, history: &History, place: &Place) -> Result<(), PublishError> {
        let iri = &history.story.item.iri;
        let name = self.data.labels([iri.clone()])?.remove(iri.as_str());
        self.add(place, &record::named(self.data, iri)?, |links, trailer| {
            pages::item(links, history, name, trailer)
        })
    }

    fn add(
        &mut self,
        place: &Place,
        triples: &[Triple],
        page: impl FnOnce(&Links, Markup) -> Markup,
    ) -> Result<(), PublishError> {
        let turtle = place.file("index.ttl");
        self.folder.write(&turtle, |file| Ok(write_triples(triples, RdfFormat::Turtle, file)?))?;
        let mut json_ld = Vec::new();
        write_triples(triples, accept::json_ld(), &mut json_ld)?;
        self.folder.write(&place.file("index.jsonld"), |file| file.write_all(&json_ld))?;
        let path = place.file("index.html");
        let trailer = pages::trailer(&String::from_utf8_lossy(&json_ld), place.is_nested);
        let page = page(&self.links(&path), trailer);
        self.folder.write(&path, |file| file.write_all(page.0.as_bytes()))?;
        for line in triples.iter().map(|triple| format!("{triple} .\n")) {
            if self.dumped.insert(xxh3_128(line.as_bytes())) {
                let written = self.dump.write_all(line.as_bytes());
                written.map_err(|cause| self.folder.failure(DUMP, cause))?;
            }
        }
        Ok(())
    }

    /// Gives the number of triples in the dump.
    pub fn finish(mut self, index: &Markup) -> Result<usize, PublishError> {
        self.dump.flush().map_err(|cause| self.folder.failure(DUMP, cause))?;
        for (name, _, text) in assets::STATIC {
            self.folder.write(&format!("assets/{name}"), |file| file.write_all(text.as_bytes()))?;
        }
        self.folder.write("index.html", |file| file.write_all(index.0.as_bytes()))?;
        Ok(self.dumped.len())
    }
}
