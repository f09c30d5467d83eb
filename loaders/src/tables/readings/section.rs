//! Puts together the batches of the rows under one header, and judges the rows that are no readings:
//! remarks, footers, bad rows, and the next header.

use super::batch::{Batch, Extent};
use super::channels::Channels;
use super::measures::{is_counter, is_unitless};
use super::typing::{Plan, Typist};
use crate::tables::error::{Fault, Unreadable};
use crate::tables::layout::{self, Layout, SEARCHED_ROWS};
use crate::tables::report::{Log, listed, quoted};
use crate::tables::rows::Row;
use crate::tables::sheet::{Line, Sheet};
use rustc_hash::FxHashSet;
use std::mem;

/// How the lines begin that loggers and people put below their data.
const FOOTER_WORDS: &str = "total totals sum summary statistics min minimum max maximum average \
                            avg mean count end note notes exported generated summe mittelwert";

/// Why the rows under a header are not read to the file's end.
pub enum Stop {
    Refused(Unreadable),
    Cancelled,
    /// The quick survey has missed something.
    Surprise,
    NextHeader(Box<Layout>),
    /// The maker's layout says that no more data follows.
    Footer,
}

impl From<Unreadable> for Stop {
    fn from(cause: Unreadable) -> Self {
        Self::Refused(cause)
    }
}

pub struct Section<'a> {
    sheet: &'a Sheet<'a>,
    plan: &'a Plan<'a>,
    typist: Typist<'a>,
    channels: &'a mut Channels,
    log: &'a mut Log,
    /// The latest rows, if they have no time.
    untimed: Vec<Line<'a>>,
    /// Rows that are a footer unless data follows, with their first texts.
    footer: Vec<(u64, String)>,
    remarks: Vec<String>,
    filled: FxHashSet<usize>,
    has_data: bool,
}

impl<'a> Section<'a> {
    pub fn new(
        sheet: &'a Sheet<'a>,
        plan: &'a Plan<'a>,
        channels: &'a mut Channels,
        log: &'a mut Log,
    ) -> Self {
        let (untimed, footer, remarks, filled, has_data) = Default::default();
        Self {
            sheet,
            plan,
            typist: Typist::new(plan),
            channels,
            log,
            untimed,
            footer,
            remarks,
            filled,
            has_data,
        }
    }

    /// Takes the next batch. `shift` is added to its row numbers.
    pub fn take(&mut self, mut batch: Batch<'a>, shift: u64) -> Result<(), Stop> {
        if batch.has_surprise {
            return Err(Stop::Surprise);
        }
        let (odd, all) = (mem::take(&mut batch.odd), batch.extent());
        let (mut entries, mut done) =
            (mem::take(&mut batch.entries).into_iter(), Extent::default());
        let odd = odd.into_iter().map(|(before, line)| (before, Some(line)));
        for (before, line) in odd.chain([(all, None)]) {
            if before.rows > done.rows {
                self.before_data()?;
                let run = entries.by_ref().take(before.entries - done.entries);
                self.channels.add(run, &batch.series, shift, self.log);
                self.count(&batch, done, before);
                done = before;
            }
            if let Some(mut line) = line {
                (line.number, line.end.row) = (line.number + shift, line.end.row + shift);
                self.take_odd(line)?;
            }
        }
        Ok(())
    }

    /// Counts the rows between two extents of a batch.
    fn count(&mut self, batch: &Batch<'_>, from: Extent, to: Extent) {
        self.log.report.rows += to.rows - from.rows;
        self.channels.count_blanks(&batch.blanks[from.blanks..to.blanks]);
        self.channels.has_seen_whole_day |= to.whole_days > from.whole_days;
        self.filled.extend(&batch.filled[from.filled..to.filled]);
    }

    fn take_odd(&mut self, line: Line<'a>) -> Result<(), Stop> {
        let row = self.row(&line);
        let (text, footer) = (row.first_text(), &self.plan.schema.layout.maker.footer);
        if footer.as_ref().is_some_and(|footer| text.starts_with(footer)) {
            let first = (line.number, text.to_owned());
            self.judge_untimed()?;
            self.footer.push(first);
            return Err(Stop::Footer);
        }
        if self.plan.timing.is_in(&row) && !text.starts_with("# ") {
            self.before_data()?;
            return self.read(&line);
        }
        self.untimed.push(line);
        if self.untimed.len() < SEARCHED_ROWS { Ok(()) } else { self.judge_untimed() }
    }

    fn row<'l>(&self, line: &'l Line<'_>) -> Row<'l>
    where
        'a: 'l,
    {
        Row { number: line.number, cells: &line.cells, schema: self.plan.schema }
    }

