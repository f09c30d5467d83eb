//! A question's answer as a table with links.

use super::{Links, table, time};
use maud::{Markup, html};
use std::ops::Range;
use stepgraph_queries::{Answer, Cell, ColumnKind};

pub(crate) fn answer_table(links: &Links, answer: &Answer, rows: Range<usize>) -> Markup {
    let rows = rows.start..rows.end.min(answer.rows.len());
    let is_link_of = |name: &str| {
        let shown = name.strip_suffix("_iri");
        answer.columns.iter().any(|column| Some(column.name.as_str()) == shown)
    };
    let columns: Vec<_> =
        answer.columns.iter().enumerate().filter(|(_, it)| !is_link_of(&it.name)).collect();
    let numeric = |at: usize| match answer.columns[at].kind {
        ColumnKind::Integer | ColumnKind::Number => true,
        _ => rows
            .clone()
            .any(|row| matches!(answer.rows[row][at], Cell::Integer(_) | Cell::Number(_))),
    };
    let columns: Vec<_> = columns.into_iter().map(|(at, it)| (at, it, numeric(at))).collect();
    let heading = |&(_, column, numeric): &(usize, &stepgraph_queries::Column, bool)| {
        let zone = if column.kind == ColumnKind::Time { " (UTC)" } else { "" };
        let mut name = column.name.replace('_', " ");
        name.get_mut(..1).map(str::make_ascii_uppercase);
        format!("{}{name}{zone}", if numeric { "#" } else { "" })
    };
    let body = html! {
        @for row in rows.clone() {
            tr { @for &(at, _, numeric) in &columns {
                td.number[numeric] {
                    (cell(links, &answer.rows[row][at], answer.link(row, at)))
                }
            } }
        }
    };
    table(&columns.iter().map(heading).collect::<Vec<_>>(), body)
}

fn cell(links: &Links, cell: &Cell, iri: Option<&str>) -> Markup {
    let shown = match cell {
        Cell::Time(instant) => time(*instant),
        Cell::Iri(iri) => html! { (links.shorten(iri)) },
        other => html! { (other) },
    };
    match iri.and_then(|iri| links.about(iri)).filter(|_| *cell != Cell::Empty) {
        Some(address) => html! { a href=(address) { (shown) } },
        None => shown,
    }
}
