//! An observed environment: a chart of each property over time.

mod figure;

use crate::data::Environment;
use crate::html::{Links, count, empty, period_form, thing, time};
use crate::http::{Call, Failure, query_string};
use figure::Figure;
use jiff::Timestamp;
use maud::{Markup, html};
use oxrdf::NamedNode;
use std::collections::BTreeSet;
use stepgraph_queries::{Point, parse_time};

const ITEMS_SHOWN: usize = 6;

/// From the first instant up to, not including, the second.
#[derive(Clone, Copy, Default)]
pub(crate) struct Period(Option<Timestamp>, Option<Timestamp>);

impl Period {
    fn is_open(self) -> bool {
        self.0.is_none() && self.1.is_none()
    }

    fn holds(self, point: &Point) -> bool {
        let inside =
            |time| self.0.is_none_or(|from| from <= time) && self.1.is_none_or(|to| time < to);
        point.time.map_or(self.is_open(), inside)
    }
}

pub(crate) fn facts(links: &Links, record: &Environment) -> Vec<(&'static str, Vec<Markup>)> {
    let mut items: Vec<_> = record.assignments.iter().map(|it| it.item.as_str()).collect();
    items.dedup();
    let item = |iri: &&str| thing(links, iri, record.labels.get(*iri).map(String::as_str));
    let mut shown: Vec<_> = items.iter().take(ITEMS_SHOWN).map(item).collect();
    if items.len() > ITEMS_SHOWN {
        shown.push(html! { details {
            summary { (count(items.len() - ITEMS_SHOWN)) " more" }
            @for iri in &items[ITEMS_SHOWN..] { div { (item(iri)) } }
        } });
    }
    let limits = record.series.iter().flat_map(|series| &series.limits);
    let definitions: BTreeSet<_> = limits.map(|it| it.definition_iri.as_str()).collect();
    let span = record.span().map(|(first, last)| html! { (time(first)) " to " (time(last)) });
    vec![
        ("Observed on", shown),
        ("Limits from", definitions.into_iter().map(|iri| thing(links, iri, None)).collect()),
        ("Period (UTC)", span.into_iter().collect()),
    ]
}

/// The charts, under a form that chooses their period.
pub(super) fn live(call: &Call, iri: &NamedNode, record: &Environment) -> Result<Markup, Failure> {
    let edge = |name| {
        let wrong = |text| {
            Failure::bad_request(format!("'{text}' is not a date or time like 2024-06-01T12:00"))
        };
        let text = call.params.get(name)?.filter(|text| !text.is_empty());
        text.map(|text| parse_time(text).ok_or_else(|| wrong(text))).transpose()
    };
    let period = Period(edge("from")?, edge("to")?);
    let given = call.params.filled(&["from", "to"]);
    let arguments = query_string(given.iter().copied().chain([("environment", iri.as_str())]));
    let readings = call.links.to(&format!("questions/readings{arguments}"));
    let exceedances = call.links.to(&format!("questions/exceedances{arguments}"));
    Ok(html! {
        section {
            @if !record.series.is_empty() {
                div.bar {
                    (period_form(&given, false))
                    div.actions {
                        a.button href=(exceedances) { "Exceedances" }
                        a.button href=(readings) { "Readings" }
                        a.button href={ (readings) "&format=csv" } { "CSV" }
                    }
                }
            }
            (charts(&call.links, record, period))
        }
    })
}

pub(crate) fn charts(links: &Links, record: &Environment, period: Period) -> Markup {
    let figures = Figure::all(record, period);
    // One time axis for all, so that what happened together stands together.
    let span = record.span().map(|(first, last)| {
        (period.0.map_or(first, |from| from.max(first)), period.1.map_or(last, |to| to.min(last)))
    });
    html! {
        @if figures.is_empty() {
            (empty(if period.is_open() { "It has no readings." } else { "No readings then." }))
        }
        @for figure in &figures { (figure.render(links, span)) }
    }
}
