//! One property's readings in effect, against the limits in force, with excursions and unknown time.

use super::scale::{Scale, in_words};
use crate::chart::{Axis, percent};
use maud::{Markup, html};
use std::collections::BTreeMap;
use std::fmt::Write;
use stepgraph_ontology::units::format_number;
use stepgraph_queries::format_duration;
use stepgraph_queries::story::{Excursion, Sample, Span, Track};

/// Marks nearer to each other than one of this many columns are drawn as one.
const COLUMNS: f64 = 250.0;
/// The least width of a marked period, so that the shortest still shows.
const HAIR: f64 = 0.002;

pub(super) struct Plot<'a> {
    track: &'a Track,
    scale: &'a Scale,
    values: Axis,
}

impl<'a> Plot<'a> {
    /// `None` if there is nothing to put on an axis.
    pub fn new(track: &'a Track, scale: &'a Scale) -> Option<Self> {
        let read = samples(track).flat_map(|sample| [sample.least, sample.greatest]);
        let limits = track.limits.iter().flat_map(|limit| [limit.lower, limit.upper]).flatten();
        let numbers = read.chain(limits).filter(|number| number.is_finite());
        let least = numbers.clone().reduce(f64::min)?;
        Some(Self { track, scale, values: Axis::of_values(least, numbers.reduce(f64::max)?) })
    }

    fn y(&self, number: f64) -> f64 {
        1.0 - self.values.place(number)
    }

    pub fn value_ends(&self) -> String {
        self.values.ends()
    }

    /// For the script that reads a chart out: time and value, and for several readings their end.
    pub fn readout(&self) -> String {
        let mut points = Vec::new();
        for Sample { span, least, greatest, .. } in samples(self.track) {
            let (from, to) = (span.from.as_millisecond(), span.to.as_millisecond());
            points.push((from, format_number(*greatest), to));
            points.extend((least != greatest).then(|| (from, format_number(*least), to)));
        }
        points.sort_by_key(|point| point.0);
        let points = points.iter().map(|(from, value, to)| format!("[{from},{value},{to}]"));
        format!("[{}]", points.collect::<Vec<_>>().join(","))
    }

    /// The content of an `svg` element.
    pub fn draw(&self) -> Markup {
        let Self { track, scale, .. } = self;
        let is_dense = samples(track).count() > 1000;
        html! {
            (self.allowed())
            @for (number, label) in &self.values.ticks {
                @let at = percent(self.y(*number));
                line.grid x1="0" x2="100%" y1=(at) y2=(at) {}
                text.value x="-8" y=(at) { (label) }
            }
            (shaded(scale, "unknown", track.unknown.iter().copied()))
            (shaded(scale, "excursion", track.excursions.iter().map(|it| it.span)))
            @for limit in &track.limits {
                @let (left, right) = scale.edges(limit.span);
                @for bound in [limit.lower, limit.upper].into_iter().flatten() {
                    @let at = percent(self.y(bound));
                    line.limit x1=(percent(left)) x2=(percent(right)) y1=(at) y2=(at) {}
                }
            }
            svg viewBox="0 0 10000 1000" preserveAspectRatio="none" {
                path.series.dense[is_dense] d=(self.path()) {}
            }
            @if samples(track).next().is_none() {
                text.absent x="50%" y="50%" { "No readings" }
            }
            (self.instants())
            (self.peaks())
            (shortened(scale))
        }
    }

