//! Tells the formats apart, and reads the rows of each in the same way.

use super::cell::Cell;
use super::{decode, delimited, workbook};
use crate::tables::error::{Unreadable, refuse};
use crate::tables::options::Options;
use crate::tables::report::Log;
use std::borrow::Cow;
use std::rc::Rc;

const DELIMITERS: [u8; 4] = *b",;\t|";

/// One way to see a file: a sheet of a workbook, or a text split at one delimiter.
pub enum Sheet<'a> {
    Text { text: Rc<Cow<'a, str>>, delimiter: u8 },
    Grid(workbook::Grid),
}

/// The rows of a sheet that are not empty.
pub enum Cursor<'a> {
    Text(delimited::Cursor<'a>),
    Grid(workbook::Cursor<'a>),
}

impl<'a> Sheet<'a> {
    /// Every way to see the file that the options leave open.
    pub fn candidates(
        bytes: &'a [u8],
        options: &Options,
        log: &mut Log,
    ) -> Result<Vec<Self>, Unreadable> {
        let other = |what: &str| refuse!("this is {what}; a table is CSV, TSV or xlsx");
        match bytes {
            [b'P', b'K', 3, 4, ..] => {
                let grids = workbook::read(bytes, options.sheet.as_deref())?;
                return Ok(grids.into_iter().map(Self::Grid).collect());
            }
            [0xD0, 0xCF, 0x11, 0xE0, ..] => return other("an old or encrypted Excel workbook"),
            [b'%', b'P', b'D', b'F', ..] => return other("a PDF file"),
            _ if options.sheet.is_some() => refuse!("`sheet` is for workbooks"),
            _ => {}
        }
        let text = Rc::new(decode::text(bytes, options, log)?);
        if text.trim_start().starts_with("ISO-10303-21") {
            return other("a STEP file, which `stepgraph load` reads");
        }
        let declared = text.strip_prefix("sep=").and_then(|rest| rest.chars().next());
        let delimiters = match options.delimiter.or(declared).filter(char::is_ascii) {
            Some(delimiter) => vec![delimiter as u8],
            None => DELIMITERS.to_vec(),
        };
        Ok(delimiters
            .into_iter()
            .map(|delimiter| Self::Text { text: text.clone(), delimiter })
            .collect())
    }

    pub fn rows(&self) -> Cursor<'_> {
        match self {
            Self::Text { text, delimiter } => {
                Cursor::Text(delimited::Cursor::new(text, *delimiter))
            }
            Self::Grid(grid) => Cursor::Grid(grid.rows()),
        }
    }

    pub fn delimiter(&self) -> Option<u8> {
        match self {
            Self::Text { delimiter, .. } => Some(*delimiter),
            Self::Grid(_) => None,
        }
    }

    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Text { .. } => None,
            Self::Grid(grid) => Some(&grid.name),
        }
    }
}

impl<'a> Cursor<'a> {
    /// Fills `cells` up to the next row's last cell with text, and returns the row's number.
    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Option<u64> {
        loop {
            cells.clear();
            let number = match self {
                Self::Text(rows) => rows.next(cells),
                Self::Grid(rows) => rows.next(cells),
            }?;
            while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
            // Text copied from a web page has these, and would look like a name that it is not.
            for cell in
                cells.iter_mut().filter(|it| !it.text.is_ascii() && it.text.contains('\u{a0}'))
            {
                cell.text = cell.text.replace('\u{a0}', " ").into();
            }
            // A table copied from a Markdown page brings its fence along.
            let is_fence = matches!(cells.as_slice(), [only] if only.text.starts_with("```"));
            if !cells.is_empty() && !is_fence {
                return Some(number);
            }
        }
    }
}
