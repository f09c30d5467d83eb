//! What a logger writes above its table: the zone, the start, the units.

use super::columns::Layout;
use crate::tables::cells::{Moment, order_in_header, parse_zone};
use crate::tables::choices::Kind;
use crate::tables::makers::Maker;
use crate::tables::sheet::{Cell, Line};

const ZONE: [&str; 5] = ["time zone", "timezone", "time base", "utc offset", "zeitzone"];
const START: [&[&str]; 5] =
    [&["start date", "start time"], &["start time"], &["start"], &["startzeit"], &["date", "time"]];

pub fn read(layout: &mut Layout, above: &[Line<'_>], maker: &Maker) {
    let labels = maker.timezone_fact.as_deref().into_iter().chain(ZONE);
    let zone = labels.filter_map(|label| last(above, label)).find_map(zone);
    layout.facts.zone = zone.or(maker.timezone.clone());
    let own: Vec<&str> = maker.start_facts.iter().map(String::as_str).collect();
    layout.facts.start = [&own[..]].into_iter().chain(START).find_map(|labels| {
        let parts: Option<Vec<_>> = labels.iter().map(|label| last(above, label)).collect();
        let text = parts?.join(" ");
        Moment::read(&text).is_some_and(|it| it.has_date() && it.has_clock()).then_some(text)
    });
    let times = layout.columns.iter().filter(|column| column.is_time());
    let order = times.filter_map(|column| order_in_header(&column.heading.text)).next();
    layout.facts.date_order = order.or(layout.facts.date_order).or(maker.date_order);
    if let Some(label) = &maker.unit_fact {
        read_units(layout, above, label);
    }
}

/// The value in the last line with that label. A file of several parts has a line for each.
fn last<'a>(lines: &'a [Line<'_>], label: &str) -> Option<&'a str> {
    lines.iter().rev().find_map(|line| value(line, label))
}

/// The value in `Label: value`, `Label=value`, or the cell after the label's.
fn value<'a>(line: &'a Line<'_>, label: &str) -> Option<&'a str> {
    let mut texts = line.cells.iter().map(|cell| &*cell.text).filter(|text| !text.is_empty());
    let first = texts.next()?.trim_start_matches(['#', ' ']);
    let (_, rest) =
        first.split_at_checked(label.len()).filter(|(it, _)| it.eq_ignore_ascii_case(label))?;
    match rest.trim() {
        "" | ":" | "=" => texts.next(),
        rest => Some(rest.strip_prefix([':', '='])?.trim()),
    }
}

/// Windows names a zone by its offset in winter, so of those names only UTC's says enough.
fn zone(text: &str) -> Option<String> {
    let text = if text.starts_with("(UTC) Coordinated") { "UTC" } else { text };
    parse_zone(text).is_ok().then(|| text.to_owned())
}

fn read_units(layout: &mut Layout, above: &[Line<'_>], label: &str) {
    for (at, line) in above.iter().enumerate().rev() {
        let Some(unit) = value(line, label) else { continue };
        let mut units = line.cells.clone();
        units[0] = Cell::default();
        if let Some([name]) = above[..at].last().map(|line| &line.cells[..]) {
            let places = layout.named(&name.text);
            if let Some(&place) = places.first() {
                units = vec![Cell::default(); place];
                units.push(Cell { text: unit.into(), is_number: false });
            }
        }
        layout.take_units(&units, Kind::Readings);
    }
}
