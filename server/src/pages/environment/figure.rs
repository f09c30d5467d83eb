//! One property's chart, with its verdict and its figures.

use super::Period;
use crate::chart::{self, Chart};
use crate::data::Environment;
use crate::html::{Links, count, counted, facts, table, thing, time};
use jiff::Timestamp;
use maud::{Markup, html};
use stepgraph_ontology::units::format_number;
use stepgraph_queries::{Bounds, Cell, Point, Series};

const PRODUCTS_SHOWN: usize = 3;
const ROWS_SHOWN: usize = 200;

pub(super) struct Figure<'a> {
    series: &'a Series,
    points: Vec<&'a Point>,
    /// Set where another figure has the same property.
    view: Option<&'a str>,
}

impl<'a> Figure<'a> {
    /// Views that take up where the last left off, under the same limits and for the same
    /// products and sensor, share a figure.
    /// Those with exceedances come first.
    pub fn all(record: &'a Environment, period: Period) -> Vec<Self> {
        let mut parts: Vec<_> = record
            .series
            .iter()
            .map(|series| {
                let points = series.points.iter().filter(|point| period.holds(point)).collect();
                Self { series, points, view: None }
            })
            .collect();
        parts.retain(|part| !part.points.is_empty());
        parts.sort_by_cached_key(|part| (part.key(), part.points[0].time));
        let mut figures: Vec<Self> = Vec::new();
        for part in parts {
            match figures.iter_mut().rfind(|figure| figure.continues_in(&part)) {
                Some(figure) => figure.points.extend(part.points),
                None => figures.push(part),
            }
        }
        for alike in figures.chunk_by_mut(|a, b| a.key() == b.key()).filter(|it| it.len() > 1) {
            alike.iter_mut().for_each(|figure| figure.view = Some(figure.series.view.as_str()));
        }
        figures.sort_by_cached_key(|figure| figure.points.iter().all(|it| it.status.is_none()));
        figures
    }

    fn key(&self) -> String {
        self.series.property.trim().to_lowercase()
    }

    fn continues_in(&self, next: &Self) -> bool {
        let (ours, theirs) = (self.series, next.series);
        self.points.last().and_then(|point| point.time) < next.points[0].time
            && (&ours.unit, &ours.limits, self.key()) == (&theirs.unit, &theirs.limits, next.key())
            && (&ours.sensor, &ours.products) == (&theirs.sensor, &theirs.products)
    }

    pub fn render(&self, links: &Links, span: Option<(Timestamp, Timestamp)>) -> Markup {
        let Series { property, unit, limits, sensor, products, .. } = self.series;
        let sorted = Sorted::of(&self.points);
        let Sorted { plotted, unplotted, outside, .. } = &sorted;
        let chart = span.filter(|_| !plotted.is_empty()).map(|span| Chart {
            summary: format!(
                "{property} over time: {}, {} outside the limits",
                counted(plotted.len(), "reading"),
                outside.len()
            ),
            unit,
            points: plotted,
            lower: limits.iter().filter_map(|limit| limit.lower).reduce(f64::max),
            upper: limits.iter().filter_map(|limit| limit.upper).reduce(f64::min),
            span,
        });
        html! {
            figure {
                figcaption {
                    h2 { (property) @if !unit.is_empty() { " " span.quiet { (unit) } } }
                    (self.verdict(outside.len(), sorted.unjudged))
                    @if !sensor.is_empty() { small { "sensor " (sensor) } }
                    @if self.view.is_some() {
                        @for product in products.iter().take(PRODUCTS_SHOWN) {
                            span { (thing(links, product.as_str(), None)) }
                        }
                    }
                    @if let Some(view) = self.view { small { (thing(links, view, None)) } }
                }
                @if let Some(chart) = &chart {
                    (chart.render())
                } @else {
                    (self.readings(unplotted))
                }
                (self.figures(links, sorted.range))
                @if chart.is_some() {
                    (self.folded("outside the limits", outside))
                    (self.folded("without a time, and not drawn", unplotted))
                }
            }
        }
    }

