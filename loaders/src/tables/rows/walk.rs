//! Goes through the rows of data, past remarks and footers.

use super::row::Row;
use super::schema::Schema;
use super::survey;
use crate::tables::choices::Kind;
use crate::tables::error::{Fault, Unreadable};
use crate::tables::layout::Layout;
use crate::tables::options::Options;
use crate::tables::report::{Log, listed, quoted};
use crate::tables::sheet::{Cell, Sheet};
use std::ops::Deref;

/// How the lines begin that loggers and people put below their data.
const FOOTER_WORDS: &str = "total totals sum summary statistics min minimum max maximum average \
                            avg mean count end note notes exported generated summe mittelwert";

/// The rows below a header.
pub struct Rows<'a>(Schema<'a>);

impl<'a> Deref for Rows<'a> {
    type Target = Schema<'a>;

    fn deref(&self) -> &Schema<'a> {
        &self.0
    }
}

impl<'a> Rows<'a> {
    /// Looks at every row first, since one date or number may settle how all others are meant.
    pub fn survey(
        sheet: &'a Sheet<'a>,
        layout: &'a Layout,
        options: &'a Options,
        log: &mut Log,
    ) -> Result<Self, Unreadable> {
        let mut schema = Schema::new(sheet, layout, options, log);
        schema.conventions = survey::conventions(&schema, log)?;
        Ok(Self(schema))
    }

    /// Gives each row to `read`, and logs the faults that it finds.
    pub fn each(
        &self,
        log: &mut Log,
        mut read: impl FnMut(&Row<'_>, &mut Log) -> Result<(), Fault>,
    ) -> Result<(), Unreadable> {
        let (mut footer, mut remarks) = (Vec::new(), Vec::new());
        self.scan(|row| {
            if self.is_remark(row, log.report.rows == 0) {
                remarks.push(format!("row {}", row.number));
                return Ok(());
            }
            if self.is_footer(row, !footer.is_empty()) {
                footer.push((row.number, row.first_text().to_owned()));
                return Ok::<(), Unreadable>(());
            }
            for (number, text) in footer.drain(..) {
                log.fault(Fault::Invalid(format!(
                    "row {number}: {} is not a reading",
                    quoted(&text)
                )))?;
            }
            match self.check_width(row).and_then(|()| read(row, log)) {
                Ok(()) => log.report.rows += 1,
                Err(fault) => log.fault(fault)?,
            }
            Ok(())
        })?;
        if !remarks.is_empty() {
            log.note(format!("passed over remarks: {}", listed(remarks)));
        }
        if let Some((number, _)) = footer.first() {
            let lines = listed(footer.iter().map(|(_, text)| text));
            log.note(format!("passed over the footer from row {number} on: {lines}"));
        }
        Ok(())
    }

    /// Gives each row to `see`, remarks and footers too.
    pub fn scan<E>(&self, mut see: impl FnMut(&Row<'_>) -> Result<(), E>) -> Result<(), E> {
        self.each_line(|number, cells| see(&Row { number, cells, schema: self }))
    }

    /// A comment or a rule among readings, or a further line of their header.
    fn is_remark(&self, row: &Row<'_>, is_at_top: bool) -> bool {
        if self.options.kind != Kind::Readings {
            return false;
        }
        let text = row.first_text();
        let has_digit = |cell: &Cell<'_>| cell.text.contains(char::is_numeric);
        text.starts_with("# ")
            || row.cells.len() == 1 && !text.contains(char::is_alphanumeric)
            || is_at_top && !row.cells.iter().any(has_digit)
    }

    /// Only readings can be told from a footer: by their time.
    fn is_footer(&self, row: &Row<'_>, follows_footer: bool) -> bool {
        let text = row.first_text();
        if self.options.kind != Kind::Readings || text.starts_with(|it: char| it.is_ascii_digit()) {
            return false;
        }
        let word = text.split(|it: char| !it.is_alphabetic()).next().unwrap_or_default();
        let is_summary = || FOOTER_WORDS.split(' ').any(|it| it.eq_ignore_ascii_case(word));
        let is_prose = row.cells.len() == 1;
        (follows_footer || is_prose || is_summary()) && !row.has_date()
    }

    /// An unquoted decimal comma would otherwise cut a number in two without a word.
    fn check_width(&self, row: &Row<'_>) -> Result<(), Fault> {
        let Some(delimiter) = self.sheet.delimiter() else { return Ok(()) };
        let mut extra = row.cells.iter().zip(1..).skip(self.layout.columns.len());
        let is_ignored = |number: usize| self.options.ignore.contains(&format!("#{number}"));
        match extra.find(|(cell, number)| !cell.text.is_empty() && !is_ignored(*number)) {
            None => Ok(()),
            Some((cell, number)) => Err(row.invalid(&format!(
                "column {number} has {} but no header; put a cell that holds {:?} in quotes, or \
                 give `ignore: '#{number}'`",
                quoted(&cell.text),
                char::from(delimiter)
            ))),
        }
    }
}
