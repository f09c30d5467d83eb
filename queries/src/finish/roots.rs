//! The views that a question about a product's structure starts from.

use crate::Error;
use crate::algebra::Values;
use crate::namesakes::sources_of;
use crate::row::Row;
use crate::session::{Nodes, Session, step};
use crate::structure::{Place, Reader};
use oxrdf::NamedNode;
use spareval::QuerySolution;
use std::collections::BTreeMap;

/// A product's own views, and those of the design versions that it was made from. Each version
/// counts as one of its own views, so that a version without any is among them.
pub(super) struct Roots<'a> {
    rows: Vec<QuerySolution>,
    source: Option<&'a str>,
}

impl<'a> Roots<'a> {
    /// With a `version`, only its views; with a `source`, only the own views that it states.
    pub fn find(
        session: &Session<'_>,
        product: Option<&NamedNode>,
        version: Option<&NamedNode>,
        source: Option<&'a str>,
    ) -> Result<Self, Error> {
        let mut rows = session
            .rows(step!("assembly-views"), vec![Values::list("product", product.cloned())])?;
        rows.retain(|row| version.is_none() || row.iri("version") == version);
        let mut roots = Self { rows, source };
        if let Some(source) = source {
            let stated = sources_of(session, &roots.views(true))?;
            let is_stated = |row: &QuerySolution| {
                stated.get(row.text("view")).is_some_and(|it| it.contains(source))
            };
            roots.rows.retain(|row| !is_own(row) || is_stated(row));
        }
        Ok(roots)
    }

    pub fn views(&self, own: bool) -> Nodes {
        let rows = self.rows.iter().filter(|row| is_own(row) == own);
        rows.filter_map(|row| row.iri("view")).cloned().collect()
    }

    /// Reads all that is below the own views and the designs'.
    pub fn read_all(&self, reader: &mut Reader<'_>) -> Result<(), Error> {
        [true, false].into_iter().try_for_each(|own| self.read(reader, own, true).map(drop))
    }

    /// Reads the own views that have components at any time; failing those, the design's. Gives
    /// each with the id of the product's version.
    pub fn assemblies(&self, reader: &mut Reader<'_>) -> Result<BTreeMap<Place, String>, Error> {
        for own in [true, false] {
            let starts = self.read(reader, own, false)?;
            let mut assemblies = BTreeMap::<Place, Vec<&str>>::new();
            for row in self.rows.iter().filter(|row| is_own(row) == own) {
                let start = starts.iter().find(|start| Some(&start.view) == row.iri("view"));
                if let Some(place) =
                    start.map(|it| reader.ruling(it)).filter(|it| reader.is_assembly(it))
                {
                    assemblies.entry(place.clone()).or_default().push(row.text("id"));
                }
            }
            if !assemblies.is_empty() {
                reader.note_sources_of(&Vec::from_iter(assemblies.keys().cloned()));
                let joined = |mut ids: Vec<&str>| {
                    ids.sort_unstable();
                    ids.dedup();
                    ids.retain(|id| !id.trim().is_empty());
                    ids.join(", ")
                };
                return Ok(assemblies
                    .into_iter()
                    .map(|(place, ids)| (place, joined(ids)))
                    .collect());
            }
        }
        Ok(BTreeMap::new())
    }

    fn read(
        &self,
        reader: &mut Reader<'_>,
        own: bool,
        with_materials: bool,
    ) -> Result<Vec<Place>, Error> {
        let views = self.views(own);
        let starts = reader.starts(&views, self.source.filter(|_| own))?;
        if own {
            reader.require_one_product(&views, with_materials)?;
        }
        reader.read(&starts).map(|()| starts)
    }
}

fn is_own(row: &QuerySolution) -> bool {
    row.iri("owner") == row.iri("version")
}
