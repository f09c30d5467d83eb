//! The units that the store describes.

use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Session, step};
use oxrdf::NamedNode;
use std::collections::{BTreeSet, HashMap};
use stepgraph_ontology::quantity::is_difference;
use stepgraph_ontology::units::{self, Scale};
use stepgraph_series::history::Unit;

pub(crate) static NO_UNIT: Unit = Unit::NONE;

#[derive(Default)]
pub(crate) struct Units(HashMap<NamedNode, Unit>);

impl Units {
    pub fn fetch<'a>(
        session: &Session<'_>,
        iris: impl IntoIterator<Item = &'a NamedNode>,
    ) -> Result<Self, Error> {
        let iris: BTreeSet<&NamedNode> = iris.into_iter().collect();
        let mut units = HashMap::new();
        let values = vec![Values::list("unit", iris.into_iter().cloned())];
        session.each(step!("units"), values, |row| {
            let scale = row.number("factor").zip(row.number("offset"));
            if let Some((iri, (factor, offset))) = row.iri("unit").zip(scale) {
                let [symbol, dimension] = ["symbol", "dimension"].map(|it| row.text(it).into());
                let scale = Scale::new(factor, offset);
                units.insert(iri.clone(), Unit { symbol, dimension, scale, ..Unit::NONE });
            }
        })?;
        Ok(Self(units))
    }

    pub fn get(&self, iri: Option<&NamedNode>) -> &Unit {
        iri.and_then(|iri| self.0.get(iri)).unwrap_or(&NO_UNIT)
    }

    /// The unit as it is meant for a property, which may be a difference.
    pub fn of_property(&self, iri: Option<&NamedNode>, property: &str) -> Unit {
        self.get(iri).clone().for_differences(is_difference(property))
    }
}

/// The unit that someone means by a symbol for a property.
pub(crate) fn asked_unit(symbol: &str, property: &str) -> Unit {
    let unit = units::Unit::parse_for(symbol, property);
    Unit::of(&unit.unwrap_or_else(|| units::Unit::opaque(symbol)))
        .for_differences(is_difference(property))
}
