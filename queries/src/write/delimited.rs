//! CSV and TSV in which no text is a formula.

use super::spelling::Spelling;
use crate::{Answer, Cell};
use std::io::{self, Write};

pub(super) struct Dialect {
    separator: &'static str,
    /// Text that starts with one of these gets an apostrophe, as a formula does.
    unsafe_starts: &'static [char],
    escape: fn(String) -> String,
}

pub(super) const CSV: Dialect = Dialect { separator: ",", unsafe_starts: &[], escape: quoted };
/// A spreadsheet would take a leading quotation mark away, and run what follows it.
pub(super) const TSV: Dialect =
    Dialect { separator: "\t", unsafe_starts: &['"'], escape: one_line };

const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

pub(super) fn write(answer: &Answer, dialect: &Dialect, out: &mut impl Write) -> io::Result<()> {
    let headings: Vec<Cell> = answer.columns.iter().map(|it| it.name.as_str().into()).collect();
    let mut fields = Spelling::new(|_, cell| field(cell, dialect));
    for row in [&headings].into_iter().chain(&answer.rows) {
        let line = fields.row(row).join(dialect.separator);
        // Readers skip a line that is wholly empty.
        writeln!(out, "{}", if line.is_empty() { "\"\"" } else { &line })?;
    }
    Ok(())
}

fn field(cell: &Cell, dialect: &Dialect) -> String {
    let (Cell::Text(text) | Cell::Iri(text)) = cell else { return cell.to_string() };
    let is_formula = text.trim_start().starts_with(FORMULA_STARTS) && !is_negative_number(text);
    let guard =
        is_formula || text.starts_with(['\t', '\r']) || text.starts_with(dialect.unsafe_starts);
    (dialect.escape)(if guard { format!("'{text}") } else { text.clone() })
}

fn is_negative_number(text: &str) -> bool {
    text.starts_with('-') && text.parse().is_ok_and(f64::is_finite)
}

/// Also around semicolons and tabs, at which spreadsheets in many countries start a new cell.
fn quoted(text: String) -> String {
    if text.contains([',', '"', '\n', '\r', ';', '\t']) {
        return format!("\"{}\"", text.replace('"', "\"\""));
    }
    text
}

fn one_line(text: String) -> String {
    if !text.contains(['\\', '\t', '\n', '\r']) {
        return text;
    }
    text.replace('\\', "\\\\").replace('\t', "\\t").replace('\n', "\\n").replace('\r', "\\r")
}
