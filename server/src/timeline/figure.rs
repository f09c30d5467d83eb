//! The timeline as a figure in a page.

use super::lane::Lane;
use super::parts::{LEGEND, grid, hatching, swatch, tracks, whereabouts};
use super::plot::Plot;
use super::scale::Scale;
use crate::data::{Judged, Verdict};
use crate::html::{Links, counted, verdicts::badge};
use maud::{Markup, html};
use stepgraph_queries::story::{Story, Track};

/// Nothing if no time is known of the item.
pub(crate) fn figure(links: &Links, story: &Story, judged: &Judged) -> Markup {
    let Some(window) = story.window else { return html! {} };
    let scale = Scale::of(story, window);
    let tracks = tracks(story, judged);
    html! {
        figure.timeline {
            svg.patterns aria-hidden="true" { (hatching()) }
            @for part in whereabouts(story) { (lane(links, &scale, &part)) }
            @for (track, verdict) in &tracks { (property(links, &scale, track, *verdict)) }
            @if tracks.is_empty() {
                div.chart.lane.axis { svg height="1" aria-hidden="true" { (grid(&scale)) } }
            } @else {
                figcaption {
                    @for (class, meaning) in LEGEND {
                        span { svg width="18" height="12" aria-hidden="true" { (swatch(class)) } (meaning) }
                    }
                    span { "Times are in UTC" }
                }
            }
        }
    }
}

fn lane(links: &Links, scale: &Scale, lane: &Lane) -> Markup {
    html! {
        @if lane.height() > 0 {
            div.chart.lane { svg height=(lane.height()) { (lane.draw(links, scale)) } }
        }
    }
}

fn property(links: &Links, scale: &Scale, track: &Track, verdict: Option<Verdict>) -> Markup {
    let summary = format!(
        "{} over time: {}, {} of unknown time",
        track.property,
        counted(track.excursions.len(), "excursion"),
        counted(track.unknown.len(), "period")
    );
    html! {
        div.track {
            h3 {
                (track.property) " " span.quiet { (track.unit) } " "
                @if let Some(verdict) = verdict {
                    (badge(verdict))
                } @else if track.limits.is_empty() {
                    span.badge { "no limits" }
                }
            }
            (lane(links, scale, &Lane::of_logs(&track.stretches)))
            @if let Some(plot) = Plot::new(track, scale) {
                div.chart.axis {
                    svg role="img" aria-label=(summary) data-unit=(track.unit)
                        data-time=(scale.to_json()) data-value=(plot.value_ends())
                        data-points=(plot.readout()) {
                        (grid(scale)) (plot.draw())
                    }
                }
            } @else {
                p.empty { "It has no numbers to draw." }
            }
        }
    }
}
