//! What the timeline has both in a page and as a picture.

use super::lane::Lane;
use super::scale::Scale;
use crate::chart::percent;
use crate::data::{Judged, Verdict};
use maud::{Markup, html};
use stepgraph_ontology::quantity::usual_name;
use stepgraph_queries::story::{Story, Track};

/// Each kind of mark by its class, and what it means.
pub(super) const LEGEND: [(&str, &str); 4] = [
    ("series", "Readings in effect"),
    ("band", "Limits in force"),
    ("excursion", "Excursion"),
    ("unknown", "Unknown time"),
];

pub(super) fn swatch(class: &str) -> Markup {
    html! {
        @if class == "series" {
            path.series d="M1 9H7V3H17" {}
        } @else {
            rect.(class) width="18" height="12" {}
        }
    }
}

/// Unknown time is hatched, so that it differs from an excursion in a grey print too.
pub(super) fn hatching() -> Markup {
    html! {
        defs {
            pattern #hatching width="7" height="7" patternUnits="userSpaceOnUse"
                patternTransform="rotate(45)" {
                rect width="7" height="7" {}
                line x1="3" x2="3" y2="7" {}
            }
        }
    }
}

pub(super) fn whereabouts(story: &Story) -> [Lane<'_>; 2] {
    [
        Lane::of_stays("Place", "place", &story.stays),
        Lane::of_stays("In", "assembly", &story.installations),
    ]
}

/// Each property with its worst verdict: the worst first, and those without limits last.
pub(super) fn tracks<'a>(story: &'a Story, judged: &Judged) -> Vec<(&'a Track, Option<Verdict>)> {
    let verdict = |track: &Track| {
        let key =
            |name: &str| usual_name(name).map_or_else(|| name.trim().to_lowercase(), Into::into);
        judged.findings().find(|it| key(&it.property) == key(&track.property)).map(|it| it.verdict)
    };
    let mut tracks: Vec<_> = story.tracks.iter().map(|track| (track, verdict(track))).collect();
    tracks.sort_by_key(|(_, verdict)| (verdict.is_none(), *verdict));
    tracks
}

/// The time axis under a drawing, with a line on either side of each break.
pub(super) fn grid(scale: &Scale) -> Markup {
    let edges = scale.breaks.iter().flat_map(|span| [span.from, span.to]).map(|it| scale.place(it));
    html! {
        g.times {
            @for tick in &scale.ticks {
                @let at = percent(tick.place);
                line.tick x1=(at) x2=(at) y1="0" y2="100%" {}
                text x=(at) y="100%" dy="17" {
                    (tick.label)
                    @if let Some(context) = &tick.context { tspan x=(at) dy="14" { (context) } }
                }
            }
        }
        @for edge in edges.filter(|edge| (0.001..0.999).contains(edge)).map(percent) {
            line.break x1=(edge) x2=(edge) y1="0" y2="100%" {}
        }
    }
}
