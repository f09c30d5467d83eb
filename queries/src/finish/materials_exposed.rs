//! The asked range in SI units, and a word on readings that cannot be compared with it.

use crate::algebra::Values;
use crate::asking::{Asking, Finisher, UNBOUNDED, double};
use crate::logs::{self, Log, Member, Needs, Stream};
use crate::named::Named;
use crate::row::Row;
use crate::session::Nodes;
use crate::structure::items_containing;
use crate::text::some_of;
use crate::units::asked_unit;
use crate::{Answer, Error, history};
use oxrdf::Literal;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::slice;
use stepgraph_ontology::quantity::limit_for;
use stepgraph_ontology::text::nfc;
use stepgraph_series::history::{Level, TOLERANCE};
use stepgraph_series::{Block, Period};

pub(crate) struct MaterialsExposed;

/// The dimension of the asked values, and the one or two open ranges that they give in SI.
fn asked_ranges(asking: &Asking<'_>) -> (String, Vec<(f64, f64)>) {
    let [symbol, property] =
        ["unit", "property"].map(|name| asking.arguments.literal(name).unwrap_or_default());
    let unit = asked_unit(symbol, property);
    let in_si = |name| Some(unit.scale.to_si(asking.arguments.number(name)?));
    let above = in_si("above").map_or(-UNBOUNDED, |it| it + TOLERANCE * it.abs());
    let below = in_si("below").map_or(UNBOUNDED, |it| it - TOLERANCE * it.abs());
    match above < below {
        true => (unit.dimension, vec![(above, below)]),
        false => (unit.dimension, vec![(above, UNBOUNDED), (-UNBOUNDED, below)]),
    }
}

impl Finisher for MaterialsExposed {
    fn values(&self, asking: &Asking<'_>) -> Result<Vec<Values>, Error> {
        let (dimension, ranges) = asked_ranges(asking);
        let row = |(above, below): (f64, f64)| {
            let [above, below] = [above, below].map(|it| double(it.clamp(-UNBOUNDED, UNBOUNDED)));
            vec![Some(Literal::from(dimension.as_str()).into()), Some(above), Some(below)]
        };
        let rows = ranges.into_iter().map(row).collect();
        Ok(vec![Values::table(&["dimension", "above", "below"], rows)])
    }

    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let Asking { session, arguments, statement, .. } = asking;
        let (mut items, mut products) = (BTreeMap::<_, Vec<Named>>::new(), Nodes::new());
        let notes = items_containing(asking, &statement.candidates()?, |row| {
            if let Some((target, item)) = row.iri("target").zip(row.iri("item_iri")) {
                items.entry(target.clone()).or_default().push(Named::new(item, row.text("item")));
                products.insert(item.clone());
            }
        })?;
        answer.notes.extend(notes);
        let (products, key) =
            (Vec::from_iter(products), arguments.literal("property").unwrap_or_default());
        let is_asked = |log: &Log| {
            !limit_for(&log.key, [&*nfc(key)]).is_empty()
                && log.targets.keys().any(|it| items.contains_key(it))
        };
        let (iris, needs) =
            (logs::of_products(session, &products)?, Needs { products: true, ..Needs::default() });
        let (dimension, ranges) = asked_ranges(asking);
        let mut unjudged = Vec::new();
        for log in &logs::fetch(session, iris, needs, Period::ALL, is_asked)? {
            let items = log.targets.keys().filter_map(|target| items.get(target)).flatten();
            if saw(asking, log, &dimension, &ranges)? {
                for item in items.clone() {
                    let [[item, item_iri], [environment, environment_iri]] =
                        [item, &log.environment].map(|it| Named::cells(Some(it)));
                    answer.rows.push(vec![item, environment, item_iri, environment_iri]);
                }
            }
            if log
                .recordings
                .iter()
                .any(|(_, unit)| ![dimension.as_str(), ""].contains(&&*unit.dimension))
            {
                unjudged.extend(items.map(|it| format!("{} in {}", it.name, log.environment.name)));
            }
        }
        if !unjudged.is_empty() {
            let (unit, places) = (arguments.text("unit"), some_of(unjudged));
            answer.notes.push(format!("readings that are incomparable with {unit}: {places}"));
        }
        answer.notes.extend(history::note_on_more(asking, &products, false)?);
        Ok(())
    }
}

/// Whether a log has a reading that is certainly in one of the ranges.
fn saw(
    asking: &Asking<'_>,
    log: &Log,
    dimension: &str,
    ranges: &[(f64, f64)],
) -> Result<bool, Error> {
    let is_in = |level: &Level<'_>, (above, below): (f64, f64)| {
        let (value, slack) = (level.in_si(), 2.0 * TOLERANCE * level.in_si().abs());
        match level.truth {
            Ordering::Equal => above < value && value < below,
            Ordering::Greater => above <= value + slack && below >= UNBOUNDED,
            Ordering::Less => value - slack <= below && above <= -UNBOUNDED,
        }
    };
    let may_have = |member: &Member<'_>, block: &Block| {
        let [least, greatest] = [block.least, block.greatest].map(|it| member.unit.in_si(it));
        block.texts > 0 || ranges.iter().any(|&(above, below)| above < greatest && least < below)
    };
    let mut found = false;
    for stream in Stream::all(slice::from_ref(log), |_, _| ()) {
        stream.each(&asking.session, Period::ALL, may_have, |reading| {
            let level = reading.level().filter(|level| level.unit.dimension == dimension);
            found |= level.is_some_and(|level| ranges.iter().any(|range| is_in(&level, *range)));
        })?;
    }
    Ok(found)
}
