//! Environment records as a site that needs no server.

mod folder;
mod pages;
mod record;

use crate::data::{Data, Directory, Entry, Environment, Family, Kind, Row};
use crate::html::{Links, assets};
use crate::http::{Failure, accept};
use crate::protocol::results::write_triples;
use folder::Folder;
use oxrdfio::RdfFormat;
use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use stepgraph_queries::{Format, find_product};
use stepgraph_store::{CancellationToken, Sparql};
use xxhash_rust::xxh3::xxh3_128;

const DUMP: &str = "dump.nt";

/// What a site holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Published {
    /// Observed environments, each with its own folder.
    pub environments: usize,
    /// Their readings.
    pub readings: usize,
    /// The triples of the dump.
    pub triples: usize,
}

/// Why a site was not written, or not in full.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PublishError {
    /// The product is unknown, or the store failed.
    #[error("{0}")]
    Data(String),
    /// The folder holds something other than an earlier site.
    #[error("{} is not empty, and is no earlier site; name another", .0.display())]
    Occupied(PathBuf),
    /// A file could not be written.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

impl PublishError {
    fn io(path: &Path, cause: io::Error) -> Self {
        Self::Io { path: path.to_owned(), cause }
    }
}

impl From<Failure> for PublishError {
    fn from(failure: Failure) -> Self {
        Self::Data(failure.message)
    }
}

/// Writes all observed environments, or those of one product, into `folder`. An earlier site in
/// that folder is replaced.
///
/// ```no_run
/// # fn run(store: &dyn stepgraph_store::Sparql) -> Result<(), stepgraph_server::PublishError> {
/// let site = stepgraph_server::publish(store, "site".as_ref(), Some("P-200"))?;
/// println!("{} environments", site.environments);
/// # Ok(())
/// # }
/// ```
pub fn publish(
    store: &dyn Sparql,
    folder: &Path,
    product: Option<&str>,
) -> Result<Published, PublishError> {
    let cancel = CancellationToken::new();
    let data = Data::new(store, &cancel)?;
    let directory = Directory::read(&data)?;
    let found = product.map(|text| find_product(&*data.state, text, &cancel)).transpose();
    let product = found.map_err(Failure::from)?;
    let family = product.as_ref().map(|iri| Family::read(&data, iri)).transpose()?;
    let mut chosen: Vec<_> = directory.of(Kind::Environment).iter().collect();
    if let Some(family) = &family {
        let rows = family.assignments(&data)?;
        let assigned: HashSet<_> = rows.iter().filter_map(|row| row.node("Environment")).collect();
        chosen.retain(|entry| assigned.contains(&entry.iri));
    }
    let iris: Vec<_> = chosen.iter().map(|entry| entry.iri.as_str()).collect();
    let places = folder::places(&data.base(), &iris);
    let pages = iris
        .iter()
        .zip(&places)
        .map(|(iri, place)| (iri.to_string(), format!("{place}/index.html")));
    let mut site = Site {
        folder: Folder::prepare(folder)?,
        pages: Arc::new(pages.collect()),
        dumped: HashSet::new(),
        data: &data,
        family,
    };
    let mut dump = site.folder.create(DUMP)?;
    let rows = chosen.iter().zip(&places).map(|(entry, place)| site.add(entry, place, &mut dump));
    let rows = rows.collect::<Result<Vec<_>, _>>()?;
    dump.flush().map_err(|cause| site.folder.failure(DUMP, cause))?;
    for (name, _, text) in assets::STATIC {
        site.folder.write(&format!("assets/{name}"), |file| file.write_all(text.as_bytes()))?;
    }
    let index = pages::index(&site.links("index.html"), product.as_ref(), &rows);
    site.folder.write("index.html", |file| file.write_all(index.0.as_bytes()))?;
    let readings = rows.iter().map(|row| row.readings).sum();
    Ok(Published { environments: rows.len(), readings, triples: site.dumped.len() })
}

struct Site<'a> {
    data: &'a Data<'a>,
    family: Option<Family>,
    folder: Folder,
    pages: Arc<HashMap<String, String>>,
    /// Digests of the dump's lines, since records share their definitions and units.
    dumped: HashSet<u128>,
}

impl Site<'_> {
    fn links(&self, path: &str) -> Links {
        Links::published(self.data.base(), path, Arc::clone(&self.pages))
    }

    fn add(
        &mut self,
        entry: &Entry,
        place: &str,
        dump: &mut impl Write,
    ) -> Result<pages::IndexRow, PublishError> {
        let mut environment = Environment::read(self.data, &entry.iri)?;
        let others =
            self.family.as_ref().map(|family| environment.narrow_to(family)).unwrap_or_default();
        let triples = record::read(self.data, &entry.iri, &environment, &others)?;
        let path = |name: &str| format!("{place}/{name}");
        for (name, format) in
            [("index.ttl", RdfFormat::Turtle), ("index.jsonld", accept::json_ld())]
        {
            self.folder.write(&path(name), |file| Ok(write_triples(&triples, format, file)?))?;
        }
        self.folder.write(&path("readings.csv"), |file| {
            pages::readings(&environment).write(Format::Csv, file)
        })?;
        let page = pages::record(&self.links(&path("index.html")), entry, &environment, &triples);
        self.folder.write(&path("index.html"), |file| file.write_all(page.0.as_bytes()))?;
        for line in triples.iter().map(|triple| format!("{triple} .\n")) {
            if self.dumped.insert(xxh3_128(line.as_bytes())) {
                dump.write_all(line.as_bytes())
                    .map_err(|cause| self.folder.failure(DUMP, cause))?;
            }
        }
        Ok(pages::IndexRow::new(&self.links("index.html"), entry, &environment))
    }
}
