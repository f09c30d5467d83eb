//! Goes through the rows of a table whose every row is data.

use super::row::Row;
use super::schema::Schema;
use super::survey::{Depth, survey};
use crate::tables::error::{Fault, Unreadable};
use crate::tables::layout::Layout;
use crate::tables::options::Options;
use crate::tables::report::Log;
use crate::tables::sheet::Sheet;
use std::ops::Deref;

/// The rows below a header.
pub struct Rows<'a> {
    sheet: &'a Sheet<'a>,
    schema: Schema<'a>,
}

impl<'a> Deref for Rows<'a> {
    type Target = Schema<'a>;

    fn deref(&self) -> &Schema<'a> {
        &self.schema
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
        let mut schema = Schema::new(layout, options, sheet.delimiter());
        log.report.columns = schema.columns();
        survey(sheet, &mut schema, (Depth::Whole, None), log)?;
        sheet.check()?;
        Ok(Self { sheet, schema })
    }

    /// Gives each row to `read`, and logs the faults that it finds.
    pub fn each(
        &self,
        log: &mut Log,
        mut read: impl FnMut(&Row<'_>, &mut Log) -> Result<(), Fault>,
    ) -> Result<(), Unreadable> {
        self.scan(|row| {
            match row.check_width().and_then(|()| read(row, log)) {
                Ok(()) => log.report.rows += 1,
                Err(fault) => log.fault(fault)?,
            }
            Ok(())
        })
    }

    /// Gives each row to `see`, but for the copies of the header in files that were joined.
    pub fn scan<E>(&self, mut see: impl FnMut(&Row<'_>) -> Result<(), E>) -> Result<(), E> {
        let (mut cursor, mut cells) = (self.sheet.rows(self.layout.data), Vec::new());
        while let Some(number) = cursor.next(&mut cells) {
            if !self.layout.is_repeated_by(&cells) {
                see(&Row { number, cells: &cells, schema: self })?;
            }
        }
        Ok(())
    }
}
