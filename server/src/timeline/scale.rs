//! A time axis on which long stretches without readings are drawn short.
//!
//! Three days of readings in a life of three years would otherwise be a few pixels wide.

use crate::chart::Axis;
use jiff::Timestamp;
use stepgraph_queries::story::{Span, Story};

const MOST_BREAKS: usize = 4;
/// The share of the width that each break takes.
const BREAK_WIDTH: f64 = 0.08;
const TICKS: f64 = 9.0;
/// The least distance between two labels, as a share of the width.
const TICK_DISTANCE: f64 = 0.075;
const HOUR: i64 = 3_600_000;

/// From one millisecond since 1970 to another.
type Interval = (i64, i64);

pub(super) struct Tick {
    pub place: f64,
    pub label: String,
    /// The day or the year, for the first tick after a break or the start.
    pub context: Option<String>,
}

pub(super) struct Scale {
    /// Times and their places, from 0 to 1. Between two of them the scale is linear.
    knots: Vec<(i64, f64)>,
    /// The stretches that are drawn short.
    pub breaks: Vec<Span>,
    pub ticks: Vec<Tick>,
}

impl Scale {
    pub fn of(story: &Story, window: Span) -> Self {
        let stretches = story.tracks.iter().flat_map(|track| &track.stretches);
        let samples = stretches.flat_map(|stretch| &stretch.samples);
        Self::new(interval(window), samples.map(|sample| interval(sample.span)).collect())
    }

    fn new((start, end): Interval, measured: Vec<Interval>) -> Self {
        let window = if start < end { (start, end) } else { (start - HOUR, start + HOUR) };
        let breaks = breaks(window, measured);
        let kept = window.1 - window.0 - breaks.iter().map(|(from, to)| to - from).sum::<i64>();
        let per_millisecond = (1.0 - BREAK_WIDTH * breaks.len() as f64) / kept as f64;
        let spans = breaks.iter().map(|&(from, to)| Span { from: time(from), to: time(to) });
        let mut scale =
            Self { knots: vec![(window.0, 0.0)], breaks: spans.collect(), ticks: Vec::new() };
        let (mut from, mut place) = (window.0, 0.0);
        for (to, next) in breaks.into_iter().chain([(window.1, window.1)]) {
            if from < to {
                let width = (to - from) as f64 * per_millisecond;
                place += width;
                scale.knots.push((to, place));
                scale.add_ticks((from, to), width);
            }
            if to < next {
                place += BREAK_WIDTH;
                scale.knots.push((next, place));
            }
            from = next;
        }
        scale
    }

    fn add_ticks(&mut self, (from, to): Interval, width: f64) {
        let most = (width * TICKS).ceil().max(2.0) as i64;
        let mut is_first = true;
        for (millisecond, label) in Axis::of_time_with((time(from), time(to)), most).ticks {
            let at = time(millisecond as i64);
            let place = self.place(at);
            if self.ticks.last().is_none_or(|last| place - last.place >= TICK_DISTANCE) {
                let year = at.strftime("%Y").to_string();
                let context = match label.contains(':') {
                    true => Some(at.strftime("%-d %b %Y").to_string()),
                    false => (!label.contains(&year)).then_some(year),
                };
                self.ticks.push(Tick { place, label, context: context.filter(|_| is_first) });
                is_first = false;
            }
        }
    }

    /// From 0 at the left edge to 1 at the right.
    pub fn place(&self, time: Timestamp) -> f64 {
        let time = time.as_millisecond();
        let after = self.knots.partition_point(|knot| knot.0 < time).clamp(1, self.knots.len() - 1);
        let ((from, left), (to, right)) = (self.knots[after - 1], self.knots[after]);
        (left + (right - left) * (time - from) as f64 / (to - from) as f64).clamp(0.0, 1.0)
    }

    pub fn edges(&self, span: Span) -> (f64, f64) {
        (self.place(span.from), self.place(span.to))
    }

    /// For the script that reads a chart out.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.knots).unwrap_or_default()
    }
}

/// The longest pauses, if each is longer than half of what would be left, in order of time.
fn breaks(window: Interval, mut measured: Vec<Interval>) -> Vec<Interval> {
    if measured.is_empty() {
        return Vec::new();
    }
    measured.sort_unstable();
    let (mut pauses, mut reached) = (Vec::new(), window.0);
    for (from, to) in measured.into_iter().chain([(window.1, window.1)]) {
        pauses.extend((reached < from).then_some((reached, from)));
        reached = reached.max(to);
    }
    pauses.sort_by_key(|(from, to)| from - to);
    for count in (1..=pauses.len().min(MOST_BREAKS)).rev() {
        let length = |(from, to): &Interval| to - from;
        let left = length(&window) - pauses[..count].iter().map(length).sum::<i64>();
        // A reading that holds for no time still needs room on either side.
        let margin = if left == 0 { HOUR } else { left / 50 + 1 };
        if length(&pauses[count - 1]) > left / 2 + 4 * margin {
            let inset = |&(from, to): &Interval| {
                let from = if from == window.0 { from } else { from + margin };
                (from, if to == window.1 && left > 0 { to } else { to - margin })
            };
            let mut breaks: Vec<_> = pauses[..count].iter().map(inset).collect();
            breaks.sort_unstable();
            return breaks;
        }
    }
    Vec::new()
}

/// For a tooltip or a caption.
pub(super) fn in_words(span: Span) -> String {
    let [from, to] = [span.from, span.to].map(|time| time.strftime("%F %R"));
    format!("{from} to {to} UTC")
}

fn interval(span: Span) -> Interval {
    (span.from.as_millisecond(), span.to.as_millisecond())
}

fn time(millisecond: i64) -> Timestamp {
    let edge = if millisecond < 0 { Timestamp::MIN } else { Timestamp::MAX };
    Timestamp::from_millisecond(millisecond).unwrap_or(edge)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_log_in_a_long_life_gets_most_of_the_width() {
        let scale = Scale::new((0, 20_000 * HOUR), vec![(9000 * HOUR, 9048 * HOUR)]);
        assert_eq!(scale.breaks.len(), 2);
        assert!(scale.place(time(9048 * HOUR)) - scale.place(time(9000 * HOUR)) > 0.75);
        let steady = Scale::new((0, 100 * HOUR), vec![(0, 40 * HOUR), (60 * HOUR, 100 * HOUR)]);
        assert!(steady.breaks.is_empty());
    }

    #[test]
    fn places_rise_with_time_and_no_reading_is_in_a_break() {
        let mut random = fastrand::Rng::with_seed(13);
        for _ in 0..2000 {
            let end = random.i64(0..10_i64.pow(random.clone().u32(1..13)));
            let mut reading = || {
                let from = random.i64(0..=end);
                (from, (from + random.i64(0..3) * end / 500).min(end))
            };
            let measured: Vec<_> = (0..end % 7).map(|_| reading()).collect();
            let scale = Scale::new((0, end), measured.clone());
            assert!(scale.knots.is_sorted_by(|a, b| a.0 < b.0 && a.1 < b.1), "{end} {measured:?}");
            assert!((scale.knots.last().unwrap().1 - 1.0).abs() < 1e-9, "{end} {measured:?}");
            for (from, to) in scale.breaks.iter().copied().map(interval) {
                assert!(measured.iter().all(|it| it.1 <= from || to <= it.0), "{measured:?}");
            }
        }
    }
}