    /// The band of what all the limits in force at a time allow.
    fn allowed(&self) -> Markup {
        let limits = &self.track.limits;
        let mut edges: Vec<_> = limits.iter().flat_map(|it| [it.span.from, it.span.to]).collect();
        edges.sort_unstable();
        edges.dedup();
        let band = |pair: &[_]| {
            let span = Span { from: pair[0], to: pair[1] };
            let in_force =
                limits.iter().filter(|it| it.span.from <= span.from && span.to <= it.span.to);
            let heights = in_force.map(|limit| {
                (limit.upper.map_or(0.0, |it| self.y(it)), limit.lower.map_or(1.0, |it| self.y(it)))
            });
            let (top, bottom) = heights.reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)))?;
            (top < bottom).then(|| (self.scale.edges(span), top, bottom))
        };
        html! {
            @for ((left, right), top, bottom) in edges.windows(2).filter_map(band) {
                rect.band x=(percent(left)) width=(percent(right - left))
                    y=(percent(top)) height=(percent(bottom - top)) {}
            }
        }
    }

    /// Each reading is level for as long as it holds, and the line breaks where none does.
    fn path(&self) -> String {
        let mut path = String::new();
        for stretch in &self.track.stretches {
            let mut reached = None;
            for sample in &stretch.samples {
                let (left, right) = self.scale.edges(sample.span);
                let [left, right] = [left, right].map(|place| place * 10000.0);
                let [top, bottom] = [sample.greatest, sample.least].map(|it| self.y(it) * 1000.0);
                let pen = if reached >= Some(sample.span.from) { 'L' } else { 'M' };
                let _ = write!(path, "{pen}{left:.0} {top:.0}");
                if top != bottom {
                    let _ = write!(path, "V{bottom:.0}");
                }
                let _ = write!(path, "H{right:.0}");
                reached = reached.max(Some(sample.span.to));
            }
        }
        path
    }

    /// A reading that holds for no time would be all but invisible as a line.
    fn instants(&self) -> Markup {
        let alone = self.track.stretches.iter().filter_map(|stretch| match &stretch.samples[..] {
            [only] if only.span.from == only.span.to => Some(only),
            _ => None,
        });
        html! {
            @for Sample { span, greatest, .. } in alone {
                circle.reading cx=(percent(self.scale.place(span.from)))
                    cy=(percent(self.y(*greatest))) r="3" {}
            }
        }
    }

    /// In each column, the farthest peak above and the farthest below.
    fn peaks(&self) -> Markup {
        let mut farthest = BTreeMap::<_, &Excursion>::new();
        for excursion in &self.track.excursions {
            let column = (self.scale.place(excursion.span.from) * COLUMNS) as usize;
            let kept = farthest.entry((column, excursion.status)).or_insert(excursion);
            if (excursion.peak > kept.peak) == (excursion.status == "above") {
                *kept = excursion;
            }
        }
        html! {
            @for excursion @ Excursion { peak, limit, status, span, .. } in farthest.into_values() {
                circle.outside cx=(percent(self.place_of_peak(excursion)))
                    cy=(percent(self.y(*peak))) r="4" {
                    title {
                        (format_number(*peak)) " " (self.track.unit) ", " (status) " "
                        (format_number(*limit)) ", " (in_words(*span))
                    }
                }
            }
        }
    }

    fn place_of_peak(&self, Excursion { span, peak, .. }: &Excursion) -> f64 {
        let distance = |it: &Sample| (it.least - peak).abs().min((it.greatest - peak).abs());
        let during =
            samples(self.track).filter(|it| it.span.from <= span.to && span.from <= it.span.to);
        let at =
            during.min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(*span, |it| it.span);
        (self.scale.place(at.from.max(span.from)) + self.scale.place(at.to.min(span.to))) / 2.0
    }
}

fn samples(track: &Track) -> impl Iterator<Item = &Sample> + Clone {
    track.stretches.iter().flat_map(|stretch| &stretch.samples)
}

/// A shade over each period. Those that would touch on the screen are drawn as one.
fn shaded(scale: &Scale, class: &str, spans: impl Iterator<Item = Span>) -> Markup {
    let mut spans: Vec<_> = spans.collect();
    spans.sort_by_key(|span| span.from);
    let mut runs: Vec<(Span, usize)> = Vec::new();
    for span in spans {
        match runs.last_mut() {
            Some((run, count)) if scale.place(span.from) - scale.place(run.to) < HAIR => {
                (run.to, *count) = (run.to.max(span.to), *count + 1);
            }
            _ => runs.push((span, 1)),
        }
    }
    html! {
        @for (span, count) in runs {
            @let (left, right) = scale.edges(span);
            rect.(class) x=(percent(left)) width=(percent((right - left).max(HAIR))) height="100%" {
                title {
                    (class) @if count > 1 { ", " (count) " times" } ", " (in_words(span))
                }
            }
        }
    }
}

/// Says how long each break of the time axis is.
fn shortened(scale: &Scale) -> Markup {
    html! {
        @for span in &scale.breaks {
            @let (left, right) = scale.edges(*span);
            @let seconds = span.to.duration_since(span.from).as_secs_f64();
            @let unit = [86400.0, 3600.0, 60.0].into_iter().find(|unit| seconds > 3.0 * unit);
            text.shortened x=(percent((left + right) / 2.0)) y="50%" {
                (format_duration(unit.map_or(seconds, |unit| (seconds / unit).round() * unit)))
                ", not to scale"
            }
        }
    }
}
