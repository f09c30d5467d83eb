//! Tells the formats apart, and reads the rows of each in the same way.

use super::cell::{Cell, Line, MOST_COLUMNS, Mark};
use super::delimited::Split;
use super::{decode, delimited, grid, parquet, workbook};
use crate::tables::error::{Unreadable, refuse};
use crate::tables::options::Options;
use crate::tables::report::Log;
use std::borrow::Cow;
use std::iter::{from_fn, successors};
use std::sync::Arc;

/// Blanks come last: they split a table only if nothing else does.
const DELIMITERS: [u8; 5] = *b",;\t| ";

/// One way to see a file: a sheet of a workbook, or a text split at one delimiter.
pub enum Sheet<'a> {
    Text { text: Arc<Cow<'a, str>>, split: Split },
    Grid(grid::Grid),
    Parquet(parquet::File),
}

/// The rows of a sheet that are not empty.
pub struct Cursor<'a> {
    format: Format<'a>,
    /// No row that begins here or later is read.
    end: usize,
}

enum Format<'a> {
    Text(delimited::Cursor<'a>),
    Grid(grid::Cursor<'a>),
    Parquet(parquet::Cursor<'a>),
}

impl<'a> Sheet<'a> {
    /// Every way to see the file that the options leave open.
    pub fn candidates(
        bytes: &'a [u8],
        options: &Options,
        log: &mut Log,
    ) -> Result<Vec<Self>, Unreadable> {
        let other =
            |what: &str| refuse!("this is {what}; a table is CSV, TSV, xlsx, xls, ods or Parquet");
        match bytes {
            [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                let grids = workbook::read(bytes, options.sheet.as_deref())?;
                return Ok(grids.into_iter().map(Self::Grid).collect());
            }
            [b'%', b'P', b'D', b'F', ..] => return other("a PDF file"),
            _ if options.sheet.is_some() => refuse!("`sheet` is for workbooks"),
            [b'P', b'A', b'R', b'1', 0x15, ..]
            | [b'P', b'A', b'R', b'1', .., b'P', b'A', b'R', b'1'] => {
                return Ok(vec![Self::Parquet(parquet::File::open(bytes)?)]);
            }
            _ => {}
        }
        let text = Arc::new(decode::text(bytes, options, log)?);
        if text.trim_start().starts_with("ISO-10303-21") {
            return other("a STEP file, which `stepgraph load` reads");
        }
        let declared = text.strip_prefix("sep=").and_then(|rest| rest.chars().next());
        let given = options.delimiter.or(options.layout.as_ref().and_then(|it| it.delimiter));
        let is_new = !options.is_first_edition();
        let delimiters = match given.or(declared).filter(char::is_ascii) {
            Some(delimiter) => &[delimiter as u8],
            None if options.reads_loggers() => &DELIMITERS[..],
            None => &DELIMITERS[..4],
        };
        let most_cells = if is_new { MOST_COLUMNS } else { text.len() + 1 };
        let sheets = delimiters.iter().map(|&delimiter| {
            let split = Split { delimiter, joins_blanks: delimiter == b' ' && is_new, most_cells };
            Self::Text { text: text.clone(), split }
        });
        Ok(sheets.collect())
    }

    pub fn rows(&self, from: Mark) -> Cursor<'_> {
        let format = match self {
            Self::Text { text, split } => Format::Text(delimited::Cursor::new(text, *split, from)),
            Self::Grid(grid) => Format::Grid(grid.rows(from)),
            Self::Parquet(file) => Format::Parquet(file.rows(from)),
        };
        Cursor { format, end: usize::MAX }
    }

    /// As [`rows`](Self::rows), for the few that are kept.
    pub fn lines(&self, from: Mark) -> impl Iterator<Item = Line<'_>> {
        let mut cursor = self.rows(from);
        from_fn(move || {
            let mut cells = Vec::new();
            let number = cursor.next(&mut cells)?;
            Some(Line { number, cells, end: cursor.mark() })
        })
    }

    /// Places after `from`, about `step` bytes apart, at which a row probably begins. In a text, a
    /// place may prove to be within a quoted cell, and the number of its row is not known.
    pub fn breaks(&self, from: Mark, step: usize) -> Vec<Mark> {
        let next = |last: &Mark| match self {
            Self::Text { text, .. } => {
                Some(Mark { at: delimited::next_line(text, last.at + step)?, row: 0 })
            }
            Self::Grid(grid) => grid.next_row(last.at + step / 8),
            Self::Parquet(file) => file.next_group(last.at),
        };
        successors(next(&from), next).collect()
    }

    /// The `at` of the sheet's end.
    pub fn length(&self) -> usize {
        match self {
            Self::Text { text, .. } => text.len(),
            Self::Grid(grid) => grid.length(),
            Self::Parquet(file) => file.length(),
        }
    }

    /// Fails if the rows have ended early because the file is damaged.
    pub fn check(&self) -> Result<(), Unreadable> {
        if let Self::Parquet(file) = self { file.check() } else { Ok(()) }
    }

    pub fn delimiter(&self) -> Option<u8> {
        if let Self::Text { split, .. } = self { Some(split.delimiter) } else { None }
    }

    pub fn name(&self) -> Option<&str> {
        if let Self::Grid(grid) = self { Some(&grid.name) } else { None }
    }

    /// What the report calls it.
    pub fn form(&self) -> String {
        match self {
            Self::Grid(grid) => format!("sheet '{}'", grid.name),
            Self::Parquet(_) => "Parquet".to_owned(),
            Self::Text { split, .. } => match split.delimiter {
                b'\t' => "text separated by tabs".to_owned(),
                delimiter => format!("text separated by '{}'", char::from(delimiter)),
            },
        }
    }
}

impl<'a> Cursor<'a> {
    /// Reads only the rows that begin before `end`.
    pub fn until(self, end: usize) -> Self {
        Self { end, ..self }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        match &self.format {
            Format::Text(rows) => rows.mark(),
            Format::Grid(rows) => rows.mark(),
            Format::Parquet(rows) => rows.mark(),
        }
    }

    /// Fills `cells` up to the next row's last cell with text, and returns the row's number.
    #[inline]
    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Option<u64> {
        while self.mark().at < self.end {
            cells.clear();
            let number = match &mut self.format {
                Format::Text(rows) => rows.next(cells),
                Format::Grid(rows) => rows.next(cells),
                Format::Parquet(rows) => rows.next(cells),
            }?;
            while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
            // A table copied from a Markdown page brings its fence along.
            let is_fence = matches!(cells.as_slice(), [only] if only.text.starts_with("```"));
            if !cells.is_empty() && !is_fence {
                return Some(number);
            }
        }
        None
    }
}
