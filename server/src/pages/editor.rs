//! The query editor.

use crate::html::{Labels, Page, Section, count, counted, section, table, term};
use crate::http::accept::Offer;
use crate::http::{Answered, Call, Failure, Params, Reply, query_string};
use crate::protocol::{results, sparql};
use axum::http::StatusCode;
use maud::{Markup, html};
use oxrdf::Term;
use spareval::QueryResults;
use spargebra::Query;
use std::time::Instant;
use stepgraph_queries::results::ResultsFormat;

const ROWS_SHOWN: usize = 1000;

/// Each starts with a comment that is its title.
const EXAMPLES: [&str; 6] = [
    include_str!("examples/products.rq"),
    include_str!("examples/ranges.rq"),
    include_str!("examples/whereabouts.rq"),
    include_str!("examples/materials.rq"),
    include_str!("examples/entities.rq"),
    include_str!("examples/graph.rq"),
];

pub(crate) fn page<'a>(call: &'a Call) -> Answered<'a> {
    let params = sparql::operation(call)?;
    let text = params.get("query")?.unwrap_or(EXAMPLES[0]);
    let (status, outcome) = match outcome(call, &params) {
        Ok(outcome) => (StatusCode::OK, outcome),
        // Only the guard that cancelled the query can say why.
        Err(failure) if call.cancel.is_cancelled() => return Err(failure),
        Err(failure) => (failure.status, html! { p.problem role="alert" { (failure.message) } }),
    };
    let page = Page {
        lead: Some(html! {
            "SPARQL 1.1 over all graphs together. The prefixes of the "
            a href=(call.links.to("ontology")) { "vocabulary" } " are already declared."
        }),
        section: Some(Section::QUERY),
        script: Some("editor.js"),
        ..Page::titled("Query")
    };
    let content = html! {
        form method="post" action=(call.links.to("query")) {
            textarea name="query" aria-label="SPARQL query" required spellcheck="false"
                autocapitalize="off" rows=(text.lines().count().clamp(9, 24) + 1) { "\n" (text) }
            div.actions { button.primary { "Run" } small { "Ctrl+Enter" } }
        }
        (outcome)
        (section("Examples", examples()))
    };
    Ok(Reply::html(page.render(&call.links, content)).status(status))
}

fn examples() -> Markup {
    html! {
        ul.names {
            @for example in EXAMPLES {
                @let title = example.lines().next().unwrap_or_default().trim_start_matches("# ");
                li { a href=(query_string([("query", example)])) { (title) } }
            }
        }
    }
}

fn outcome(call: &Call, params: &Params) -> Result<Markup, Failure> {
    let Some(query) = sparql::parse(call, params)? else { return Ok(html! {}) };
    let started = Instant::now();
    let (headings, rows) = first_rows(call.sparql.query(&query, call.cancel)?)?;
    let summary = match rows.len() > ROWS_SHOWN {
        true => format!("Only the first {} rows are shown", count(ROWS_SHOWN)),
        false => counted(rows.len(), "row"),
    };
    let labels = Labels::new();
    let body = html! {
        @for row in rows.iter().take(ROWS_SHOWN) {
            tr { @for cell in row {
                td { @if let Some(cell) = cell { (term(&call.links, &labels, cell.as_ref())) } }
            } }
        }
    };
    Ok(html! {
        section #results {
            div.bar {
                h2 { (summary) " " small { (started.elapsed().as_millis()) " ms" } }
                (downloads(call, params, &query))
            }
            (table(&headings, body))
        }
    })
}

type Rows = Vec<Vec<Option<Term>>>;

/// One row more than is shown, to tell whether there are more.
fn first_rows(results: QueryResults) -> Result<(Vec<String>, Rows), Failure> {
    Ok(match results {
        QueryResults::Boolean(truth) => {
            (vec!["answer".into()], vec![vec![Some(oxrdf::Literal::from(truth).into())]])
        }
        QueryResults::Solutions(rows) => {
            let headings = rows.variables().iter().map(ToString::to_string).collect();
            let rows = rows.take(ROWS_SHOWN + 1).map(|row| row.map(|row| row.values().to_vec()));
            (headings, rows.collect::<Result<_, _>>()?)
        }
        QueryResults::Graph(triples) => {
            let row = |it: oxrdf::Triple| {
                [it.subject.into(), it.predicate.into(), it.object].map(Some).into()
            };
            let rows = triples.take(ROWS_SHOWN + 1).map(|triple| triple.map(row));
            (
                ["subject", "predicate", "object"].map(String::from).into(),
                rows.collect::<Result<_, _>>()?,
            )
        }
    })
}

fn downloads(call: &Call, params: &Params, query: &Query) -> Markup {
    let shown = |offer: &Offer<ResultsFormat>| match offer.value {
        ResultsFormat::Rows(_) => Some(offer.name.to_uppercase()),
        ResultsFormat::Graph(format) => {
            (offer.name == "turtle" || offer.name == "jsonld").then(|| format.name().into())
        }
        _ => None,
    };
    html! {
        form.actions method="post" action=(call.links.to("sparql")) {
            @for (name, value) in params.iter().filter(|(name, _)| *name != "format") {
                input type="hidden" name=(name) value=(value);
            }
            @for offer in results::offers(query) {
                @if let Some(name) = shown(&offer) {
                    button.button name="format" value=(offer.name) { (name) }
                }
            }
        }
    }
}
