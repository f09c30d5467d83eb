//! A property over time as SVG: the line, its limits as a band, and its exceedances.
//!
//! Places are percentages, so the chart fills any width while its text keeps its size.

mod axis;
mod thinning;

pub(crate) use axis::Axis;

use jiff::Timestamp;
use maud::{Markup, html};
use std::fmt::Write;

/// Columns of the plot, about as many as a wide screen has pixels for it.
const COLUMNS: usize = 1000;
/// Columns for exceedance marks, which are several pixels wide.
const MARK_COLUMNS: usize = 250;
/// Up to this many readings, each is drawn as a dot.
const FEW: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub time: Timestamp,
    pub value: f64,
    pub outside: bool,
}

pub(crate) struct Chart<'a> {
    /// What a screen reader says in its place.
    pub summary: String,
    pub unit: &'a str,
    /// In order of time, and finite.
    pub points: &'a [Point],
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    /// The times at the left and right edges.
    pub span: (Timestamp, Timestamp),
}

impl Chart<'_> {
    pub fn render(&self) -> Markup {
        let time = Axis::of_time(self.span);
        let x = |point: &Point| time.place(point.time.as_millisecond() as f64);
        let drawn = thinning::outline(self.points, x, COLUMNS);
        let value = self.value_axis(&drawn);
        let y = |number: f64| 1.0 - value.place(number);
        let outside: Vec<_> = self.points.iter().copied().filter(|point| point.outside).collect();
        let dots = if self.points.len() <= FEW { self.points } else { &[] };
        let readout: Vec<_> =
            drawn.iter().map(|(it, _)| (it.time.as_millisecond(), it.value)).collect();
        html! {
            div.chart {
                svg role="img" aria-label=(self.summary) data-unit=(self.unit)
                    data-time=(time.knots()) data-value=(value.ends())
                    data-points=(serde_json::to_string(&readout).unwrap_or_default()) {
                    (self.band(y))
                    @for (number, label) in &value.ticks {
                        @let at = percent(y(*number));
                        line.grid x1="0" x2="100%" y1=(at) y2=(at) {}
                        text.value x="-8" y=(at) { (label) }
                    }
                    g.times {
                        @for (millisecond, label) in &time.ticks {
                            @let at = percent(time.place(*millisecond));
                            line.tick x1=(at) x2=(at) y1="0" y2="100%" {}
                            text x=(at) y="100%" dy="20" { (label) }
                        }
                    }
                    @for limit in self.lower.iter().chain(&self.upper) {
                        @let at = percent(y(*limit));
                        line.limit x1="0" x2="100%" y1=(at) y2=(at) {}
                    }
                    svg viewBox="0 0 10000 1000" preserveAspectRatio="none" {
                        path.series.dense[self.points.len() > COLUMNS] d=(path(&drawn, x, y)) {}
                    }
                    @for dot in dots.iter().filter(|dot| !dot.outside) {
                        circle.reading cx=(percent(x(dot))) cy=(percent(y(dot.value))) r="3" {}
                    }
                    @for mark in thinning::extremes(&outside, x, MARK_COLUMNS) {
                        circle.outside cx=(percent(x(&mark))) cy=(percent(y(mark.value))) r="3.5" {
                            title { (mark.value) " " (self.unit) " at " (mark.time) }
                        }
                    }
                }
            }
        }
    }

    fn value_axis(&self, drawn: &[(Point, bool)]) -> Axis {
        let numbers = || drawn.iter().map(|it| it.0.value).chain(self.lower).chain(self.upper);
        Axis::of_values(numbers().fold(f64::MAX, f64::min), numbers().fold(f64::MIN, f64::max))
    }

    fn band(&self, y: impl Fn(f64) -> f64) -> Markup {
        let (top, bottom) = (self.upper.map_or(0.0, &y), self.lower.map_or(1.0, &y));
        html! {
            @if self.lower.or(self.upper).is_some() && top < bottom {
                rect.band x="0" width="100%" y=(percent(top)) height=(percent(bottom - top)) {}
            }
        }
    }
}

pub(crate) fn percent(fraction: f64) -> String {
    format!("{:.2}%", fraction * 100.0)
}

fn path(points: &[(Point, bool)], x: impl Fn(&Point) -> f64, y: impl Fn(f64) -> f64) -> String {
    let mut path = String::new();
    for (point, joined) in points {
        let (x, y) = (x(point) * 10000.0, y(point.value) * 1000.0);
        // A step of no length still gets its round ends, so a lone reading shows.
        let _ =
            if *joined { write!(path, "L{x:.0} {y:.0}") } else { write!(path, "M{x:.0} {y:.0}h0") };
    }
    path
}
