//! The stays and installations of products, and of the assemblies that they are in.

use super::items::Kinds;
use super::places::Sites;
use crate::Error;
use crate::named::Numbered;
use crate::row::Row;
use crate::session::{Session, step};
use oxrdf::NamedNode;
use spareval::QuerySolution;
use stepgraph_series::history::{Installation, Item, Span, Stay, Time};

#[derive(Default)]
pub(crate) struct Moves {
    pub products: Numbered<NamedNode>,
    /// For each product.
    pub items: Vec<Item>,
    pub places: Numbered<NamedNode>,
    roles: Numbered<String>,
}

impl Moves {
    /// Of some products, in their order, and of the assemblies above them, with all ends worked out.
    pub fn settled(session: &Session<'_>, products: &[NamedNode]) -> Result<Self, Error> {
        let mut moves = Self::fetch(session, Some(products))?;
        moves.settle(session, &Kinds::fetch(session, Some(&moves.products))?)?;
        Ok(moves)
    }

    /// Of some products and the assemblies above them, or of all.
    pub(super) fn fetch(
        session: &Session<'_>,
        products: Option<&[NamedNode]>,
    ) -> Result<Self, Error> {
        let mut moves = Self::default();
        products.into_iter().flatten().for_each(|product| _ = moves.number(product));
        if products.is_none() {
            session.about(step!("installations"), "product", None, |row| moves.add(&row))?;
        }
        let mut followed = 0;
        while products.is_some() && followed < moves.products.len() {
            let next = moves.products[followed..].to_vec();
            followed += next.len();
            session.about(step!("installations"), "product", Some(&next), |row| moves.add(&row))?;
        }
        let all = products.map(|_| moves.products.to_vec());
        session.about(step!("stays"), "product", all.as_deref(), |row| moves.add(&row))?;
        Ok(moves)
    }

    pub fn number(&mut self, product: &NamedNode) -> usize {
        let number = self.products.number(product);
        self.items.resize_with(self.products.len(), Item::default);
        number
    }

    /// Takes a row that has a product, and a place or an assembly.
    fn add(&mut self, row: &QuerySolution) {
        let Some(item) = row.iri("product").map(|it| self.number(it)) else { return };
        let span = Span::between(row.time("start"), row.time("end"));
        if let Some(place) = row.iri("place") {
            let role = self.roles.number(&row.text("role").trim().to_lowercase());
            self.items[item].stays.push(Stay { span, place: self.places.number(place), role });
        } else if let Some(assembly) = row.iri("assembly").map(|it| self.number(it)) {
            self.items[item].installations.push(Installation { span, assembly });
        }
    }

    /// Gives each stay and installation its one end, and finds the places around the stays.
    pub(super) fn settle(&mut self, session: &Session<'_>, kinds: &Kinds) -> Result<Sites, Error> {
        let sites = Sites::fetch(session, &mut self.places)?;
        for (product, item) in self.products.iter().zip(&mut self.items) {
            keep_latest_ends(&mut item.stays, |it| ((it.place, it.role), it.span));
            keep_latest_ends(&mut item.installations, |it| (it.assembly, it.span));
            if kinds.is_one_thing(product) {
                item.end_open_spans(&sites.places);
            }
        }
        Ok(sites)
    }
}

/// Of the ends that sources give one stay or installation, the latest counts.
fn keep_latest_ends<T, K: Ord>(all: &mut Vec<T>, parts: impl Fn(&T) -> (K, Span)) {
    let identity = |it: &T| (parts(it).1.start, parts(it).0);
    let end = |it: &T| Some(parts(it).1.end).filter(|end| *end < Time::MAX);
    all.sort_by(|one, other| identity(one).cmp(&identity(other)).then(end(other).cmp(&end(one))));
    all.dedup_by(|next, kept| identity(next) == identity(kept));
}
