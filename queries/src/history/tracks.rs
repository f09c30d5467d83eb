//! The readings in effect for one item, against the limits in force, ready to be drawn.

use super::gather::Gathered;
use super::thinning::{Run, Thinned};
use crate::Error;
use crate::asking::Asking;
use crate::named::Named;
use crate::units::NO_UNIT;
use jiff::Timestamp;
use std::collections::BTreeMap;
use stepgraph_series::history::{self, Level, Life, Unit, seconds, union, without};

/// From the first instant up to, not including, the second. They may be equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The start.
    pub from: Timestamp,
    /// The end.
    pub to: Timestamp,
}

impl Span {
    pub(crate) fn of(span: history::Span) -> Option<Self> {
        let (from, to) = (span.start.timestamp()?, span.end.timestamp()?);
        (!span.is_empty()).then_some(Self { from, to })
    }
}

/// One quantity over an item's window.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Track {
    /// Its name.
    pub property: String,
    /// The symbol of the unit that all numbers here are in.
    pub unit: String,
    /// In order of time.
    pub stretches: Vec<Stretch>,
    /// Those that can be compared with the readings.
    pub limits: Vec<Limit>,
    /// In order of time.
    pub excursions: Vec<Excursion>,
    /// When no reading holds that can be put on this axis.
    pub unknown: Vec<Span>,
}

/// A stretch in which one series rules.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stretch {
    /// The observed environment.
    pub environment: Named,
    /// Which probe; empty if the source does not say.
    pub sensor: String,
    /// `own`, `assembly`, `group` or `place`.
    pub via: &'static str,
    /// The assembly, group or place.
    pub through: Option<Named>,
    /// When.
    pub span: Span,
    /// Its readings, thinned so that every peak is kept.
    pub samples: Vec<Sample>,
}

/// The time for which one reading holds, or several that are too close to draw apart.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// When.
    pub span: Span,
    /// The least reading.
    pub least: f64,
    /// The greatest reading.
    pub greatest: f64,
}

/// A limit, for the time in which it is in force.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limit {
    /// The definition that sets it.
    pub definition: Named,
    /// The id of the definition's version.
    pub version: String,
    /// When.
    pub span: Span,
    /// The least value allowed.
    pub lower: Option<f64>,
    /// The greatest value allowed.
    pub upper: Option<f64>,
    /// The seconds outside that are tolerated.
    pub allowance: Option<f64>,
}

/// A stretch beyond one limit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Excursion {
    /// The definition that sets the limit.
    pub definition: Named,
    /// `above` or `below`.
    pub status: &'static str,
    /// When.
    pub span: Span,
    /// The reading that was farthest out.
    pub peak: f64,
    /// The bound that it was beyond.
    pub limit: f64,
}

