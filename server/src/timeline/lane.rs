//! Named periods as bars: where an item was, what it was installed in, and which log ruled.

use super::scale::{Scale, in_words};
use crate::chart::percent;
use crate::html::Links;
use maud::{Markup, html};
use stepgraph_queries::story::{Named, Span, Stay, Stretch};

const ROW_HEIGHT: usize = 26;
const BAR_HEIGHT: usize = 22;
/// A bar narrower than this share of the width has no room for a word.
const NARROWEST_LABELLED: f64 = 0.025;

struct Bar<'a> {
    thing: &'a Named,
    /// How the thing bears on the item.
    aside: String,
    span: Span,
    row: usize,
}

pub(super) struct Lane<'a> {
    name: &'static str,
    class: &'static str,
    bars: Vec<Bar<'a>>,
}

impl<'a> Lane<'a> {
    pub fn of_stays(name: &'static str, class: &'static str, stays: &'a [Stay]) -> Self {
        let bar = |stay: &'a Stay| {
            let aside = stay.through.as_ref().map(|it| format!("with {}", it.name));
            Bar { thing: &stay.at, aside: aside.unwrap_or_default(), span: stay.span, row: 0 }
        };
        Self::new(name, class, stays.iter().map(bar).collect())
    }

    pub fn of_logs(stretches: &'a [Stretch]) -> Self {
        let bar = |stretch: &'a Stretch| {
            let aside = match &stretch.through {
                Some(place) if stretch.via == "place" => format!("at {}", place.name),
                Some(other) => format!("on {}", other.name),
                None => String::new(),
            };
            Bar { thing: &stretch.environment, aside, span: stretch.span, row: 0 }
        };
        Self::new("Log", "log", stretches.iter().map(bar).collect())
    }

    /// Bars that overlap get rows of their own, but those of one log's sensors become one.
    fn new(name: &'static str, class: &'static str, mut unplaced: Vec<Bar<'a>>) -> Self {
        unplaced.sort_by_key(|bar| (bar.span.from, std::cmp::Reverse(bar.span.to)));
        let (mut bars, mut last_in_row) = (Vec::<Bar>::new(), Vec::<usize>::new());
        for mut bar in unplaced {
            let goes_on = |other: &Bar| {
                (&other.thing.iri, &other.aside) == (&bar.thing.iri, &bar.aside)
                    && bar.span.from <= other.span.to
            };
            if let Some(&at) = last_in_row.iter().find(|&&at| goes_on(&bars[at])) {
                bars[at].span.to = bars[at].span.to.max(bar.span.to);
                continue;
            }
            let free = last_in_row.iter().position(|&at| bars[at].span.to <= bar.span.from);
            bar.row = free.unwrap_or(last_in_row.len());
            match last_in_row.get_mut(bar.row) {
                Some(last) => *last = bars.len(),
                None => last_in_row.push(bars.len()),
            }
            bars.push(bar);
        }
        Self { name, class, bars }
    }

    /// In pixels; nought for a lane with nothing in it.
    pub fn height(&self) -> usize {
        self.bars.iter().map(|bar| (bar.row + 1) * ROW_HEIGHT).max().unwrap_or(0)
    }

    /// The content of an `svg` element.
    pub fn draw(&self, links: &Links, scale: &Scale) -> Markup {
        html! {
            text.value x="-8" y=(BAR_HEIGHT / 2) { (self.name) }
            @for Bar { thing, aside, span, row } in &self.bars {
                @let (left, right) = scale.edges(*span);
                a href=[links.about(thing.iri.as_str())] {
                    title { (format!("{} {aside}", thing.name).trim_end()) ", " (in_words(*span)) }
                    // An inner `svg` cuts off a label that is longer than its bar.
                    svg.period.(self.class) x=(percent(left)) y=(row * ROW_HEIGHT)
                        width=(percent((right - left).max(0.003))) height=(BAR_HEIGHT) {
                        rect width="100%" height="100%" rx="4" {}
                        @if right - left > NARROWEST_LABELLED {
                            text x="7" y="50%" { (thing.name) " " tspan { (aside) } }
                        }
                    }
                }
            }
        }
    }
}
