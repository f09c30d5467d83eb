//! The stretches in which series rule, and what an item has taken in over them.

use super::fleet::Fleet;
use super::life::{Life, Ruling};
use super::limits::Unit;
use super::tally::{Measure, Tally, tallies};
use super::time::{Micros, Span, seconds};
use super::work::{Options, Stop};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// A longest stretch in which one series rules for an item.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// The series, and how near it is.
    pub ruling: Ruling,
    /// Cut to the window.
    pub span: Span,
    /// How many different readings were taken in it.
    pub readings: u64,
}

/// The stretches of one life, with their readings not counted, which spares reading them.
pub fn uncounted_stretches(fleet: &Fleet, life: &Life, options: &Options<'_>) -> Vec<Stretch> {
    let all = by_series(fleet, std::slice::from_ref(life), options).into_values().flatten();
    all.map(|(_, stretch)| stretch).collect()
}

/// For each series, its stretches with the numbers of their lives.
fn by_series(
    fleet: &Fleet,
    lives: &[Life],
    options: &Options<'_>,
) -> BTreeMap<usize, Vec<(usize, Stretch)>> {
    let mut by_series = BTreeMap::<usize, Vec<(usize, Stretch)>>::new();
    for (number, life) in lives.iter().enumerate() {
        for (span, phase) in life.in_window() {
            let wanted = |it: &&Ruling| options.wants(fleet.series[it.series].property.quantity);
            for &ruling in phase.ruling.iter().filter(wanted) {
                let all = by_series.entry(ruling.series).or_default();
                match all.last_mut() {
                    Some((of, last))
                        if (*of, last.ruling) == (number, ruling) && last.span.runs_into(span) =>
                    {
                        last.span = last.span.hull(span);
                    }
                    _ => all.push((number, Stretch { ruling, span, readings: 0 })),
                }
            }
        }
    }
    by_series
}

/// The stretches of each life.
pub fn stretches(
    fleet: &Fleet,
    lives: &[Life],
    options: &Options<'_>,
) -> Result<Vec<Vec<Stretch>>, Stop> {
    let by_series = Vec::from_iter(by_series(fleet, lives, options));
    let counts = options.each(&by_series, |(series, all)| {
        let spans: Vec<Span> = all.iter().map(|(_, stretch)| stretch.span).collect();
        let measure = Measure { dimension: None, activation: None };
        tallies(&[&fleet.series[*series]], &spans, measure, options)
    })?;
    let mut of_lives = vec![Vec::new(); lives.len()];
    let all = by_series.into_iter().flat_map(|(_, all)| all);
    for ((life, stretch), tally) in all.zip(counts.into_iter().flatten()) {
        of_lives[life].push(Stretch { readings: tally.readings, ..stretch });
    }
    Ok(of_lives)
}

/// What an item has taken in of one quantity, in units of one dimension. Numbers are in SI.
#[derive(Clone, Debug)]
pub struct Dose<'a> {
    /// The series that ruled.
    pub series: Vec<usize>,
    /// The unit that most of their readings are in.
    pub unit: &'a Unit,
    /// The time that is known.
    pub known: Micros,
    /// The least reading.
    pub least: f64,
    /// The greatest reading.
    pub greatest: f64,
    /// Weighted by time, if any is known.
    pub mean: Option<f64>,
    /// The mean kinetic temperature, for temperatures.
    pub kinetic: Option<f64>,
    /// Readings beyond their probe's range are left out.
    pub has_beyond: bool,
}

const TEMPERATURE: &str = "K";

/// The doses of each life. `activation` is ΔH/R, in kelvins.
pub fn doses<'a>(
    fleet: &'a Fleet,
    lives: &[Life],
    activation: f64,
    options: &Options<'_>,
) -> Result<Vec<Vec<Dose<'a>>>, Stop> {
    let quantity = |series: usize| fleet.series[series].property.quantity;
    let mut by_set = BTreeMap::<Vec<usize>, Vec<(usize, Span)>>::new();
    for (number, life) in lives.iter().enumerate() {
        for (span, phase) in life.in_window() {
            let sets = phase.ruling.chunk_by(|a, b| quantity(a.series) == quantity(b.series));
            for set in sets.filter(|set| options.wants(quantity(set[0].series))) {
                by_set
                    .entry(set.iter().map(|it| it.series).collect())
                    .or_default()
                    .push((number, span));
            }
        }
    }
    let mut jobs = Vec::new();
    for (set, asked) in &by_set {
        let units = set.iter().flat_map(|&series| fleet.series[series].units());
        let dimensions: BTreeSet<&str> = units.map(|(unit, _)| &*unit.dimension).collect();
        jobs.extend(dimensions.into_iter().map(|dimension| (set, dimension, asked)));
    }
    let found = options.each(&jobs, |&(set, dimension, asked)| {
        let series: Vec<_> = set.iter().map(|&series| &fleet.series[series]).collect();
        let spans: Vec<Span> = asked.iter().map(|(_, span)| *span).collect();
        let activation = (dimension == TEMPERATURE).then_some(activation);
        tallies(&series, &spans, Measure { dimension: Some(dimension), activation }, options)
    })?;
    let mut totals = BTreeMap::<(usize, usize, &str), (Tally, Vec<usize>)>::new();
    for (&(set, dimension, asked), tallies) in jobs.iter().zip(found) {
        for ((life, _), tally) in
            asked.iter().zip(tallies).filter(|(_, it)| it.least <= it.greatest || it.has_beyond)
        {
            let key = (*life, quantity(set[0]), dimension);
            let (total, series) = totals.entry(key).or_insert((Tally::NONE, Vec::new()));
            total.add(&tally);
            series.extend(set);
        }
    }
    let mut of_lives = vec![Vec::new(); lives.len()];
    for ((life, _, dimension), (tally, mut series)) in
        totals.into_iter().filter(|(_, it)| it.0.least <= it.0.greatest)
    {
        series.sort_unstable();
        series.dedup();
        let Some(unit) = fleet.commonest_unit(&series, Some(dimension)) else { continue };
        let Tally { known, least, greatest, has_beyond, .. } = tally;
        let mean = (known > 0).then(|| tally.sum / seconds(known));
        let is_temperature = dimension == TEMPERATURE && !unit.is_difference && least > 0.0;
        let kinetic = (known > 0 && is_temperature)
            .then(|| -activation / (tally.exponent + (tally.arrhenius / seconds(known)).ln()));
        of_lives[life].push(Dose {
            series,
            unit,
            known,
            least,
            greatest,
            mean,
            kinetic,
            has_beyond,
        });
    }
    Ok(of_lives)
}

impl Fleet {
    /// The unit that most numbers of some series are in, of all or of one dimension.
    pub fn commonest_unit(&self, series: &[usize], dimension: Option<&str>) -> Option<&Unit> {
        let mut counts = BTreeMap::new();
        for (unit, count) in series.iter().flat_map(|&series| self.series[series].units()) {
            if dimension.is_none_or(|dimension| unit.dimension == dimension) {
                counts.entry(unit.preference()).or_insert((0, &**unit)).0 += count;
            }
        }
        counts.into_values().min_by_key(|&(count, _)| Reverse(count)).map(|(_, unit)| unit)
    }
}
