//! Readings: wide, with a column for each property, or long, with a row for each value.

use super::common::{amount, holds_words, note_unread};
use super::logs::{CONTEXT, Logs};
use super::measures::{self, Measure, Values};
use crate::arm::ObjectId;
use crate::tables::cells::{Moment, Sequence};
use crate::tables::error::{Fault, Unreadable, refuse};
use crate::tables::fields::Content;
use crate::tables::layout::Purpose;
use crate::tables::report::{Log, quoted};
use crate::tables::rows::{Row, Rows};
use crate::tables::things::{Amount, Things};
use jiff::Timestamp;
use rustc_hash::FxHashMap;
use stepgraph_series::{Reading, Value, Writer};

struct Reader<'r, 'a> {
    rows: &'r Rows<'r>,
    things: &'r mut Things<'a>,
    logs: Logs<'a>,
    writer: Writer,
    /// By context, property and unit.
    channels: FxHashMap<(usize, String, Option<ObjectId>), u32>,
    /// The [`CONTEXT`] fields that can differ from row to row.
    context_columns: Vec<&'static str>,
    /// The series of each combination of their cells.
    contexts: FxHashMap<String, usize>,
    key: String,
    /// By view in a wide table, and by property in a long one.
    sequences: FxHashMap<ObjectId, Sequence>,
}

enum Observed<'t> {
    Amount(Amount),
    Words(&'t str),
}

pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    check_for_unread_clock(rows)?;
    let measures = match (rows.has("property"), rows.has("value")) {
        (true, true) => {
            note_unread(rows, log);
            None
        }
        (true, false) => {
            refuse!(
                "there is a column of properties, but none of values: give `column: \
                        HEADER=value`, or `ignore` it"
            );
        }
        (false, true) if rows.has("unit") => {
            refuse!(
                "nothing says what the values are of: give `set: property=NAME`, or \
                        `column: HEADER=property`"
            );
        }
        (false, _) => Some(measures::find(rows, things, log)?),
    };
    let (logs, writer, channels, contexts, key, sequences) = Default::default();
    let context_columns = CONTEXT.into_iter().filter(|it| rows.place_of(it).is_some()).collect();
    let mut reader =
        Reader { rows, things, logs, writer, channels, context_columns, contexts, key, sequences };
    rows.each(log, |row, log| match &measures {
        Some(measures) => reader.wide(row, measures, log),
        None => reader.long(row, log),
    })?;
    reader.things.model.set_columns(reader.writer.finish());
    Ok(())
}

/// Without their times of day, all readings of a day would be put at its midnight.
fn check_for_unread_clock(rows: &Rows<'_>) -> Result<(), Unreadable> {
    let has_clock = |place: usize| {
        let sample = rows
            .sample(place)
            .filter(|it| it.contains(':') || rows.layout.columns[place].purpose != Purpose::Open);
        sample.and_then(Moment::read).is_some_and(|it| it.has_clock())
    };
    let columns = || rows.layout.columns.iter().enumerate();
    let times =
        || columns().filter(|(_, it)| matches!(it.purpose, Purpose::Field(_, Content::Time)));
    let unread = columns().find(|(place, it)| it.purpose == Purpose::Open && has_clock(*place));
    match (times().next(), unread) {
        (Some((_, date)), Some((_, time))) if !times().any(|(place, _)| has_clock(place)) => {
            let (date, time) = (&date.label, &time.label);
            refuse!(
                "'{date}' has no times of day, but '{time}' seems to: give `column: '{date}=date'` \
                 `column: '{time}=time'`, or `ignore: '{time}'`"
            )
        }
        _ => Ok(()),
    }
}

impl<'a> Reader<'_, 'a> {
    fn wide(&mut self, row: &Row<'_>, measures: &[Measure], log: &mut Log) -> Result<(), Fault> {
        if measures.iter().all(|measure| row.value_at(measure.place).is_none()) {
            return Ok(());
        }
        let series = self.series_of(row, log)?;
        let time =
            row.time_of_reading(self.sequences.entry(self.logs.view(series)).or_default())?;
        for Measure { place, property, values } in measures {
            let Some(text) = row.value_at(*place) else { continue };
            let unit = match values {
                Values::In(unit) => Some(*unit),
                _ => row.text("unit").map(|unit| self.things.unit(unit, property, log)),
            };
            let observed = match values {
                Values::Words => Ok(Observed::Words(text)),
                _ => self
                    .things
                    .amount(row, (Some(*place), text), unit, property, log)
                    .map(Observed::Amount),
            };
            match observed {
                Ok(observed) => self.add(row, series, property, time, observed, log),
                // One bad cell does not spoil the others of its row.
                Err(fault) => log.fault(fault).map_err(|it| Fault::Undecided(it.0))?,
            }
        }
        Ok(())
    }

    fn long(&mut self, row: &Row<'_>, log: &mut Log) -> Result<(), Fault> {
        let Some(text) = row.text("value") else { return Ok(()) };
        let name = row.required("property")?;
        let observed = match holds_words(self.rows, row) {
            true => None,
            false => amount(self.rows, row, ("value", name), self.things, log)?,
        };
        let series = self.series_of(row, log)?;
        let property = self.logs.log(series, name, row.number, self.things).property;
        let time = row.time_of_reading(self.sequences.entry(property).or_default())?;
        self.add(
            row,
            series,
            name,
            time,
            observed.map_or(Observed::Words(text), Observed::Amount),
            log,
        );
        Ok(())
    }

    fn add(
        &mut self,
        row: &Row<'_>,
        series: usize,
        name: &str,
        time: Timestamp,
        observed: Observed<'_>,
        log: &mut Log,
    ) {
        log.preview(row.number, || match observed {
            Observed::Amount(amount) => {
                format!("{name} was {} at {time}", self.things.spelled(amount))
            }
            Observed::Words(words) => format!("{name} was {} at {time}", quoted(words)),
        });
        let (value, unit) = match observed {
            Observed::Amount(it) => {
                (Value::Number(it.value), Some(self.things.unit_object(it.unit)))
            }
            Observed::Words(words) => (Value::Text(words.into()), None),
        };
        let next = self.channels.len() as u32;
        let channel = *self.channels.entry((series, name.to_owned(), unit)).or_insert_with(|| {
            let log = self.logs.log(series, name, row.number, self.things);
            self.things.model.add_channel(next, log, unit);
            next
        });
        self.writer.push(channel, Reading { time: Some(time), value, origin: row.number });
    }

    fn series_of(&mut self, row: &Row<'_>, log: &mut Log) -> Result<usize, Fault> {
        self.key.clear();
        for field in &self.context_columns {
            self.key.extend([row.text(field).unwrap_or_default(), "\0"]);
        }
        if let Some(series) = self.contexts.get(&self.key) {
            return Ok(*series);
        }
        let series = self.logs.open(row, self.things, log)?;
        self.contexts.insert(self.key.clone(), series);
        Ok(series)
    }
}
