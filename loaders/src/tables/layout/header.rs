//! The layout that results if one line is taken for the header.

use super::columns::{Layout, Purpose};
use super::heading::measured_in;
use super::{facts, series, times};
use crate::tables::cells::is_value;
use crate::tables::makers::Maker;
use crate::tables::options::{Options, name_and_unit};
use crate::tables::sheet::{Cell, Line};

/// `lines` are those around the header, which is at `at`.
pub fn read(lines: &[Line<'_>], at: usize, maker: &Maker, options: &Options) -> Layout {
    let (above, names, below) = (&lines[..at], &lines[at], &lines[at + 1..]);
    let mut layout = Layout::new(names.number, &names.cells, maker, options);
    apply_maker(&mut layout, maker, options);
    if options.reads_loggers() {
        times::claim_fraction(&mut layout);
    }
    options.fields().for_each(|field| layout.match_field(field));
    let units = maker
        .units_row
        .or_else(|| layout.are_units(&below.first()?.cells, options.kind).then_some(1));
    if let Some(line) = units.and_then(|row| below.get(row.checked_sub(1)?)) {
        layout.take_units(&line.cells, options.kind);
    }
    let further =
        units.unwrap_or(0).max(maker.header_rows.unwrap_or(1).saturating_sub(1)).min(below.len());
    let texts = |line: &Line<'_>| line.cells.iter().map(|it| it.text.to_string()).collect();
    layout.header = lines[at..=at + further].iter().map(texts).collect();
    layout.data = lines[at + further].end;
    if options.reads_loggers() {
        facts::read(&mut layout, above, maker);
        let rows = below[further..].iter().take(5).map(|line| &line.cells[..]);
        let rows: Vec<_> =
            rows.filter(|cells| cells.iter().any(|it| is_value(&it.text))).take(2).collect();
        times::infer(&mut layout, &rows, options);
        series::infer(&mut layout, rows.first().copied().unwrap_or_default(), options);
    }
    layout.check_needs(options);
    layout
}

/// The layout of a table whose columns the options name by number.
pub fn none(width: usize, maker: &Maker, options: &Options) -> Layout {
    let mut layout = Layout::new(0, &vec![Cell::default(); width], maker, options);
    apply_maker(&mut layout, maker, options);
    layout.check_needs(options);
    layout
}

/// The user's options go first, and so does a unit that the file states.
fn apply_maker(layout: &mut Layout, maker: &Maker, options: &Options) {
    for (header, meaning) in &maker.columns {
        let (name, unit) = name_and_unit(meaning);
        for place in layout.named(header) {
            layout.assign(place, name, options);
            let column = &mut layout.columns[place];
            column.unit = column.unit.take().or(unit.map(str::to_owned));
        }
    }
    for header in &maker.ignore {
        for place in layout.named(header) {
            if layout.columns[place].is_open() {
                layout.columns[place].purpose = Purpose::Ignored;
            }
        }
    }
    for column in layout.columns.iter_mut().filter(|it| it.is_open()) {
        if let Some(unit) =
            column.unit.as_deref().filter(|_| maker.is_named_by_unit(&column.heading.name))
        {
            column.purpose = Purpose::Property(measured_in(unit).to_owned());
        }
    }
}
