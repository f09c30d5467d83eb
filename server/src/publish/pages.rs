//! What people read on a published site.

use crate::data::{Entry, Environment};
use crate::html::{
    Labels, Links, Page, count, counted, empty, facts, outgoing_table, table, thing, time,
};
use crate::pages::environment::{self, Period};
use maud::{Markup, html};
use oxrdf::{NamedNode, Triple};
use stepgraph_queries::{Answer, Column, ColumnKind, Point, Series};

pub(super) struct IndexRow {
    pub readings: usize,
    markup: Markup,
}

impl IndexRow {
    pub fn new(links: &Links, entry: &Entry, record: &Environment) -> Self {
        let points = || record.series.iter().flat_map(|series| &series.points);
        let (readings, exceedances) =
            (points().count(), points().filter(|it| it.status.is_some()).count());
        let mut items: Vec<_> = record.assignments.iter().map(|it| it.item.as_str()).collect();
        items.dedup();
        let judged = exceedances > 0 || record.series.iter().any(|it| !it.limits.is_empty());
        let span = record.span();
        let markup = html! {
            tr {
                td {
                    a href=[links.about(entry.iri.as_str())] {
                        (title(links, entry, entry.shown()))
                    }
                    @if let Some(name) = entry.other_name() { " " small { (name) } }
                }
                td { @for item in items { div { (thing(links, item, None)) } } }
                @for edge in [span.map(|span| span.0), span.map(|span| span.1)] {
                    td { @if let Some(edge) = edge { (time(edge)) } }
                }
                td.number { (count(readings)) }
                td.number { @if judged { (count(exceedances)) } @else { small { "no limits" } } }
            }
        };
        Self { readings, markup }
    }
}

fn title(links: &Links, entry: &Entry, name: &str) -> String {
    if name.trim().is_empty() { links.shorten(entry.iri.as_str()) } else { name.to_owned() }
}

pub(super) fn index(links: &Links, product: Option<&NamedNode>, rows: &[IndexRow]) -> Markup {
    let page = Page {
        lead: Some(html! {
            (counted(rows.len(), "record"))
            @if let Some(product) = product { " of " (thing(links, product.as_str(), None)) }
            ". " a href=(super::DUMP) { "The dump" } " has them all as N-Triples."
        }),
        alternates: vec![("N-Triples", "application/n-triples", super::DUMP.into())],
        ..Page::titled("Observed environments")
    };
    let headings =
        ["Environment", "Observed on", "First (UTC)", "Last (UTC)", "#Readings", "#Exceedances"];
    page.render(
        links,
        match rows {
            [] => empty("There are none."),
            _ => table(&headings, html! { @for row in rows { (row.markup) } }),
        },
    )
}

pub(super) fn record(
    links: &Links,
    entry: &Entry,
    record: &Environment,
    triples: &[Triple],
) -> Markup {
    let page = Page {
        kind: Some(entry.kind.name().into()),
        script: Some("chart.js"),
        alternates: vec![
            ("Turtle", "text/turtle", "index.ttl".into()),
            ("JSON-LD", "application/ld+json", "index.jsonld".into()),
            ("CSV", "text/csv", "readings.csv".into()),
        ],
        ..Page::titled(title(links, entry, &entry.name))
    };
    let mut known = vec![("Id", vec![html! { (entry.id) }])];
    known.extend(environment::facts(links, record));
    let own = triples.iter().filter(|triple| triple.subject.as_ref() == entry.iri.as_ref().into());
    page.render(
        links,
        html! {
            (facts(&known))
            section { (environment::charts(links, record, Period::default())) }
            details {
                summary { "Statements" }
                p.quiet { code { (entry.iri.as_str()) } }
                (outgoing_table(links, &Labels::new(), own))
            }
        },
    )
}

pub(super) fn readings(record: &Environment) -> Answer {
    let row = |series: &Series, point: &Point| {
        let (property, unit) = (series.property.as_str(), series.unit.as_str());
        vec![
            property.into(),
            point.time.into(),
            point.value.clone(),
            unit.into(),
            point.status.into(),
        ]
    };
    let rows =
        record.series.iter().flat_map(|series| series.points.iter().map(|it| row(series, it)));
    let columns = ["property", "time", "value", "unit", "status"]
        .map(|it| Column::new(it, ColumnKind::Value));
    Answer::new(columns.into(), rows.collect())
}