    fn verdict(&self, outside: usize, unjudged: usize) -> Markup {
        html! {
            @if outside > 0 { span.badge.bad { (count(outside)) " outside the limits" } }
            @if unjudged > 0 {
                span.badge.unsure { (count(unjudged)) " not comparable with the limits" }
            }
            @if outside + unjudged == 0 {
                @if self.series.limits.is_empty() {
                    span.badge { "No limits" }
                } @else {
                    span.badge.good { "Within the limits" }
                }
            }
        }
    }

    fn figures(&self, links: &Links, extremes: Option<(f64, f64)>) -> Markup {
        let amount = |value: Option<f64>| {
            value.map(|it| html! { (format_number(it)) " " (self.series.unit) })
        };
        let limit = |it: &Bounds| {
            html! {
                (range(it)) " " (self.series.unit) " "
                small { (thing(links, it.definition_iri.as_str(), None)) " " (it.version) }
            }
        };
        facts(&[
            ("Readings", vec![html! { (count(self.points.len())) }]),
            ("Lowest", amount(extremes.map(|it| it.0)).into_iter().collect()),
            ("Highest", amount(extremes.map(|it| it.1)).into_iter().collect()),
            ("Limits", self.series.limits.iter().map(limit).collect()),
        ])
    }

    fn folded(&self, what: &str, points: &[&Point]) -> Markup {
        html! {
            @if !points.is_empty() {
                details {
                    summary { (counted(points.len(), "reading")) " " (what) }
                    (self.readings(points))
                }
            }
        }
    }

    fn readings(&self, points: &[&Point]) -> Markup {
        let rows = html! {
            @for point in points.iter().take(ROWS_SHOWN) {
                tr {
                    td { @if let Some(instant) = point.time { (time(instant)) } }
                    td { (point.value) " " (self.series.unit) }
                    td { (point.status.unwrap_or_default()) }
                }
            }
        };
        html! {
            (table(&["Time (UTC)", "Value", "Status"], rows))
            @if points.len() > ROWS_SHOWN {
                p.note {
                    "Only the first " (ROWS_SHOWN) " of " (count(points.len())) " are listed."
                }
            }
        }
    }
}

/// A figure's readings by what is done with them, from one pass over what may be millions.
#[derive(Default)]
struct Sorted<'a> {
    plotted: Vec<chart::Point>,
    unplotted: Vec<&'a Point>,
    outside: Vec<&'a Point>,
    /// How many cannot be compared with a limit.
    unjudged: usize,
    /// The lowest and the highest number.
    range: Option<(f64, f64)>,
}

impl<'a> Sorted<'a> {
    fn of(points: &[&'a Point]) -> Self {
        let mut sorted = Self { plotted: Vec::with_capacity(points.len()), ..Self::default() };
        for &point in points {
            let outside = matches!(point.status, Some("above" | "below"));
            if outside {
                sorted.outside.push(point);
            } else if point.status.is_some() {
                sorted.unjudged += 1;
            }
            let number = match point.value {
                Cell::Number(number) => Some(number),
                Cell::Integer(whole) => Some(whole as f64),
                _ => None,
            };
            if let Some(number) = number {
                let (lowest, highest) = sorted.range.unwrap_or((number, number));
                sorted.range = Some((lowest.min(number), highest.max(number)));
            }
            match point.time.zip(number) {
                Some((time, value)) => sorted.plotted.push(chart::Point { time, value, outside }),
                None => sorted.unplotted.push(point),
            }
        }
        sorted
    }
}

fn range(limits: &Bounds) -> String {
    match (limits.lower.map(format_number), limits.upper.map(format_number)) {
        (Some(lower), Some(upper)) => format!("{lower} to {upper}"),
        (Some(lower), None) => format!("at least {lower}"),
        (None, upper) => format!("at most {}", upper.unwrap_or_default()),
    }
}
