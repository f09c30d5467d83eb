//! An answer as text, for people and for programs.

mod delimited;
mod spelling;
mod table;
mod xlsx;

pub use xlsx::check_fits;

use crate::{Answer, Cell};
use std::io::{self, BufWriter, Write};

/// How an answer is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns, with control characters escaped.
    Table,
    /// Comma-separated values, safe to open in a spreadsheet.
    Csv,
    /// Tab-separated values, safe to open in a spreadsheet.
    Tsv,
    /// An array with one object for each row.
    Json,
    /// An Excel workbook, with the notes on a sheet of their own.
    Xlsx,
}

impl Format {
    /// The format called `table`, `csv`, `tsv`, `json` or `xlsx`.
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "table" => Some(Self::Table),
            "csv" => Some(Self::Csv),
            "tsv" => Some(Self::Tsv),
            "json" => Some(Self::Json),
            "xlsx" => Some(Self::Xlsx),
            _ => None,
        }
    }
}

impl Answer {
    /// Writes the headings and rows. Only a workbook has the notes too; writing one fails if the
    /// rows do not fit a sheet.
    ///
    /// ```
    /// use stepgraph_queries::{Answer, Column, ColumnKind, Format};
    ///
    /// let columns = vec![Column::new("value", ColumnKind::Value)];
    /// let answer = Answer::new(columns, vec![vec![(-4.5).into()], vec!["=A1".into()]]);
    /// let mut csv = Vec::new();
    /// answer.write(Format::Csv, &mut csv)?;
    /// assert_eq!(csv, b"value\n-4.5\n'=A1\n");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match format {
            Format::Table => table::write(self, &mut out)?,
            Format::Csv => delimited::write(self, &delimited::CSV, &mut out)?,
            Format::Tsv => delimited::write(self, &delimited::TSV, &mut out)?,
            Format::Json => json(self, &mut out)?,
            Format::Xlsx => xlsx::write(self, &mut out)?,
        }
        out.flush()
    }
}

fn json(answer: &Answer, out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"[")?;
    for (number, row) in answer.rows.iter().enumerate() {
        out.write_all(if number == 0 { b"\n  {" } else { b",\n  {" })?;
        for (at, (column, cell)) in answer.columns.iter().zip(row).enumerate() {
            out.write_all(if at == 0 { b"" } else { b", " })?;
            serde_json::to_writer(&mut *out, &column.name)?;
            out.write_all(b": ")?;
            match cell {
                Cell::Empty => out.write_all(b"null")?,
                Cell::Integer(_) | Cell::Number(_) => write!(out, "{cell}")?,
                _ => serde_json::to_writer(&mut *out, &cell.to_string())?,
            }
        }
        out.write_all(b"}")?;
    }
    out.write_all(if answer.rows.is_empty() { b"]\n" } else { b"\n]\n" })
}

#[cfg(test)]
mod tests;
