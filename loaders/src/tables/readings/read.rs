//! Reads a log from its first header to its end.

use super::channels::Channels;
use super::parts::{self, Sharing};
use super::section::{Section, Stop};
use super::series::{Context, Series};
use super::typing::Plan;
use super::{checks, measures};
use crate::tables::choices::{DateOrder, RepeatedHour};
use crate::tables::error::{Unreadable, refuse};
use crate::tables::layout::Layout;
use crate::tables::options::Options;
use crate::tables::progress::Progress;
use crate::tables::report::Log;
use crate::tables::rows::{Depth, Schema, Timing, survey};
use crate::tables::sheet::Sheet;
use std::mem;
use std::sync::Arc;
use stepgraph_series::Columns;

/// Each different header costs a survey of the rows below it.
const MOST_HEADERS: usize = 500;

/// A log's readings, and what the table says of each channel.
pub struct Recorded {
    pub columns: Columns,
    /// Each with the first row that has it.
    pub contexts: Vec<(Context, u64)>,
    /// Those that have readings.
    pub channels: Vec<Described>,
    /// Of the first header.
    pub layout: Layout,
}

pub struct Described {
    pub number: u32,
    pub series: Arc<Series>,
    /// Its place among the contexts.
    pub context: usize,
    pub first_row: u64,
}

struct Reader<'a> {
    sheet: &'a Sheet<'a>,
    options: &'a Options,
    progress: &'a Progress<'a>,
    sharing: Sharing,
    depth: Depth,
    channels: Channels,
    log: Log,
    /// The order of dates under the last header.
    order: Option<DateOrder>,
    /// The columns that are not read.
    unread: Vec<String>,
    /// No survey has left out rows.
    is_certain: bool,
}

/// The first rows nearly always show how all are written. If a later one does not agree with them,
/// the table is read again after a look at all rows.
pub fn read(
    (sheet, layout): (&Sheet<'_>, Layout),
    options: &Options,
    (progress, sharing): (&Progress<'_>, Sharing),
    log: &mut Log,
) -> Result<Recorded, Unreadable> {
    let mut depth = Depth::Quick;
    let Reader { mut channels, unread, .. } = loop {
        let channels = Channels::new(options.repeated_hour == Some(RepeatedHour::InOrder));
        let (order, unread) = Default::default();
        let mut reader = Reader {
            sheet,
            options,
            progress,
            sharing,
            depth,
            channels,
            log: log.clone(),
            order,
            unread,
            is_certain: true,
        };
        let outcome = reader.sections(&layout);
        if matches!(outcome, Err(Stop::Surprise | Stop::Refused(_))) && !reader.is_certain {
            depth = Depth::Whole;
            continue;
        }
        mem::swap(log, &mut reader.log);
        match outcome {
            Err(Stop::Refused(cause)) => return Err(cause),
            Err(Stop::Cancelled) => refuse!("the import was cancelled"),
            _ => break reader,
        }
    };
    sheet.check()?;
    checks::clocks(&channels, options, log)?;
    checks::release(&mut channels, options, log)?;
    checks::values(&channels, log);
    let columns = channels.writer.finish();
    checks::conflicts(&channels.all, &columns, &unread, log);
    let all =
        channels.all.into_iter().zip(0..).filter(|(_, number)| !columns.blocks(*number).is_empty());
    let described = all.map(|(it, number)| Described {
        number,
        series: it.series,
        context: it.context,
        first_row: it.first_row,
    });
    Ok(Recorded { channels: described.collect(), contexts: channels.contexts, columns, layout })
}

impl Reader<'_> {
    fn sections(&mut self, first: &Layout) -> Result<(), Stop> {
        let mut outcome = self.section(first);
        for count in 2.. {
            let Err(Stop::NextHeader(next)) = outcome else { break };
            let row = next.header_row;
            let too_many = || {
                format!("there are more than {MOST_HEADERS} different headers, which is the limit")
            };
            let is_too_many = count > MOST_HEADERS && !self.options.is_first_edition();
            if let Some(problem) = next.problem.clone().or(is_too_many.then(too_many)) {
                return Err(Unreadable(format!("row {row} is a further header: {problem}")).into());
            }
            self.log
                .note(format!("the rows after the further header in row {row} are read by that"));
            outcome = self.section(&next);
        }
        outcome
    }

    fn section(&mut self, layout: &Layout) -> Result<(), Stop> {
        let (sheet, log) = (self.sheet, &mut self.log);
        let mut schema = Schema::new(layout, self.options, sheet.delimiter());
        survey(sheet, &mut schema, (self.depth, self.order), log)?;
        self.is_certain &= schema.is_surveyed;
        let (measures, timing) = (measures::find(&schema, log)?, Timing::new(&schema, log)?);
        let mut columns = schema.columns();
        for (place, meaning) in measures.iter().filter_map(|it| it.place.zip(it.meaning())) {
            columns[place].meaning = Some(meaning);
        }
        log.add_columns(columns);
        let clock = timing.clock(&schema);
        self.order =
            clock.and_then(|it| it.orders.first().copied().filter(|_| it.orders.len() == 1));
        self.channels.offset = clock.and_then(|it| it.zone.as_ref()?.to_fixed_offset().ok());
        let plan = Plan::new(&schema, measures, timing);
        let mut section = Section::new(sheet, &plan, &mut self.channels, log);
        let outcome = parts::each(sheet, &plan, self.sharing, |batch, shift| {
            if !self.progress.reach(batch.end.at, sheet.length()) {
                return Err(Stop::Cancelled);
            }
            section.take(batch, shift)
        });
        let outcome = outcome.and_then(|()| section.judge_untimed());
        self.unread = section.finish();
        outcome
    }
}
