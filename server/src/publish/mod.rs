//! Environments and the histories of items as a site that needs no server.

mod error;
mod folder;
mod pages;
mod places;
mod record;
mod site;

pub use error::PublishError;

use crate::data::{Data, Directory, Family, Kind, Row, Verdicts};
use crate::http::Failure;
use crate::pages::item::History;
use oxrdf::NamedNode;
use places::Place;
use site::Site;
use std::collections::HashSet;
use std::path::Path;
use stepgraph_ontology::iri;
use stepgraph_queries::{Catalogue, Error, find_product};
use stepgraph_store::{CancellationToken, Sparql};

const IDS_NAMED: usize = 10;

/// What a site holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Published {
    /// Observed environments, each with its own folder.
    pub environments: usize,
    /// Their readings.
    pub readings: usize,
    /// Items, each with its verdicts and its timeline.
    pub items: usize,
    /// The triples of the dump.
    pub triples: usize,
}

/// Writes all observed environments and the histories of the items, or those of one product, into
/// `folder`. An earlier site in that folder is replaced.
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
    publish_and_warn(store, folder, product, &mut drop)
}

/// The same, and tells `warn` where the site will not be what one expects.
#[doc(hidden)]
pub fn publish_and_warn(
    store: &dyn Sparql,
    folder: &Path,
    product: Option<&str>,
    warn: &mut dyn FnMut(String),
) -> Result<Published, PublishError> {
    let cancel = CancellationToken::new();
    let data = Data::new(store, &cancel)?;
    let directory = Directory::read(&data)?;
    let found = product.map(|text| find_product(&*data.state, text, &cancel)).transpose();
    let product = found.map_err(Failure::from)?;
    let family = product.as_ref().map(|iri| Family::read(&data, iri)).transpose()?;
    let mut environments: Vec<_> = directory.of(Kind::Environment).iter().collect();
    if let Some(family) = &family {
        let rows = family.assignments(&data)?;
        let assigned: HashSet<_> = rows.iter().filter_map(|row| row.node("Environment")).collect();
        environments.retain(|entry| assigned.contains(&entry.iri));
    }
    let verdicts = match judge(&data, product.as_ref()) {
        Ok(verdicts) => verdicts,
        Err(error @ Error::Store(_)) => return Err(Failure::from(error).into()),
        Err(other) => {
            warn(format!("the site has no items, since they cannot be judged: {other}"));
            Verdicts { notes: vec!["The items could not be judged.".into()], items: Vec::new() }
        }
    };

    let iris = environments.iter().map(|entry| entry.iri.as_str());
    let iris: Vec<_> = iris.chain(verdicts.items.iter().map(|item| item.iri.as_str())).collect();
    let places = places::places(&data.base(), &iris);
    warnings(&data.base(), &iris, &places).for_each(warn);
    let pages = iris.iter().zip(&places).map(|(iri, place)| (iri.to_string(), place.page()));
    let mut site = Site::begin(&data, folder, pages.collect())?;
    let (of_environments, of_items) = places.split_at(environments.len());
    let mut rows = Vec::new();
    for (entry, place) in environments.iter().zip(of_environments) {
        rows.push(site.add_environment(entry, place, family.as_ref())?);
    }
    for (item, place) in verdicts.items.iter().zip(of_items) {
        if let Some(history) = history(&data, &item.iri).map_err(Failure::from)? {
            site.add_item(&history, place)?;
        }
    }
    let index = pages::index(&site.links("index.html"), product.as_ref(), &verdicts, &rows);
    Ok(Published {
        environments: rows.len(),
        readings: rows.iter().map(|row| row.readings).sum(),
        items: verdicts.items.len(),
        triples: site.finish(&index)?,
    })
}

/// The items that have limits or readings. Of the others, a site should not even tell the ids.
fn judge(data: &Data, product: Option<&NamedNode>) -> Result<Verdicts, Error> {
    let arguments = Vec::from_iter(product.map(|iri| ("product", iri.as_str())));
    let answer =
        Catalogue::builtin().get("compliance")?.ask(&*data.state, &arguments, data.cancel)?;
    let mut items = Vec::new();
    for item in Verdicts::of(&answer).items {
        if !item.worst.definition.is_empty()
            || history(data, &item.iri)?.is_some_and(|it| it.has_content())
        {
            items.push(item);
        }
    }
    Ok(Verdicts { items, notes: Vec::new() })
}

fn history(data: &Data, item: &str) -> Result<Option<History>, Error> {
    History::read(data, &NamedNode::new_unchecked(item), &[])
}

fn warnings(base: &str, iris: &[&str], places: &[Place]) -> impl Iterator<Item = String> + use<> {
    let host = base.split(['/', ':']).nth(3).unwrap_or_default();
    let local = host.eq_ignore_ascii_case("localhost").then(|| {
        format!(
            "the records' IRIs start with {base}, which leads nowhere from another machine; \
             `stepgraph rebuild --base URL` gives them the site's address"
        )
    });
    let astray = iris.iter().zip(places).filter(|(_, place)| !place.answers_at_iri);
    let id = |iri: &str| format!("'{}'", iri::key(iri.rsplit('/').next().unwrap_or_default()));
    let ids: Vec<_> = astray.map(|(iri, _)| id(iri)).collect();
    let elsewhere = (!ids.is_empty()).then(|| {
        let more = ids.len().saturating_sub(IDS_NAMED);
        format!(
            "these ids cannot be folders, so their records are under record/ and do not answer at \
             their IRIs: {}{}",
            ids[..ids.len() - more].join(", "),
            if more > 0 { format!(" and {more} more") } else { String::new() }
        )
    });
    local.into_iter().chain(elsewhere)
}
