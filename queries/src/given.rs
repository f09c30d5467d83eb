//! The limits that products are given, directly or through their designs.

use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Session, step};
use oxrdf::NamedNode;
use rustc_hash::FxHashMap;
use spareval::QuerySolution;
use std::collections::BTreeSet;

/// A definition, and the part of it that is meant: itself, a version or a view.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Link {
    pub definition: NamedNode,
    pub part: NamedNode,
}

pub(crate) type Links = BTreeSet<Link>;

impl Link {
    pub fn of(row: &QuerySolution) -> Option<Self> {
        Some(Self { definition: row.iri("definition")?.clone(), part: row.iri("defined")?.clone() })
    }
}

/// The views of definitions that each product or group is given, if any.
pub(crate) fn fetch(
    session: &Session<'_>,
    products: Option<&[NamedNode]>,
    groups: &[NamedNode],
) -> Result<FxHashMap<NamedNode, Links>, Error> {
    let mut given = FxHashMap::<NamedNode, Links>::default();
    let mut heirs: FxHashMap<_, _> =
        groups.iter().map(|it| (it.clone(), vec![it.clone()])).collect();
    session.about(step!("given"), "product", products, |row| {
        let Some(product) = row.iri("product").cloned() else { return };
        match row.iri("design") {
            Some(design) => heirs.entry(design.clone()).or_default().push(product),
            None => given.entry(product).or_default().extend(Link::of(&row)),
        }
    })?;
    session.each(
        step!("inherited"),
        vec![Values::list("design", heirs.keys().cloned())],
        |row| {
            for heir in row.iri("design").and_then(|it| heirs.get(it)).into_iter().flatten() {
                given.entry(heir.clone()).or_default().extend(Link::of(&row));
            }
        },
    )?;
    Ok(given)
}
