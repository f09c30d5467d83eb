//! The materials of the places that have been read.

use super::library::{Place, Stated};
use super::tree::Reader;
use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Nodes, step};
use oxrdf::NamedNode;
use std::collections::{BTreeMap, BTreeSet};

/// A material, and the product that it is stated for.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Material {
    pub id: String,
    pub name: String,
    pub product: NamedNode,
}

impl Reader<'_> {
    /// Also reads the designs that the individuals so far were made from, and gives the materials
    /// of all, and of `holders`. Each has an IRI, unless the graph has another export's in its place.
    pub fn materials(
        &mut self,
        holders: Nodes,
    ) -> Result<BTreeMap<Material, Option<NamedNode>>, Error> {
        self.read_designs()?;
        let places: BTreeSet<Place> =
            self.ruling.iter().flat_map(|(met, ruling)| [met, ruling]).cloned().collect();
        let (mut materials, mut accounted) = (BTreeMap::new(), Nodes::new());
        for place in &places {
            let has_accounts =
                self.library.accounts(&place.view).iter().any(|it| it.materials().is_some());
            let Some(part) = self.library.part(&place.view).filter(|_| has_accounts).cloned()
            else {
                continue;
            };
            for name in self.choose_materials(place)?.iter().filter_map(Stated::materials).flatten()
            {
                let (id, product) = (part.id.clone(), part.product.clone());
                materials.insert(Material { id, name: name.clone(), product }, None);
            }
            accounted.insert(part.version);
        }
        let parts: Nodes = places.into_iter().map(|place| place.view).chain(holders).collect();
        self.library.session.each(
            step!("materials"),
            vec![Values::list("part", parts)],
            |row| {
                let Some(product) = row.iri("product_iri").cloned() else { return };
                let material = Material {
                    id: row.text("product").into(),
                    name: row.text("material").into(),
                    product,
                };
                // What a table says of a version holds beside what its exports say.
                let is_in_account = row.iri("version").is_some_and(|it| accounted.contains(it))
                    && !row.text("origin").contains("/row/");
                if !is_in_account || materials.contains_key(&material) {
                    let known: &mut Option<NamedNode> = materials.entry(material).or_default();
                    *known =
                        known.take().into_iter().chain(row.iri("identification").cloned()).min();
                }
            },
        )?;
        Ok(materials)
    }

    pub(super) fn choose_materials(&mut self, place: &Place) -> Result<Option<Stated>, Error> {
        let borrows = self.ruling(place) == place;
        self.library.materials_at(place, borrows)
    }

    fn read_designs(&mut self) -> Result<(), Error> {
        let mut asked = Nodes::new();
        loop {
            let unsourced = self.ruling.values().filter(|place| place.source.is_none());
            let views: Vec<_> =
                unsourced.map(|it| it.view.clone()).filter(|it| asked.insert(it.clone())).collect();
            if views.is_empty() {
                return Ok(());
            }
            let designs = self.library.session.nodes(
                step!("design-views"),
                vec![Values::list("view", views)],
                "design",
            )?;
            let starts = self.starts(&designs, None)?;
            self.read(&starts)?;
        }
    }
}
