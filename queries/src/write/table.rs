//! Aligned columns for a terminal.

use super::spelling::Spelling;
use crate::duration::format_duration;
use crate::text::harmless;
use crate::{Answer, Cell, ColumnKind};
use std::io::{self, Write};
use std::iter::repeat_n;
use unicode_width::UnicodeWidthStr;

/// A longer cell sticks out, rather than push its neighbours in every row off the screen.
const WIDEST: usize = 120;

pub(super) fn write(answer: &Answer, out: &mut impl Write) -> io::Result<()> {
    let is_duration =
        |at: usize| answer.columns.get(at).is_some_and(|it| it.kind == ColumnKind::Duration);
    let mut shown = Spelling::new(|column, cell| match cell.number() {
        Some(seconds) if is_duration(column) => format_duration(seconds),
        _ => harmless(&cell.to_string()).into_owned(),
    });
    let headings: Vec<String> = answer.columns.iter().map(|it| harmless(&it.name).into()).collect();
    let mut layout: Vec<(usize, bool)> = headings.iter().map(|it| (it.width(), true)).collect();
    for row in &answer.rows {
        for (((width, numeric), cell), text) in layout.iter_mut().zip(row).zip(shown.row(row)) {
            *width = width_of(text).min(WIDEST).max(*width);
            *numeric &= matches!(cell, Cell::Empty | Cell::Integer(_) | Cell::Number(_));
        }
    }
    // Most logs name no probe. That column is last but for the IRIs, which a table seldom has.
    let last = layout.len().saturating_sub(1);
    let is_unused = |at| answer.rows.iter().all(|row| row.get(at) == Some(&Cell::Empty));
    if last > 0 && headings[last] == "sensor" && is_unused(last) {
        layout.pop();
    }
    line(out, &layout, &headings)?;
    line(out, &layout, &layout.iter().map(|&(width, _)| "-".repeat(width)).collect::<Vec<_>>())?;
    answer.rows.iter().try_for_each(|row| line(out, &layout, shown.row(row)))
}

fn width_of(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

fn line(out: &mut impl Write, layout: &[(usize, bool)], cells: &[String]) -> io::Result<()> {
    let mut line = String::with_capacity(layout.iter().map(|(width, _)| width + 2).sum());
    for (&(width, numeric), text) in layout.iter().zip(cells) {
        let padding = width.saturating_sub(width_of(text));
        let (before, after) = if numeric { (padding, 2) } else { (0, padding + 2) };
        line.extend(repeat_n(' ', before));
        line.push_str(text);
        line.extend(repeat_n(' ', after));
    }
    writeln!(out, "{}", line.trim_end())
}
