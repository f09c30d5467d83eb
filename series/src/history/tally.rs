//! Sums over the readings of equally near series, for many spans in one scan.

use super::findings::BETWEEN_CHECKS;
use super::holds::Hold;
use super::series::Series;
use super::time::{Micros, Span, Time, seconds, union};
use super::work::{Options, Stop};
use std::cmp::Ordering;

/// What is summed.
#[derive(Clone, Copy)]
pub(super) struct Measure<'a> {
    /// Only numbers of this dimension have a part in the sums.
    pub dimension: Option<&'a str>,
    /// ΔH/R in kelvins, if the mean kinetic temperature is wanted.
    pub activation: Option<f64>,
}

/// Sums over some time, in SI.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    /// How many different readings were taken.
    pub readings: u64,
    pub known: Micros,
    /// A reading is beyond its probe's range.
    pub has_beyond: bool,
    /// Of the value times its seconds.
    pub sum: f64,
    pub least: f64,
    pub greatest: f64,
    /// The sum of exp(-ΔH/RT) times its seconds is `arrhenius` × exp(`exponent`). It is kept in two
    /// parts because it would round to nought for very cold things.
    pub arrhenius: f64,
    pub exponent: f64,
}

impl Tally {
    pub const NONE: Self = Self {
        readings: 0,
        known: 0,
        has_beyond: false,
        sum: 0.0,
        least: f64::INFINITY,
        greatest: f64::NEG_INFINITY,
        arrhenius: 0.0,
        exponent: f64::MIN,
    };

    pub fn add(&mut self, other: &Self) {
        self.readings += other.readings;
        self.known += other.known;
        self.has_beyond |= other.has_beyond;
        self.sum += other.sum;
        self.least = self.least.min(other.least);
        self.greatest = self.greatest.max(other.greatest);
        self.add_arrhenius(other.arrhenius, other.exponent);
    }

    fn add_arrhenius(&mut self, factor: f64, exponent: f64) {
        if factor > 0.0 && exponent > self.exponent {
            self.arrhenius = self.arrhenius * (self.exponent - exponent).exp() + factor;
            self.exponent = exponent;
        } else if factor > 0.0 {
            self.arrhenius += factor * (exponent - self.exponent).exp();
        }
    }
}

/// The tally of each span.
pub(super) fn tallies(
    series: &[&Series],
    spans: &[Span],
    measure: Measure<'_>,
    options: &Options<'_>,
) -> Result<Vec<Tally>, Stop> {
    let mut cuts: Vec<Time> = spans.iter().flat_map(|span| [span.start, span.end]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    // A segment tree: the second half has the tally from each cut to the next, and each entry of
    // the first half is the sum of the two at twice its position.
    let size = cuts.len();
    let mut tree = vec![Tally::NONE; 2 * size];
    for span in union(spans.to_vec()) {
        sweep(series, span, &cuts, &mut tree[size..], measure, options)?;
    }
    for position in (1..size).rev() {
        tree[position] = tree[2 * position];
        let right = tree[2 * position + 1];
        tree[position].add(&right);
    }
    let total = |span: &Span| {
        let position = |time| size + cuts.partition_point(|cut| *cut < time);
        let (mut left, mut right, mut total) =
            (position(span.start), position(span.end), Tally::NONE);
        while left < right {
            if left % 2 == 1 {
                total.add(&tree[left]);
            }
            if right % 2 == 1 {
                total.add(&tree[right - 1]);
            }
            (left, right) = (left.div_ceil(2), right / 2);
        }
        total
    };
    Ok(spans.iter().map(total).collect())
}

/// Walks a span from change to change, and adds what holds to the tally between the nearest cuts.
fn sweep(
    series: &[&Series],
    span: Span,
    cuts: &[Time],
    between_cuts: &mut [Tally],
    measure: Measure<'_>,
    options: &Options<'_>,
) -> Result<(), Stop> {
    let mut tracks = Vec::new();
    for series in series {
        let mut holds = series.holds(span);
        tracks.push((Vec::<Hold<'_>>::new(), holds.next().transpose()?, holds));
    }
    let (mut now, mut cut, mut steps) =
        (span.start, cuts.partition_point(|it| *it < span.start), 0);
    while now < span.end {
        let (tally, mut until) = (&mut between_cuts[cut], cuts[cut + 1]);
        let mut of_series = Mean::default();
        for (holding, next, holds) in &mut tracks {
            holding.retain(|hold| hold.span.end > now);
            while let Some(hold) = next.take_if(|hold| hold.span.start <= now) {
                *next = holds.next().transpose()?;
                // The later of two statements of one reading holds at least as long.
                let before = holding.len();
                holding.retain(|other| !repeats(other, &hold));
                tally.readings += u64::from(hold.time == now && holding.len() == before);
                holding.push(hold);
            }
            until = next.as_ref().map_or(until, |next| until.min(next.span.start));
            let mut of_values = Mean::default();
            for hold in holding.iter() {
                until = until.min(hold.span.end);
                let level =
                    hold.level.as_ref().filter(|it| measure.dimension == Some(&it.unit.dimension));
                tally.has_beyond |= level.is_some_and(|it| it.truth != Ordering::Equal);
                if let Some(level) = level.filter(|it| it.truth == Ordering::Equal) {
                    let value = level.in_si();
                    (tally.least, tally.greatest) =
                        (tally.least.min(value), tally.greatest.max(value));
                    of_values.add(Some(value));
                }
            }
            of_series.add(of_values.get());
        }
        if let Some(value) = of_series.get() {
            let length = Span { start: now, end: until }.length();
            tally.known += length;
            tally.sum += value * seconds(length);
            if let Some(activation) = measure.activation {
                tally.add_arrhenius(seconds(length), -activation / value);
            }
        }
        (now, steps) = (until, steps + 1);
        cut += usize::from(now == cuts[cut + 1]);
        if steps % BETWEEN_CHECKS == 0 {
            options.proceed()?;
        }
    }
    Ok(())
}

fn repeats(one: &Hold<'_>, other: &Hold<'_>) -> bool {
    let levels = one.level.as_ref().zip(other.level.as_ref());
    levels.map_or(one.value == other.value, |(one, other)| one.repeats(other))
}

#[derive(Default)]
struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: Option<f64>) {
        self.sum += value.unwrap_or(0.0);
        self.count += u32::from(value.is_some());
    }

    fn get(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}
