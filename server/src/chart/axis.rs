//! Scales, with ticks at round numbers and round times.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};

const MOST_TIME_TICKS: i64 = 8;
const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;
const STEPS_IN_SECONDS: [i64; 17] = [
    1,
    5,
    15,
    30,
    60,
    120,
    300,
    900,
    1800,
    HOUR,
    3 * HOUR,
    6 * HOUR,
    12 * HOUR,
    DAY,
    2 * DAY,
    7 * DAY,
    14 * DAY,
];
const STEPS_IN_MONTHS: [i64; 12] = [1, 2, 3, 6, 12, 24, 60, 120, 300, 1200, 6000, 30000];

pub(crate) struct Axis {
    start: f64,
    end: f64,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From 0 at the start to 1 at the end.
    pub fn place(&self, number: f64) -> f64 {
        // Halved, so that the widest range of doubles does not overflow.
        (number / 2.0 - self.start / 2.0) / (self.end / 2.0 - self.start / 2.0)
    }

    pub fn ends(&self) -> String {
        format!("{:e} {:e}", self.start, self.end)
    }

    /// The ends as times with their places, for the script that reads a chart out.
    pub fn knots(&self) -> String {
        format!("[[{},0],[{},1]]", self.start, self.end)
    }

    pub fn of_values(least: f64, greatest: f64) -> Self {
        let size = least.abs().max(greatest.abs());
        let spread = greatest * 0.08 - least * 0.08;
        let margin = match spread > size * 1e-12 && spread > 1e-300 {
            true => spread,
            false if size > 1e-290 => size * 0.1,
            false => 1.0,
        };
        let (start, end) = ((least - margin).max(f64::MIN), (greatest + margin).min(f64::MAX));
        let rough = end / 7.0 - start / 7.0;
        let exponent = rough.log10().floor() as i32;
        let decade = 10f64.powi(exponent);
        let digit = [1, 2, 5].into_iter().find(|&it| it as f64 * decade >= rough).unwrap_or(10);
        let step = digit as f64 * decade;
        // Parsing a decimal gives 0.3 where multiplying would give 0.30000000000000004.
        let tick = |n: i64| format!("{}e{exponent}", n * digit).parse::<f64>().ok();
        let multiples = (start / step).ceil() as i64..=(end / step).floor() as i64;
        let label = |number: f64| match number != 0.0 && !(1e-3..1e6).contains(&size) {
            true => format!("{number:e}"),
            false => number.to_string(),
        };
        let ticks = multiples.filter_map(tick).map(|it| (it, label(it).replace('-', "−")));
        Self { start, end, ticks: ticks.collect() }
    }

    /// In milliseconds since 1970.
    pub fn of_time(span: (Timestamp, Timestamp)) -> Self {
        Self::of_time_with(span, MOST_TIME_TICKS)
    }

    pub fn of_time_with((first, last): (Timestamp, Timestamp), most_ticks: i64) -> Self {
        let margin = if first.as_millisecond() == last.as_millisecond() { HOUR * 1000 } else { 0 };
        let (start, end) = (first.as_millisecond() - margin, last.as_millisecond() + margin);
        let rough = (end - start) / 1000 / most_ticks.min(MOST_TIME_TICKS);
        let (times, format) = match STEPS_IN_SECONDS.into_iter().find(|&step| step > rough) {
            Some(step) => clock_ticks(start / 1000, step),
            None => calendar_ticks(first, rough / (30 * DAY)),
        };
        let label = |time: Timestamp| {
            let midnight = time.as_second() % DAY == 0 && format.contains(':');
            time.strftime(if midnight { "%-d %b" } else { format }).to_string()
        };
        let shown = times.into_iter().filter(|time| (start..=end).contains(&time.as_millisecond()));
        let ticks = shown.map(|time| (time.as_millisecond() as f64, label(time))).collect();
        Self { start: start as f64, end: end as f64, ticks }
    }
}

fn clock_ticks(from: i64, step: i64) -> (Vec<Timestamp>, &'static str) {
    let seconds = (0..MOST_TIME_TICKS + 2).map(|n| (from.div_euclid(step) + n) * step);
    let format = match step {
        ..60 => "%H:%M:%S",
        60..DAY => "%H:%M",
        _ => "%-d %b",
    };
    (seconds.filter_map(|second| Timestamp::from_second(second).ok()).collect(), format)
}

fn calendar_ticks(from: Timestamp, rough: i64) -> (Vec<Timestamp>, &'static str) {
    let step = STEPS_IN_MONTHS.into_iter().find(|&step| step > rough).unwrap_or(60000);
    let date = TimeZone::UTC.to_datetime(from).date();
    let first = (i64::from(date.year()) * 12 + i64::from(date.month()) - 1).div_euclid(step);
    let tick = |n: i64| {
        let date = Date::ZERO.checked_add(0.days().try_months((first + n) * step).ok()?).ok()?;
        TimeZone::UTC.to_timestamp(date.into()).ok()
    };
    let format = if step < 12 { "%b %Y" } else { "%Y" };
    ((0..MOST_TIME_TICKS + 2).filter_map(tick).collect(), format)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> String {
        axis.ticks.iter().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join("|")
    }

    fn times(from: &str, to: &str) -> String {
        labels(&Axis::of_time((from.parse().unwrap(), to.parse().unwrap())))
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(&Axis::of_values(-5.0, 38.0)), "0|10|20|30|40");
        assert_eq!(labels(&Axis::of_values(0.1, 0.6)), "0.1|0.2|0.3|0.4|0.5|0.6");
        assert_eq!(times("2024-06-01T20:10Z", "2024-06-02T07:00Z"), "21:00|2 Jun|03:00|06:00");
        assert_eq!(
            times("2024-01-01T00:00Z", "2024-12-31T00:00Z"),
            "Jan 2024|Mar 2024|May 2024|Jul 2024|Sep 2024|Nov 2024"
        );
    }

    #[test]
    fn any_finite_values_fit_on_their_axis() {
        let mut random = fastrand::Rng::with_seed(11);
        let edges = [0.0, 5e-324, 1.0, 1.0 + f64::EPSILON, f64::MAX, f64::MIN];
        let mut number = || match f64::from_bits(random.u64(..)) {
            number if number.is_finite() && random.bool() => number,
            _ => edges[random.usize(..edges.len())],
        };
        for _ in 0..5000 {
            let (a, b) = (number(), number());
            let axis = Axis::of_values(a.min(b), a.max(b));
            assert!([a, b].iter().all(|it| (0.0..=1.0).contains(&axis.place(*it))), "{a:e} {b:e}");
            assert!((1..=8).contains(&axis.ticks.len()), "{a:e} {b:e}");
        }
    }
}
