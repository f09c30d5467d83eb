//! What people read on a published site.

use crate::data::{Entry, Environment, Verdicts};
use crate::html::{
    Labels, Links, Page, count, counted, empty, facts, outgoing_table, section, table, thing, time,
    verdicts,
};
use crate::pages::environment::{self, Period};
use crate::pages::item::History;
use jiff::Timestamp;
use maud::{Markup, PreEscaped, html};
use oxrdf::{NamedNode, Triple};
use stepgraph_queries::{Answer, Column, ColumnKind, Point, Series};

pub(super) const DUMP: &str = "dump.nt";
const MOST_ROWS: usize = 2000;

/// A server may find `a/b/` by the path `a%2Fb/`, from which the page's relative links go astray.
const SPELL_OUT_SLASHES: &str =
    "if(/%2f/i.test(location.pathname))location.replace(location.href.replace(/%2f/gi,'/'))";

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

pub(super) fn index(
    links: &Links,
    product: Option<&NamedNode>,
    judged: &Verdicts,
    rows: &[IndexRow],
) -> Markup {
    let page = Page {
        lead: Some(html! {
            (counted(judged.items.len(), "item")) " and " (counted(rows.len(), "environment"))
            @if let Some(product) = product { " of " (thing(links, product.as_str(), None)) }
            ", as of " (Timestamp::now().strftime("%F")) ". "
            a href=(DUMP) { "The dump" } " has their RDF as N-Triples."
        }),
        alternates: vec![("N-Triples", "application/n-triples", DUMP.into())],
        ..Page::titled("Records")
    };
    let headings =
        ["Environment", "Observed on", "First (UTC)", "Last (UTC)", "#Readings", "#Exceedances"];
    let environments = match rows {
        [] => empty("There are none."),
        _ => table(&headings, html! { @for row in rows { (row.markup) } }),
    };
    let content = html! {
        @for note in &judged.notes { p.note { (note) } }
        @if !judged.items.is_empty() {
            (verdicts::counts(judged, None, |_| None))
            (section("Items, the worst first", html! {
                div.card.flush { (verdicts::of_items(links, &judged.items, "")) }
            }))
        }
        (section("Observed environments", environments))
    };
    page.render(links, content)
}

/// A record's RDF, for the end of its page.
pub(super) fn trailer(json_ld: &str, is_nested: bool) -> Markup {
    html! {
        @if is_nested { script { (PreEscaped(SPELL_OUT_SLASHES)) } }
        // JSON has `<` only in strings, and without it nothing can close the element.
        script type="application/ld+json" { (PreEscaped(json_ld.replace('<', "\\u003c"))) }
    }
}

fn record_page(title: String, kind: &str, trailer: Markup) -> Page {
    Page {
        kind: Some(kind.into()),
        script: Some("chart.js"),
        alternates: vec![
            ("Turtle", "text/turtle", "index.ttl".into()),
            ("JSON-LD", "application/ld+json", "index.jsonld".into()),
        ],
        trailer: Some(trailer),
        ..Page::titled(title)
    }
}

pub(super) fn item(
    links: &Links,
    history: &History,
    name: Option<String>,
    trailer: Markup,
) -> Markup {
    let id = &history.judged.id;
    let content = html! {
        (facts(&[("Id", vec![html! { (id) }])]))
        (history.verdicts(links))
        section { (history.timeline(links)) }
        (history.tables(links, MOST_ROWS))
    };
    let name = name.filter(|name| !name.trim().is_empty());
    record_page(name.unwrap_or_else(|| id.clone()), "Item", trailer).render(links, content)
}

pub(super) fn environment(
    links: &Links,
    entry: &Entry,
    record: &Environment,
    triples: &[Triple],
    trailer: Markup,
) -> Markup {
    let mut page = record_page(title(links, entry, &entry.name), entry.kind.name(), trailer);
    page.alternates.push(("CSV", "text/csv", "readings.csv".into()));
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
