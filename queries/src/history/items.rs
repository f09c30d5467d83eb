//! Which products are items, and which groups they are in.

use crate::Error;
use crate::algebra::Values;
use crate::arguments::Arguments;
use crate::named::{Named, Numbered};
use crate::row::Row;
use crate::session::{Nodes, Session, step};
use oxrdf::NamedNode;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A product, and the individuals that were made from it.
pub(crate) fn family(session: &Session<'_>, product: &NamedNode) -> Result<Nodes, Error> {
    let values = vec![Values::one("product", product.clone())];
    let mut family = session.nodes(step!("individuals"), values, "item")?;
    family.insert(product.clone());
    Ok(family)
}

/// The products that `product` and `class` leave, unless neither is given.
pub(super) fn asked(
    session: &Session<'_>,
    arguments: &Arguments<'_>,
) -> Result<Option<Nodes>, Error> {
    let of_product = arguments.iri("product").map(|it| family(session, it)).transpose()?;
    let members = |class: &NamedNode| {
        session.nodes(step!("members"), vec![Values::one("class", class.clone())], "item")
    };
    let of_class = arguments.iri("class").map(members).transpose()?;
    Ok(of_product.into_iter().chain(of_class).reduce(|one, other| &one & &other))
}

/// What the store says that a product is. Where it says several things, the last here counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sort {
    /// As one that tables only refer to.
    #[default]
    Unknown,
    Design,
    Individual,
    /// An observed environment or a definition, which STEP takes for products too.
    Environment,
}

/// The ids and sorts of products.
pub(super) struct Kinds(pub(super) FxHashMap<NamedNode, (String, Sort)>);

impl Kinds {
    pub fn fetch(session: &Session<'_>, products: Option<&[NamedNode]>) -> Result<Self, Error> {
        let mut kinds = FxHashMap::<NamedNode, (String, Sort)>::default();
        session.about(step!("kinds"), "product", products, |row| {
            let Some(product) = row.iri("product") else { return };
            let (id, sort) = kinds.entry(product.clone()).or_default();
            match row.text("kind") {
                "design" => *sort = Sort::Design.max(*sort),
                "individual" => *sort = Sort::Individual.max(*sort),
                "environment" => *sort = Sort::Environment,
                _ => row.text("id").clone_into(id),
            }
        })?;
        Ok(Self(kinds))
    }

    pub(super) fn sort(&self, product: &NamedNode) -> Sort {
        self.0.get(product).map_or(Sort::Unknown, |it| it.1)
    }

    /// Whether it is in one place at a time. A serial number that no table of items has declared
    /// is taken to be.
    pub fn is_one_thing(&self, product: &NamedNode) -> bool {
        matches!(self.sort(product), Sort::Individual | Sort::Unknown)
    }

    pub(super) fn named(&self, product: &NamedNode) -> Named {
        Named::new(product, self.0.get(product).map_or("", |it| &it.0))
    }
}

/// Product groups, and their members.
#[derive(Default)]
pub(super) struct Groups {
    pub iris: Numbered<NamedNode>,
    pub names: Vec<Named>,
    /// The groups that each product or group is directly in.
    pub of_members: FxHashMap<NamedNode, Vec<usize>>,
}

impl Groups {
    pub fn fetch(session: &Session<'_>, products: Option<&[NamedNode]>) -> Result<Self, Error> {
        let mut groups = Self::default();
        groups.read(session, products)?;
        let mut followed = 0;
        while products.is_some() && followed < groups.iris.len() {
            let next = groups.iris[followed..].to_vec();
            followed += next.len();
            groups.read(session, Some(&next))?;
        }
        Ok(groups)
    }

    fn read(&mut self, session: &Session<'_>, members: Option<&[NamedNode]>) -> Result<(), Error> {
        session.about(step!("groups"), "product", members, |row| {
            let Some((member, group)) = row.iri("product").zip(row.iri("group")) else { return };
            let number = self.iris.number(group);
            self.names.resize(self.iris.len(), Named::new(group, row.text("id")));
            self.of_members.entry(member.clone()).or_default().push(number);
        })
    }

    /// The groups that a product is in, at any depth.
    pub fn of(&self, product: &NamedNode) -> Vec<usize> {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![product]);
        while let Some(member) = waiting.pop() {
            let groups = self.of_members.get(member).into_iter().flatten();
            waiting.extend(groups.filter(|it| reached.insert(**it)).map(|&it| &self.iris[it]));
        }
        Vec::from_iter(reached)
    }
}
