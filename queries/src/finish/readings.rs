//! Readings, each counted once however many sources and units state it.

use crate::algebra::Values;
use crate::asking::{Asking, Finisher};
use crate::observed::{Observed, Property};
use crate::row::Row;
use crate::session::{Session, step};
use crate::units::{TOLERANCE, Unit};
use crate::{Answer, Cell, Error};
use jiff::Timestamp;
use oxrdf::NamedNode;
use spareval::QuerySolution;
use std::cmp::Ordering;

pub(crate) struct Readings;

impl Finisher for Readings {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let Some(environment) = asking.arguments.iri("environment") else { return Ok(()) };
        let observed = Observed::of_environment(&asking.session, environment)?;
        for reading in asked(asking, &observed, Vec::new(), answer)? {
            answer.rows.push(vec![
                reading.property.name.as_str().into(),
                reading.time.into(),
                reading.value,
                reading.unit.symbol.as_str().into(),
                Cell::Iri(reading.iri),
            ]);
        }
        Ok(())
    }
}

pub(super) struct Reading<'a> {
    pub iri: String,
    pub property: &'a Property,
    pub time: Option<Timestamp>,
    pub value: Cell,
    pub unit: &'a Unit,
    /// Text has none.
    pub in_si: Option<f64>,
}

/// The candidates that a question's own query selects. One with no time is in no period.
pub(super) fn asked<'a>(
    asking: &Asking<'_>,
    observed: &'a Observed,
    further: Vec<Values>,
    answer: &mut Answer,
) -> Result<Vec<Reading<'a>>, Error> {
    let mut readings = Vec::new();
    let (candidates, values) = (asking.statement.candidates()?, asking.arguments.values());
    let take = |row| readings.extend(Reading::of(&row, observed));
    asking.session.each(&candidates, [values, further].concat(), take)?;
    let mut readings = distinct(readings);
    if ["from", "to"].iter().any(|name| asking.arguments.get(name).is_some()) {
        let untimed = readings.extract_if(.., |reading| reading.time.is_none()).count();
        if untimed > 0 {
            answer.notes.push(format!(
                "readings with no time are left out ({untimed}); ask without 'from' and 'to' for them"
            ));
        }
    }
    Ok(readings)
}

/// All readings of some properties.
pub(super) fn fetch<'a>(
    session: &Session<'_>,
    observed: &'a Observed,
    properties: impl Iterator<Item = &'a Property>,
) -> Result<Vec<Reading<'a>>, Error> {
    let values = vec![Values::list("property_iri", properties.map(|it| it.iri.clone()))];
    let mut readings = Vec::new();
    session.each(step!("readings"), values, |row| readings.extend(Reading::of(&row, observed)))?;
    Ok(distinct(readings))
}

fn distinct(mut readings: Vec<Reading<'_>>) -> Vec<Reading<'_>> {
    readings.sort_unstable_by(|one, other| {
        one.occasion().cmp(&other.occasion()).then_with(|| one.compare_values(other))
    });
    readings.dedup_by(|next, kept| {
        let repeats = next.repeats(kept);
        if repeats && next.preference() < kept.preference() {
            std::mem::swap(next, kept);
        }
        repeats
    });
    readings
}

impl<'a> Reading<'a> {
    fn of(row: &QuerySolution, observed: &'a Observed) -> Option<Self> {
        let (value, unit) = (row.cell("value"), observed.units.get(row.iri("unit_iri")));
        Some(Self {
            iri: row.text("reading_iri").to_owned(),
            property: observed.property(row.iri("property_iri")?)?,
            time: row.time("time"),
            in_si: value.number().map(|number| number * unit.scale.factor + unit.scale.offset),
            value: value.number().map_or(value, Cell::from),
            unit,
        })
    }

    fn occasion(&self) -> (Option<Timestamp>, &str, &NamedNode, &str) {
        (self.time, &self.property.key, &self.property.view, &self.unit.dimension)
    }

    fn compare_values(&self, other: &Self) -> Ordering {
        match self.in_si.zip(other.in_si) {
            Some((one, other)) => one.total_cmp(&other),
            None => self.value.compare(&other.value),
        }
    }

    fn repeats(&self, other: &Self) -> bool {
        let same_value = match self.in_si.zip(other.in_si) {
            Some((one, two)) if self.unit.scale != other.unit.scale => {
                (one - two).abs() <= TOLERANCE * one.abs().max(two.abs())
            }
            _ => self.value == other.value,
        };
        same_value && self.occasion() == other.occasion()
    }

    fn preference(&self) -> ((bool, bool, &str), &str, &str) {
        (self.unit.preference(), &self.property.name, &self.iri)
    }
}
