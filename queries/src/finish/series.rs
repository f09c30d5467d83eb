//! The readings of an environment as lines to draw, judged as `exceedances` judges them.

use super::limits::{Bound, Rulings};
use super::readings::{self, Reading};
use crate::observed::Observed;
use crate::session::Session;
use crate::units::Unit;
use crate::{Cell, Error};
use jiff::Timestamp;
use oxrdf::NamedNode;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use stepgraph_store::{CancellationToken, Sparql};

/// The readings of one property of one view that can be put on one axis.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// The property's name.
    pub property: String,
    /// The IRI of the view.
    pub view: NamedNode,
    /// The symbol of the readings' commonest unit, which all numbers here are in.
    pub unit: String,
    /// The readings in order of time; first those with none.
    pub points: Vec<Point>,
    /// The limits that rule, and can be compared with these readings.
    pub limits: Vec<Bounds>,
}

/// One reading of a [`Series`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// When it was observed.
    pub time: Option<Timestamp>,
    /// A number, or text.
    pub value: Cell,
    /// `above`, `below` or `incomparable`, if it is an exceedance.
    pub status: Option<&'static str>,
}

/// What one definition allows a [`Series`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The definition's id.
    pub definition: String,
    /// The definition's IRI.
    pub definition_iri: NamedNode,
    /// The least value allowed.
    pub lower: Option<f64>,
    /// The greatest value allowed.
    pub upper: Option<f64>,
}

/// All readings of an observed environment, by property.
pub fn series(
    store: &dyn Sparql,
    environment: &NamedNode,
    cancel: &CancellationToken,
) -> Result<Vec<Series>, Error> {
    let session = Session::new(store, cancel);
    let observed = Observed::of_environment(&session, environment)?;
    let rulings = Rulings::find(&session, &observed)?;
    let mut groups = BTreeMap::<_, Vec<Reading<'_>>>::new();
    for reading in readings::fetch(&session, &observed, observed.properties())? {
        let axis = (&reading.unit.dimension, reading.in_si.is_none());
        groups
            .entry((&reading.property.key, &reading.property.view, axis))
            .or_default()
            .push(reading);
    }
    Ok(groups.values().filter_map(|readings| one_series(readings, &rulings)).collect())
}

fn one_series(readings: &[Reading<'_>], rulings: &Rulings) -> Option<Series> {
    let (first, unit) = (readings.first()?, commonest_unit(readings)?);
    let limits = rulings.of(first.property);
    let point = |reading: &Reading<'_>| Point {
        time: reading.time,
        value: in_unit(reading, unit).map_or_else(|| reading.value.clone(), Cell::from),
        // In this order, a breach of one limit outweighs being incomparable with another.
        status: limits.iter().filter_map(|limit| limit.status(reading)).min(),
    };
    let bounds = limits.iter().filter(|limit| limit.can_judge(first)).map(|limit| Bounds {
        definition: limit.definition_id.clone(),
        definition_iri: limit.definition.clone(),
        lower: limit.lower.map(|it: Bound| it.in_unit(unit)),
        upper: limit.upper.map(|it: Bound| it.in_unit(unit)),
    });
    Some(Series {
        property: first.property.name.clone(),
        view: first.property.view.clone(),
        unit: unit.symbol.clone(),
        points: readings.iter().map(point).collect(),
        limits: bounds.collect(),
    })
}

pub(super) fn commonest_unit<'a>(readings: &[Reading<'a>]) -> Option<&'a Unit> {
    let mut counts = BTreeMap::new();
    for reading in readings {
        counts.entry(reading.unit.preference()).or_insert((0_usize, reading.unit)).0 += 1;
    }
    counts.into_values().min_by_key(|&(count, _)| Reverse(count)).map(|(_, unit)| unit)
}

pub(super) fn in_unit(reading: &Reading<'_>, unit: &Unit) -> Option<f64> {
    Some(reading.unit.scale.convert(reading.value.number()?, unit.scale))
}
