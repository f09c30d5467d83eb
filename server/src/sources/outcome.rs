//! The part of the upload page that shows how files were understood, or what became of them.

use super::asked;
use super::upload::Line;
use crate::chart::{Chart, Point};
use crate::html::{counted, table, time};
use crate::http::{Failure, Params};
use maud::{Markup, html};
use stepgraph_ontology::units::format_number;
use stepgraph_repository::{Curve, Receipt, SourceInfo, Status};
use stepgraph_series::Period;

/// So many files start unfolded and have charts. Those with a problem are always unfolded.
const FILES_IN_FULL: usize = 12;
const CHARTS_OF_A_FILE: usize = 6;
const COLUMNS_OF_A_FILE: usize = 100;

pub(super) fn render(
    receipts: &[Receipt],
    lines: &[Line],
    fields: &Params,
    stored: &[SourceInfo],
) -> Result<Markup, Failure> {
    let is_ready = receipts.iter().all(|receipt| receipt.status == Status::Previewed);
    let is_done = lines.iter().all(|line| line.code.is_success()) && !fields.has("dry-run");
    let is_taken = |it: &Receipt| is_ready && stored.iter().any(|source| source.name == it.source);
    let mut files = Vec::new();
    for (place, (receipt, line)) in receipts.iter().zip(lines).enumerate() {
        let charts =
            receipt.curves.iter().take(if place < FILES_IN_FULL { CHARTS_OF_A_FILE } else { 0 });
        let charts = charts.map(chart).collect::<Result<Vec<_>, _>>()?;
        let has_problem =
            line.error.is_some() || receipt.warnings > 0 || !receipt.consequences.is_empty();
        files.push(html! {
            details.file open[place < FILES_IN_FULL || has_problem] {
                summary { strong { (receipt.source) } " " (badge(receipt)) }
                @if let Some(error) = problem(receipt) { p.problem { (error) } }
                @if is_taken(receipt) {
                    p.note { @match fields.has("replace") {
                        true => "It will replace the stored source of this name.",
                        false => "A source of this name is stored. If this one differs, it has to replace that.",
                    } }
                }
                (understanding(receipt, line))
                @if !charts.is_empty() { div.curves { @for chart in charts { (chart) } } }
            }
        });
    }
    Ok(html! { div #files {
        @if !is_done { (asked::render(receipts, fields)) }
        @if is_ready {
            div.actions data-ready {
                button.primary name="store" { "Store " (counted(receipts.len(), "table")) }
                span.quiet { "Nothing is stored yet." }
            }
        }
        @for file in files { (file) }
    } })
}

fn problem(receipt: &Receipt) -> Option<String> {
    if receipt.status == Status::NameTaken {
        return Some("Another source has this name. Tick “Replace”, or rename the file.".into());
    }
    let error = receipt.error.as_ref()?;
    Some(asked::worded(error.strip_prefix(&format!("{}: ", receipt.source)).unwrap_or(error)))
}

fn badge(receipt: &Receipt) -> Markup {
    let (class, word) = match receipt.status {
        Status::Previewed => ("good", "understood"),
        Status::Loaded => ("good", "stored"),
        Status::Withheld => ("unsure", "held back with the others"),
        Status::Refused | Status::NameTaken => ("bad", "not stored"),
        other => ("good", other.into()),
    };
    html! { span.badge.(class) { (word) } }
}

fn understanding(receipt: &Receipt, line: &Line) -> Markup {
    let Some(report) = receipt.table.as_ref().filter(|_| receipt.status == Status::Previewed)
    else {
        return html! { @if !line.messages.is_empty() { ul { @for it in &line.messages { li { (it) } } } } };
    };
    let columns = html! {
        @for column in report.columns.iter().take(COLUMNS_OF_A_FILE) {
            tr {
                td { (column.header) }
                td.quiet[column.meaning.is_none()] { (column.meaning.as_deref().unwrap_or("not read")) }
            }
        }
    };
    let unlisted = report.warning_count as usize - report.warnings.len();
    html! {
        p.quiet { (counted(report.rows as usize, "row")) " of data; " (report.form) }
        @for warning in &report.warnings { p.note { (asked::worded(&warning.message)) } }
        @if unlisted > 0 { p.note { "and " (counted(unlisted, "more warning")) } }
        div.understood {
            (table(&["Column", "Read as"], columns))
            ul {
                @for said in report.preview.iter().take(3).chain(&report.notes) { li { (asked::worded(said)) } }
                @if report.columns.len() > COLUMNS_OF_A_FILE {
                    li { (counted(report.columns.len() - COLUMNS_OF_A_FILE, "further column")) " not shown" }
                }
            }
        }
    }
}

/// A wrong unit, a code for "no value" or a folded clock shows in a chart at a glance.
fn chart(curve: &Curve) -> Result<Markup, Failure> {
    let mut points = Vec::new();
    for reading in curve.recording.scan(Period::ALL) {
        let reading = reading.map_err(Failure::internal)?;
        let point = reading.time.zip(reading.value.number());
        points.extend(point.map(|(time, value)| Point { time, value, outside: false }));
    }
    let Some((first, last)) = points.first().zip(points.last()) else { return Ok(html! {}) };
    let values = || points.iter().map(|point| point.value);
    let (least, most) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
    let (count, unit) = (counted(points.len(), "reading"), &*curve.unit);
    let extent = format!("{count}, {} to {} {unit}", format_number(least), format_number(most));
    let (summary, span) = (format!("{}: {extent}", curve.title), (first.time, last.time));
    let chart = Chart { summary, unit, points: &points, lower: None, upper: None, span };
    Ok(html! {
        figure {
            figcaption { strong { (curve.title) } small { (extent) } }
            (chart.render())
            small { (time(span.0)) " to " (time(span.1)) " UTC" }
        }
    })
}
