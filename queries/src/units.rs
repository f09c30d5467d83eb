//! The units that the store describes.

use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Session, step};
use oxrdf::NamedNode;
use std::collections::{BTreeSet, HashMap};
use stepgraph_ontology::units::Scale;

/// Values that differ by less than this share of either are the same.
pub(crate) const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unit {
    pub symbol: String,
    pub dimension: String,
    pub scale: Scale,
}

/// A bare number can be compared only with another.
static NONE: Unit = Unit { symbol: String::new(), dimension: String::new(), scale: Scale::ONE };

impl Unit {
    /// Of two statements of a reading, that in SI is likelier to be the converted copy.
    pub fn preference(&self) -> (bool, bool, &str) {
        (self.scale == Scale::ONE, self.scale.factor == 1.0, &self.symbol)
    }
}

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
                units.insert(iri.clone(), Unit { symbol, dimension, scale });
            }
        })?;
        Ok(Self(units))
    }

    pub fn get(&self, iri: Option<&NamedNode>) -> &Unit {
        iri.and_then(|iri| self.0.get(iri)).unwrap_or(&NONE)
    }
}
