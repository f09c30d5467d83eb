//! Aligned columns for a terminal.

use crate::text::harmless;
use crate::{Answer, Cell};
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A longer cell sticks out, rather than push its neighbours in every row off the screen.
const WIDEST: usize = 120;

pub(super) fn write(answer: &Answer, out: &mut impl Write) -> io::Result<()> {
    let shown = |cell: &Cell| harmless(&cell.to_string()).into_owned();
    let headings: Vec<String> = answer.columns.iter().map(|it| harmless(&it.name).into()).collect();
    let mut layout: Vec<(usize, bool)> = headings.iter().map(|it| (it.width(), true)).collect();
    for row in &answer.rows {
        for ((width, numeric), cell) in layout.iter_mut().zip(row) {
            *width = shown(cell).width().min(WIDEST).max(*width);
            *numeric &= matches!(cell, Cell::Empty | Cell::Integer(_) | Cell::Number(_));
        }
    }
    line(out, &layout, headings.into_iter())?;
    line(out, &layout, layout.iter().map(|&(width, _)| "-".repeat(width)))?;
    answer.rows.iter().try_for_each(|row| line(out, &layout, row.iter().map(shown)))
}

fn line(
    out: &mut impl Write,
    layout: &[(usize, bool)],
    cells: impl Iterator<Item = String>,
) -> io::Result<()> {
    let mut line = String::new();
    for (&(width, numeric), text) in layout.iter().zip(cells) {
        let padding = " ".repeat(width.saturating_sub(text.width()));
        line.extend(if numeric { [&*padding, &text, "  "] } else { [&*text, &padding, "  "] });
    }
    writeln!(out, "{}", line.trim_end())
}
