//! A further header among the rows, as where a second download was appended.

use super::columns::{Column, Layout, Purpose};
use super::header;
use super::heading::Heading;
use crate::tables::cells::is_value;
use crate::tables::fields::Content;
use crate::tables::options::Options;
use crate::tables::sheet::{Line, Sheet};

/// The layout under a header among `lines`, which have no times. Unless they `follow_data`, they
/// may be more of the `last` header, and only the same name over the times makes one a new header.
pub fn find_next(
    sheet: &Sheet<'_>,
    (lines, follow_data): (&[Line<'_>], bool),
    last: &Layout,
    options: &Options,
) -> Option<Layout> {
    let is_same_time = |text: &str| {
        last.columns.iter().any(|it| it.is_time() && it.heading.text == Heading::tidy(text))
    };
    let is_any_time = |text: &str| {
        let heading = Heading::read(text, options.is_first_edition());
        let mut fields = options.fields().filter(|field| field.content == Content::Time);
        follow_data && fields.any(|field| heading.rank_as(field).is_some())
    };
    let names = last.header.first()?;
    let is_copy = |line: &Line<'_>| names.iter().eq(line.cells.iter().map(|it| &it.text));
    let find = |is_time: &dyn Fn(&str) -> bool| {
        lines.iter().rposition(|line| {
            let texts = || line.cells.iter().map(|cell| &*cell.text).filter(|it| !it.is_empty());
            is_copy(line) || texts().count() > 1 && !texts().any(is_value) && texts().any(is_time)
        })
    };
    // Headers that are printed again on each page need no closer look.
    if lines.iter().all(|line| last.is_repeated_by(&line.cells)) {
        return None;
    }
    let at = find(&is_same_time).or_else(|| find(&is_any_time))?;
    let below = sheet.lines(lines[at].end).take(8);
    let around: Vec<_> = lines[..=at].iter().cloned().chain(below).collect();
    let mut layout = header::read(&around, at, &last.maker, options);
    for (place, column) in layout.columns.iter_mut().enumerate() {
        let earlier = last.columns.get(place);
        if is_copy(&lines[at]) && column.heading.unit.is_none() {
            // The names came again without their row of units.
            column.clone_from(earlier?);
        } else if column.heading.has_known_unit()
            && earlier.is_none_or(|it| it.heading.unit != column.heading.unit)
        {
            // The unit in an option was meant for the first header.
            column.unit.clone_from(&column.heading.unit);
        }
    }
    layout.maker = last.maker.clone();
    layout.facts.zone = layout.facts.zone.or(last.facts.zone.clone());
    layout.facts.date_order = layout.facts.date_order.or(last.facts.date_order);
    let measures = |it: &Column| {
        it.has_known_unit()
            || matches!(it.purpose, Purpose::Field("value", _) | Purpose::Property(_))
    };
    (is_copy(&lines[at]) || layout.columns.iter().any(measures)).then_some(layout)
}