    fn read(&mut self, line: &Line<'a>) -> Result<(), Stop> {
        let mut batch = Batch::default();
        match self.typist.read(line.number, &line.cells, &mut batch) {
            Ok(()) => batch.rows = 1,
            Err(fault) => batch.faults.push(fault),
        }
        self.typist.finish(&mut batch);
        batch.faults.drain(..).try_for_each(|fault| self.log.fault(fault))?;
        self.count(&batch, Extent::default(), batch.extent());
        self.channels.add(batch.entries.drain(..), &batch.series, 0, self.log);
        if batch.has_surprise { Err(Stop::Surprise) } else { Ok(()) }
    }

    /// A row of data follows, so what looked like a footer is none.
    fn before_data(&mut self) -> Result<(), Stop> {
        self.judge_untimed()?;
        self.has_data = true;
        self.reject_footer()
    }

    fn reject_footer(&mut self) -> Result<(), Stop> {
        for (number, text) in self.footer.drain(..) {
            self.log.fault(Fault::Invalid(format!(
                "row {number}: {} is not a reading",
                quoted(&text)
            )))?;
        }
        Ok(())
    }

    pub fn judge_untimed(&mut self) -> Result<(), Stop> {
        let (lines, schema) = (mem::take(&mut self.untimed), self.plan.schema);
        if lines.is_empty() {
            return Ok(());
        }
        // A table that was stored is never refused, so a header that cannot be read is a bad row.
        let next =
            layout::find_next(self.sheet, (&lines, self.has_data), schema.layout, schema.options)
                .filter(|it| it.problem.is_none() || !schema.options.is_first_edition());
        let is_same = |it: &Layout| {
            (&it.columns, &it.facts) == (&schema.layout.columns, &schema.layout.facts)
        };
        for line in &lines {
            let row = self.row(line);
            let text = row.first_text();
            let starts_with_digit = text.starts_with(|it: char| it.is_ascii_digit());
            let is_above_next = next.as_ref().is_some_and(|next| line.number <= next.data.row);
            if next.as_ref().is_some_and(|next| line.number >= next.header_row && !is_same(next)) {
                break;
            } else if schema.layout.is_repeated_by(&line.cells) {
                continue;
            } else if self.is_remark(&row)
                || is_above_next && !(starts_with_digit && row.cells.len() > 1)
            {
                self.remarks.push(format!("row {}", line.number));
            } else if !starts_with_digit && (!self.footer.is_empty() || begins_footer(&row)) {
                self.footer.push((line.number, text.to_owned()));
            } else {
                self.reject_footer()?;
                self.read(line)?;
            }
        }
        next.filter(|next| !is_same(next))
            .map_or(Ok(()), |next| Err(Stop::NextHeader(Box::new(next))))
    }

    /// A comment or a rule among readings, or a further line of their header.
    fn is_remark(&self, row: &Row<'_>) -> bool {
        let (text, schema) = (row.first_text(), self.plan.schema);
        let is_preamble = schema.layout.header_row == 0
            && schema.options.reads_loggers()
            && !text.starts_with(|it: char| it.is_ascii_digit());
        text.starts_with("# ")
            || row.cells.len() == 1 && !text.contains(char::is_alphanumeric)
            || !self.has_data
                && (is_preamble || !row.cells.iter().any(|it| it.text.contains(char::is_numeric)))
    }

    /// Reports what was not read, and returns the headers of such columns.
    pub fn finish(self) -> Vec<String> {
        let (schema, measures) = (self.plan.schema, &self.plan.measures);
        let is_long = measures.iter().any(|it| it.property.is_none());
        let measured: FxHashSet<_> = measures.iter().filter_map(|it| it.place).collect();
        let unread = schema.layout.columns.iter().enumerate().filter(|(place, column)| {
            let has_cells = schema.sample(*place).is_some() || self.filled.contains(place);
            // In a wide table, a column of numbers has had its own warning.
            let is_told = !is_long && (is_counter(schema, *place) || is_unitless(schema, *place));
            column.is_open() && has_cells && !is_told && !measured.contains(place)
        });
        let unread: Vec<_> = unread.map(|(_, column)| column.label.clone()).collect();
        if !unread.is_empty() {
            let remedy = match is_long {
                true => "`column: HEADER=FIELD` gives a column a meaning",
                false => "`column: HEADER=PROPERTY:text` keeps words",
            };
            self.log.note(format!("not read: {}; {remedy}", listed(&unread)));
        }
        if !self.remarks.is_empty() {
            self.log.note(format!("passed over remarks: {}", listed(&self.remarks)));
        }
        if let Some((number, _)) = self.footer.first() {
            let lines = listed(self.footer.iter().map(|(_, text)| text));
            self.log.note(format!("passed over the footer from row {number} on: {lines}"));
        }
        unread
    }
}

fn begins_footer(row: &Row<'_>) -> bool {
    let word = row.first_text().split(|it: char| !it.is_alphabetic()).next().unwrap_or_default();
    row.cells.len() == 1 || FOOTER_WORDS.split(' ').any(|it| it.eq_ignore_ascii_case(word))
}
