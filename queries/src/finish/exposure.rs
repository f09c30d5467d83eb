//! One summary for each property, even where its readings are in several units.

use crate::algebra::Values;
use crate::asking::{Asking, Finisher};
use crate::history::{self, family};
use crate::logs::{self, Log, Needs, Stream};
use crate::named::Named;
use crate::text::some_of;
use crate::units::NO_UNIT;
use crate::{Answer, Cell, Error};
use oxrdf::NamedNode;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use stepgraph_series::Period;
use stepgraph_series::history::Unit;

pub(crate) struct Exposure;

impl Finisher for Exposure {
    fn values(&self, asking: &Asking<'_>) -> Result<Vec<Values>, Error> {
        Ok(vec![Values::list("log", asked_logs(asking)?.0.into_iter().map(|log| log.iri))])
    }

    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let (logs, products) = asked_logs(asking)?;
        let (mut axes, mut beyond) = (BTreeMap::<_, Vec<Part<'_>>>::new(), Vec::new());
        for stream in Stream::all(&logs, |_, _| ()) {
            // For each member, its numbers and its texts.
            let members = stream.members.iter();
            let mut parts: Vec<_> = members
                .map(|it| [Part::new(it.log, it.unit), Part::new(it.log, &NO_UNIT)])
                .collect();
            stream.each(
                &asking.session,
                Period::ALL,
                |_, _| true,
                |reading| {
                    let number = reading.value.number();
                    let part = &mut parts[reading.member.position][usize::from(number.is_none())];
                    part.count += 1;
                    match number {
                        Some(it) => {
                            (part.least, part.greatest) =
                                (part.least.min(it), part.greatest.max(it))
                        }
                        None => part.is_beyond = part.is_beyond || reading.level().is_some(),
                    }
                },
            )?;
            for part in parts.into_iter().flatten().filter(|part| part.count > 0) {
                let Part { log, unit, least, greatest, .. } = part;
                beyond.extend(part.is_beyond.then(|| log.title()));
                let axis = (&log.environment, &log.key, &unit.dimension, least <= greatest);
                axes.entry(axis).or_default().push(part);
            }
        }
        answer.rows.extend(axes.values().filter_map(|parts| summary(parts)));
        if !beyond.is_empty() {
            answer.notes.push(format!("{}: {}", history::BEYOND_RANGE, some_of(beyond)));
        }
        answer.notes.extend(history::note_on_more(asking, &products, false)?);
        Ok(())
    }
}

/// With the asked product and its individuals.
fn asked_logs(asking: &Asking<'_>) -> Result<(Vec<Log>, Vec<NamedNode>), Error> {
    let session = &asking.session;
    let Some(product) = asking.arguments.iri("product") else { return Ok(Default::default()) };
    let products = family(session, product)?;
    let list = Vec::from_iter(products.iter().cloned());
    let (iris, needs) =
        (logs::of_products(session, &list)?, Needs { products: true, ..Needs::default() });
    let counts = |log: &Log| log.products().any(|it| products.contains(it));
    Ok((logs::fetch(session, iris, needs, Period::ALL, counts)?, list))
}

/// The readings that are shown as one recording has them.
struct Part<'a> {
    log: &'a Log,
    unit: &'a Unit,
    count: usize,
    least: f64,
    greatest: f64,
    is_beyond: bool,
}

impl<'a> Part<'a> {
    fn new(log: &'a Log, unit: &'a Unit) -> Self {
        let (least, greatest) = (f64::INFINITY, f64::NEG_INFINITY);
        Self { log, unit, count: 0, least, greatest, is_beyond: false }
    }
}

fn summary(parts: &[Part<'_>]) -> Option<Vec<Cell>> {
    let mut counts = BTreeMap::new();
    for part in parts {
        counts.entry(part.unit.preference()).or_insert((0, part.unit)).0 += part.count;
    }
    let (_, unit) = counts.into_values().min_by_key(|&(count, _)| Reverse(count))?;
    let log = parts.iter().map(|part| part.log).min_by_key(|log| &log.name)?;
    let numbers = || parts.iter().filter(|part| part.least <= part.greatest);
    let least = numbers().map(|it| it.unit.scale.convert(it.least, unit.scale));
    let greatest = numbers().map(|it| it.unit.scale.convert(it.greatest, unit.scale));
    let [environment, environment_iri] = Named::cells(Some(&log.environment));
    Some(vec![
        environment,
        log.name.as_str().into(),
        parts.iter().map(|part| part.count).sum::<usize>().into(),
        least.reduce(f64::min).into(),
        greatest.reduce(f64::max).into(),
        unit.symbol.as_str().into(),
        environment_iri,
    ])
}
