//! One summary for each property, even where its readings are in several units.

use super::readings::{self, Reading};
use super::series::{commonest_unit, in_unit};
use crate::asking::{Asking, Finisher, cells};
use crate::observed::{self, Observed, Property};
use crate::row::Row;
use crate::{Answer, Cell, Error};
use spareval::QuerySolution;
use std::collections::BTreeMap;

pub(crate) struct Exposure;

impl Finisher for Exposure {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let rows = asking.rows(Vec::new())?;
        let mut by_property = BTreeMap::<_, Vec<&QuerySolution>>::new();
        for row in &rows {
            by_property
                .entry((row.text("environment_iri"), row.text("key")))
                .or_default()
                .push(row);
        }
        for (_, rows) in by_property.extract_if(.., |_, rows| rows.len() == 1) {
            let mut row = cells(rows[0], &answer.columns);
            row[1] = rows[0].text("property").trim().into();
            answer.rows.push(row);
        }
        let Some(product) = asking.arguments.iri("product").filter(|_| !by_property.is_empty())
        else {
            return Ok(());
        };
        // A reading may be stated in two of the units, so these counts cannot be added.
        let session = &asking.session;
        let observed = Observed::of_views(session, observed::views_of_product(session, product)?)?;
        let mixed = |it: &&Property| by_property.contains_key(&(it.environment.as_str(), &it.key));
        let mut groups = BTreeMap::<_, Vec<Reading<'_>>>::new();
        for reading in readings::fetch(session, &observed, observed.properties().filter(mixed))? {
            let Property { environment, key, .. } = reading.property;
            let axis = (&reading.unit.dimension, reading.in_si.is_none());
            groups.entry((environment, key, axis)).or_default().push(reading);
        }
        answer.rows.extend(groups.values().filter_map(|readings| summary(readings)));
        Ok(())
    }
}

fn summary(readings: &[Reading<'_>]) -> Option<Vec<Cell>> {
    let unit = commonest_unit(readings)?;
    let property = readings.iter().map(|reading| reading.property).min_by_key(|it| &it.name)?;
    let numbers: Vec<f64> = readings.iter().filter_map(|reading| in_unit(reading, unit)).collect();
    Some(vec![
        property.environment_id.as_str().into(),
        property.name.as_str().into(),
        readings.len().into(),
        numbers.iter().copied().reduce(f64::min).into(),
        numbers.iter().copied().reduce(f64::max).into(),
        unit.symbol.as_str().into(),
        (&property.environment).into(),
    ])
}
