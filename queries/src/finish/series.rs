//! The readings of an environment as lines to draw, judged as `exceedances` judges them.

use super::judge::{Check, Checks};
use crate::logs::{self, Needs, Stream, Taken};
use crate::session::Session;
use crate::units::NO_UNIT;
use crate::{Cell, Error};
use jiff::Timestamp;
use oxrdf::NamedNode;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use stepgraph_series::Period;
use stepgraph_series::history::{Status, Time, Unit};
use stepgraph_store::{CancellationToken, Sparql};

/// The readings of one property, view and sensor that count for the same products, meet the same
/// limits and can be put on one axis.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// The property's name.
    pub property: String,
    /// The IRI of the view.
    pub view: NamedNode,
    /// Which probe; empty if the source does not say.
    pub sensor: String,
    /// The products, versions, views or groups that their rows name. With none, they count for all
    /// that the view has.
    pub products: Vec<NamedNode>,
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
    /// The id of its version.
    pub version: String,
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
    let needs = Needs { definitions: true, ..Needs::default() };
    let logs = logs::fetch(
        &session,
        logs::of_environment(&session, environment)?,
        needs,
        Period::ALL,
        |_| true,
    )?;
    let checks = Checks::fetch(&session, &logs)?.of_logs;
    let first_alike = |number: usize| checks.iter().position(|it| *it == checks[number]);
    let mut all = Vec::new();
    for stream in Stream::all(&logs, |number, log| (&log.targets, first_alike(number))) {
        let checks = &checks[stream.members[0].number];
        let mut changes: Vec<Time> =
            checks.iter().flat_map(|it| [it.span.start, it.span.end]).collect();
        changes.sort_unstable();
        changes.dedup();
        let starts = changes.iter().filter_map(|change| change.timestamp()).map(Some);
        let ends: Vec<_> = [None].into_iter().chain(starts).chain([None]).collect();
        for pair in ends.windows(2) {
            let period = Period { from: pair[0], to: pair[1] };
            let during = period.from.unwrap_or(Timestamp::MIN);
            let checks: Vec<&Check> = checks.iter().filter(|it| it.applies(Some(during))).collect();
            all.extend(axes(&session, &stream, period, &checks)?);
        }
    }
    Ok(all)
}

/// A series for each dimension of a stream, and one for its text.
fn axes(
    session: &Session<'_>,
    stream: &Stream<'_>,
    period: Period,
    checks: &[&Check],
) -> Result<Vec<Series>, Error> {
    let mut counts = BTreeMap::<_, BTreeMap<_, (u64, &Unit)>>::new();
    for member in &stream.members {
        let units = counts.entry(&member.unit.dimension).or_default();
        units.entry(member.unit.preference()).or_insert((0, member.unit)).0 += member.count;
    }
    let commonest =
        counts.into_values().filter_map(|it| it.into_values().min_by_key(|it| Reverse(it.0)));
    let units: Vec<&Unit> = commonest.map(|(_, unit)| unit).chain([&NO_UNIT]).collect();
    let axis_of =
        |unit: &Unit| units.iter().position(|it| it.dimension == unit.dimension).unwrap_or(0);
    let axes: Vec<usize> = stream.members.iter().map(|member| axis_of(member.unit)).collect();
    let mut points = vec![Vec::new(); units.len()];
    if let ([member], Period::ALL) = (&stream.members[..], period) {
        // To grow to a million would copy them several times.
        points[axes[0]].reserve_exact(member.count as usize);
    }
    let mut add = |reading: &Taken<'_>| {
        let level = reading.level();
        // A breach of one limit outweighs being incomparable with another.
        let status = checks.iter().map(|check| check.limit.status(level.as_ref())).min();
        let status = status.filter(|it| *it != Status::Within).map(Status::name);
        let (axis, value) = match reading.value.number() {
            Some(number) => {
                let axis = axes[reading.member.position];
                (axis, reading.member.unit.scale.convert(number, units[axis].scale).into())
            }
            None => (units.len() - 1, reading.cell()),
        };
        points[axis].push(Point { time: reading.time, value, status });
    };
    // Readings with no time meet the latest limits.
    if period.from.is_some() && period.to.is_none() {
        stream.each(session, Period::ALL, |_, block| block.first.is_none(), &mut add)?;
    }
    stream.each(session, period, |_, _| true, &mut add)?;
    let log = stream.members[0].log;
    let series = |(axis, (points, unit)): (usize, (Vec<Point>, &&Unit))| {
        let comparable = checks
            .iter()
            .filter(|it| axis < units.len() - 1 && it.limit.dimension == unit.dimension);
        let bounds = comparable.map(|Check { definition, limit, .. }| Bounds {
            definition: definition.name.clone(),
            definition_iri: definition.iri.clone(),
            version: limit.version.clone(),
            lower: limit.lower.map(|it| it.in_unit(unit)),
            upper: limit.upper.map(|it| it.in_unit(unit)),
        });
        Series {
            property: log.name.clone(),
            view: log.view.clone(),
            sensor: log.sensor.clone(),
            products: log.targets.keys().cloned().collect(),
            unit: unit.symbol.clone(),
            points,
            limits: bounds.collect(),
        }
    };
    Ok(points
        .into_iter()
        .zip(&units)
        .enumerate()
        .filter(|(_, it)| !it.0.is_empty())
        .map(series)
        .collect())
}
