//! The properties that views of observed environments have readings of.

use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Session, Statement, step};
use crate::units::Units;
use oxrdf::NamedNode;
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) struct Property {
    pub(crate) iri: NamedNode,
    /// The name as limits and parameters match it.
    pub key: String,
    pub name: String,
    pub(crate) view: NamedNode,
    pub(crate) version: NamedNode,
    pub(crate) environment: NamedNode,
    pub(crate) environment_id: String,
    pub(crate) units: BTreeSet<NamedNode>,
}

pub(crate) struct Observed {
    properties: BTreeMap<NamedNode, Property>,
    pub(crate) units: Units,
}

impl Observed {
    pub fn of_environment(session: &Session<'_>, environment: &NamedNode) -> Result<Self, Error> {
        Self::of_views(session, views_of_environment(session, environment)?)
    }

    pub(crate) fn of_views(
        session: &Session<'_>,
        views: BTreeSet<NamedNode>,
    ) -> Result<Self, Error> {
        let mut properties = BTreeMap::new();
        session.each(step!("properties"), vec![Values::list("view", views)], |row| {
            if let Some(property) = Property::of(&row) {
                let property = properties.entry(property.iri.clone()).or_insert(property);
                property.units.extend(row.iri("unit").cloned());
            }
        })?;
        let units = Units::fetch(session, properties.values().flat_map(|it| &it.units))?;
        Ok(Self { properties, units })
    }

    pub fn properties(&self) -> impl Iterator<Item = &Property> {
        self.properties.values()
    }

    pub(crate) fn property(&self, iri: &NamedNode) -> Option<&Property> {
        self.properties.get(iri)
    }
}

impl Property {
    fn of(row: &QuerySolution) -> Option<Self> {
        Some(Self {
            iri: row.iri("property")?.clone(),
            key: row.text("key").to_owned(),
            name: row.text("name").trim().to_owned(),
            view: row.iri("view")?.clone(),
            version: row.iri("version")?.clone(),
            environment: row.iri("environment_iri")?.clone(),
            environment_id: row.text("environment").to_owned(),
            units: BTreeSet::new(),
        })
    }
}

pub(crate) fn all_views(session: &Session<'_>) -> Result<BTreeSet<NamedNode>, Error> {
    views(session, step!("environments"), Vec::new())
}

pub(crate) fn views_of_environment(
    session: &Session<'_>,
    environment: &NamedNode,
) -> Result<BTreeSet<NamedNode>, Error> {
    views(session, step!("views"), vec![Values::one("environment", environment.clone())])
}

pub(crate) fn views_of_product(
    session: &Session<'_>,
    product: &NamedNode,
) -> Result<BTreeSet<NamedNode>, Error> {
    views(session, step!("views-of-product"), vec![Values::one("asked_product", product.clone())])
}

fn views(
    session: &Session<'_>,
    step: &Statement,
    values: Vec<Values>,
) -> Result<BTreeSet<NamedNode>, Error> {
    let mut views = BTreeSet::new();
    session.each(step, values, |row| views.extend(row.iri("view").cloned()))?;
    Ok(views)
}
