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
        let plotted: Vec<_> = self.points.iter().filter_map(|point| plot(point)).collect();
        let unplotted: Vec<_> =
            self.points.iter().copied().filter(|it| plot(it).is_none()).collect();
        let outside: Vec<_> = self.points.iter().copied().filter(|it| is_outside(it)).collect();
        let chart = span.filter(|_| !plotted.is_empty()).map(|span| Chart {
            summary: format!(
                "{property} over time: {}, {} outside the limits",
                counted(plotted.len(), "reading"),
                outside.len()
            ),
            unit,
            points: &plotted,
            lower: limits.iter().filter_map(|limit| limit.lower).reduce(f64::max),
            upper: limits.iter().filter_map(|limit| limit.upper).reduce(f64::min),
            span,
        });
        html! {
            figure {
                figcaption {
                    h2 { (property) @if !unit.is_empty() { " " span.quiet { (unit) } } }
                    (self.verdict(outside.len()))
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
                    (self.readings(&unplotted))
                }
                (self.figures(links))
                @if chart.is_some() {
                    (self.folded("outside the limits", &outside))
                    (self.folded("without a time, and not drawn", &unplotted))
                }
            }
        }
    }

    fn verdict(&self, outside: usize) -> Markup {
        let unjudged = self.points.iter().filter(|it| it.status.is_some()).count() - outside;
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

    fn figures(&self, links: &Links) -> Markup {
        let numbers = || self.points.iter().filter_map(|point| number(point));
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
            ("Lowest", amount(numbers().reduce(f64::min)).into_iter().collect()),
            ("Highest", amount(numbers().reduce(f64::max)).into_iter().collect()),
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

fn number(point: &Point) -> Option<f64> {
    match point.value {
        Cell::Number(number) => Some(number),
        Cell::Integer(whole) => Some(whole as f64),
        _ => None,
    }
}

fn is_outside(point: &Point) -> bool {
    matches!(point.status, Some("above" | "below"))
}

fn plot(point: &Point) -> Option<chart::Point> {
    Some(chart::Point { time: point.time?, value: number(point)?, outside: is_outside(point) })
}

fn range(limits: &Bounds) -> String {
    match (limits.lower.map(format_number), limits.upper.map(format_number)) {
        (Some(lower), Some(upper)) => format!("{lower} to {upper}"),
        (Some(lower), None) => format!("at least {lower}"),
        (None, upper) => format!("at most {}", upper.unwrap_or_default()),
    }
}
