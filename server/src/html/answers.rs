//! A question's answer as a table with links.

use super::{Labels, Links, table, time};
use maud::{Markup, html};
use std::ops::Range;
use stepgraph_queries::{Answer, Cell, Column, ColumnKind, format_duration};

/// Some rows of an answer. An IRI column becomes the links of the column that it belongs to, and
/// a column that is empty in every row is left out.
pub(crate) fn answer_table(
    links: &Links,
    labels: &Labels,
    answer: &Answer,
    rows: Range<usize>,
) -> Markup {
    let rows = rows.start..rows.end.min(answer.rows.len());
    let cells = |at: usize| answer.rows.iter().map(move |row| &row[at]);
    let is_shown = |(at, column): &(usize, &Column)| {
        let owner = column.name.strip_suffix("_iri");
        let is_link = answer.columns.iter().any(|other| Some(other.name.as_str()) == owner);
        !is_link && cells(*at).any(|cell| *cell != Cell::Empty)
    };
    let numeric = |at| cells(at).any(|cell| matches!(cell, Cell::Integer(_) | Cell::Number(_)));
    let columns = answer.columns.iter().enumerate().filter(is_shown);
    let columns: Vec<_> = columns.map(|(at, column)| (at, column, numeric(at))).collect();
    let body = html! {
        @for row in rows {
            tr { @for &(at, column, numeric) in &columns {
                td.number[numeric] {
                    @match (&answer.rows[row][at], column.kind) {
                        (Cell::Number(seconds), ColumnKind::Duration) => (format_duration(*seconds)),
                        (value, _) => (cell(links, labels, value, answer.link(row, at))),
                    }
                }
            } }
        }
    };
    table(
        &columns.iter().map(|&(_, column, numeric)| heading(column, numeric)).collect::<Vec<_>>(),
        body,
    )
}

fn heading(column: &Column, numeric: bool) -> String {
    let name = match column.name.trim_end_matches("_iri") {
        // A duration is shown with its units.
        "seconds" if column.kind == ColumnKind::Duration => "duration",
        name if column.kind == ColumnKind::Duration => name.trim_start_matches("seconds_"),
        name => name,
    };
    let mut name = name.replace('_', " ");
    if let Some(initial) = name.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    let zone = if column.kind == ColumnKind::Time { " (UTC)" } else { "" };
    format!("{}{name}{zone}", if numeric { "#" } else { "" })
}

fn cell(links: &Links, labels: &Labels, cell: &Cell, iri: Option<&str>) -> Markup {
    let shown = match cell {
        Cell::Time(instant) => time(*instant),
        Cell::Iri(iri) => html! { (without_digest(&links.shorten(iri))) },
        // A tree's indentation would collapse.
        Cell::Text(text) if text.starts_with("  ") => {
            let name = text.trim_start_matches(' ');
            html! { ("\u{2002}".repeat(text.len() - name.len())) (name) }
        }
        other => html! { (other) },
    };
    let name = iri.and_then(|iri| labels.get(iri)).filter(|name| **name != cell.to_string());
    match iri.and_then(|iri| links.about(iri)).filter(|_| *cell != Cell::Empty) {
        Some(address) => html! {
            a href=(address) { (shown) }
            @if let Some(name) = name { " " small { (name) } }
        },
        None => shown,
    }
}

/// The start of a digest is enough to tell two rows apart.
fn without_digest(path: &str) -> &str {
    match path.split_once('/') {
        Some(("reading" | "stay" | "usage" | "object", digest)) => {
            digest.get(..8).unwrap_or(digest)
        }
        _ => path,
    }
}
