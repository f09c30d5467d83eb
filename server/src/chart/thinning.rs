//! Fewer points that draw the same picture.

use super::Point;

/// A pause this many times the usual step between readings breaks the line.
const GAP: i64 = 20;
/// The usual step of a longer log is judged from this many, spread evenly.
const STEPS_COMPARED: usize = 10_000;

/// The first, lowest, highest and last point of each column, which is all that a column of pixels
/// can show. Each comes with whether a line leads to it.
pub(super) fn outline(
    points: &[Point],
    place: impl Fn(&Point) -> f64,
    columns: usize,
) -> Vec<(Point, bool)> {
    let longest_step = usual_step(points).saturating_mul(GAP);
    let mut kept: Vec<(Point, bool)> = Vec::new();
    for column in by_column(points, place, columns) {
        let (lowest, highest) = lowest_and_highest(column);
        let mut places = vec![0, lowest.min(highest), lowest.max(highest), column.len() - 1];
        places.dedup();
        let joined = kept.last().is_some_and(|(last, _)| step(last, &column[0]) <= longest_step);
        kept.extend(places.into_iter().map(|at| (column[at], at > 0 || joined)));
    }
    kept
}

/// The lowest and highest point of each column.
pub(super) fn extremes(
    points: &[Point],
    place: impl Fn(&Point) -> f64,
    columns: usize,
) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in by_column(points, place, columns) {
        let (lowest, highest) = lowest_and_highest(column);
        kept.push(column[lowest]);
        kept.extend((highest != lowest).then_some(column[highest]));
    }
    kept
}

/// The points are in order of time, so each column's end is found by bisection.
fn by_column(
    mut points: &[Point],
    place: impl Fn(&Point) -> f64,
    columns: usize,
) -> impl Iterator<Item = &[Point]> {
    let column = move |point: &Point| (place(point) * columns as f64) as usize;
    std::iter::from_fn(move || {
        let own = column(points.first()?);
        points.split_off(..points.partition_point(|point| column(point) <= own).max(1))
    })
}

fn lowest_and_highest(points: &[Point]) -> (usize, usize) {
    let by_value = |a: &usize, b: &usize| points[*a].value.total_cmp(&points[*b].value);
    let places = 0..points.len();
    (places.clone().min_by(by_value).unwrap_or(0), places.max_by(by_value).unwrap_or(0))
}

fn step(from: &Point, to: &Point) -> i64 {
    to.time.as_millisecond() - from.time.as_millisecond()
}

fn usual_step(points: &[Point]) -> i64 {
    let pairs = points.windows(2).step_by(points.len() / STEPS_COMPARED + 1);
    let steps = pairs.map(|pair| step(&pair[0], &pair[1]));
    let mut steps: Vec<_> = steps.filter(|&step| step > 0).collect();
    let middle = steps.len() / 2;
    if steps.is_empty() { 0 } else { *steps.select_nth_unstable(middle).1 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use jiff::Timestamp;

    fn point(second: i64, value: f64) -> Point {
        Point { time: Timestamp::from_second(second).unwrap(), value, outside: false }
    }

    #[test]
    fn every_spike_survives_among_a_hundred_thousand_readings() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut points: Vec<_> = (0..100_000).map(|at| point(at, random.f64())).collect();
        let spikes: Vec<_> = (0..200).map(|n| n * 500 + random.usize(..500)).collect();
        for &at in &spikes {
            points[at].value = if random.bool() { 50.0 } else { -50.0 } + random.f64();
        }
        let kept = outline(&points, |point| point.time.as_second() as f64 / 1e5, 1000);
        assert!(kept.len() <= 4000);
        assert!(kept.is_sorted_by_key(|(point, _)| point.time));
        assert!(spikes.iter().all(|&at| kept.iter().any(|(point, _)| *point == points[at])));
    }

    #[test]
    fn a_long_silence_breaks_the_line() {
        let points = [0, 1, 2, 3, 500, 501].map(|second| point(second, 1.0));
        let kept = outline(&points, |point| point.time.as_second() as f64 / 501.0, 1000);
        let joined: Vec<_> = kept.iter().map(|(_, joined)| *joined).collect();
        assert_eq!(joined, [false, true, true, true, false, true]);
    }
}