pub(crate) fn all(
    asking: &Asking<'_>,
    all: &Gathered,
    life: &Life,
    excursions: &[history::Excursion<'_>],
) -> Result<Vec<Track>, Error> {
    let stretches =
        all.work(&asking.session, |it| Ok(history::uncounted_stretches(&all.fleet, life, it)))?;
    let quantity_of = |series: usize| all.fleet.series[series].property.quantity;
    let mut by_quantity = BTreeMap::<usize, Vec<history::Stretch>>::new();
    for stretch in stretches {
        by_quantity.entry(quantity_of(stretch.ruling.series)).or_default().push(stretch);
    }
    let mut tracks = Vec::new();
    for (quantity, mut found) in by_quantity {
        found.sort_by_key(|stretch| stretch.span);
        let series: Vec<usize> = found.iter().map(|it| it.ruling.series).collect();
        let unit = all.fleet.commonest_unit(&series, None).unwrap_or(&NO_UNIT);
        let (mut known, mut stretches) = (Vec::new(), Vec::new());
        let mut thinned = Thinned::default();
        for history::Stretch { ruling, span, .. } in &found {
            asking.session.proceed()?;
            read(&all.fleet.series[ruling.series], *span, unit, &mut thinned, &mut known)?;
        }
        for (history::Stretch { ruling, span, .. }, runs) in
            found.into_iter().zip(thinned.stretches)
        {
            let samples = runs.iter().filter_map(|run| sample(run, unit)).collect();
            let (log, through) =
                (all.log(ruling.series), all.through(ruling.series, life).cloned());
            let (environment, sensor) = (log.environment.clone(), log.sensor.clone());
            let via = ruling.via.name();
            stretches.extend(Span::of(span).map(|span| Stretch {
                environment,
                sensor,
                via,
                through,
                span,
                samples,
            }));
        }
        let own = excursions.iter().filter(|it| quantity_of(it.series) == quantity);
        let mut excursions: Vec<_> = own.filter_map(|it| excursion(all, it, unit)).collect();
        excursions.sort_by_key(|it| it.span.from);
        let unknown =
            without(&[life.window], &union(known)).into_iter().filter(|it| it.length() > 0);
        tracks.push(Track {
            property: all.name_of(&series).to_owned(),
            unit: unit.symbol.clone(),
            stretches,
            limits: limits(all, life, quantity, unit),
            excursions,
            unknown: unknown.filter_map(Span::of).collect(),
        });
    }
    tracks.sort_by(|one, other| one.property.cmp(&other.property));
    Ok(tracks)
}

/// Adds a stretch of a series to what is `thinned`, and its time to what is `known`.
fn read<'a>(
    series: &'a history::Series,
    span: history::Span,
    unit: &Unit,
    thinned: &mut Thinned<'a>,
    known: &mut Vec<history::Span>,
) -> Result<(), Error> {
    thinned.begin_stretch();
    for hold in series.holds(span) {
        let history::Hold { span, level, .. } = hold?;
        let Some(level) = level.filter(|it| it.unit.dimension == unit.dimension) else { continue };
        match known.last_mut() {
            Some(last) if last.end == span.start => last.end = span.end,
            _ => known.push(span),
        }
        thinned.push(span, level);
    }
    Ok(())
}

fn sample(Run { span, least, greatest }: &Run<'_>, unit: &Unit) -> Option<Sample> {
    Some(Sample {
        span: Span::of(*span)?,
        least: in_unit(least, unit),
        greatest: in_unit(greatest, unit),
    })
}

fn in_unit(level: &Level<'_>, unit: &Unit) -> f64 {
    level.unit.scale.convert(level.value, unit.scale)
}

fn excursion(all: &Gathered, found: &history::Excursion<'_>, unit: &Unit) -> Option<Excursion> {
    let bound =
        found.limit.broken(found.status).filter(|_| found.limit.dimension == unit.dimension)?;
    Some(Excursion {
        definition: all.rules.definitions[all.fleet.rules[found.rule].definition].clone(),
        status: found.status.name(),
        span: Span::of(found.span)?,
        peak: in_unit(&found.peak, unit),
        limit: bound.in_unit(unit),
    })
}

fn limits(all: &Gathered, life: &Life, quantity: usize, unit: &Unit) -> Vec<Limit> {
    let mut in_force = BTreeMap::<usize, Vec<history::Span>>::new();
    for (span, phase) in life.in_window() {
        for &rule in
            phase.in_force.iter().filter(|&&it| all.fleet.rules[it].property.quantity == quantity)
        {
            in_force.entry(rule).or_default().push(span);
        }
    }
    let mut found = Vec::new();
    for (rule, spans) in in_force {
        let rule = &all.fleet.rules[rule];
        for (span, limits) in union(spans).into_iter().flat_map(|span| rule.during(span)) {
            let comparable = limits.iter().filter(|limit| limit.dimension == unit.dimension);
            found.extend(comparable.filter_map(|limit| {
                Some(Limit {
                    definition: all.rules.definitions[rule.definition].clone(),
                    version: limit.version.clone(),
                    span: Span::of(span)?,
                    lower: limit.lower.map(|it| it.in_unit(unit)),
                    upper: limit.upper.map(|it| it.in_unit(unit)),
                    allowance: limit.allowance.map(seconds),
                })
            }));
        }
    }
    found.sort_by_key(|limit| limit.span.from);
    found
}
