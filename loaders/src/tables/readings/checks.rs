//! What can be said of a log only once all its rows are read.

use super::channels::{Channel, Channels};
use super::series::Form;
use crate::tables::error::{Fault, Unreadable, refuse};
use crate::tables::options::Options;
use crate::tables::report::{Log, counted, listed, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem;
use stepgraph_ontology::quantity;
use stepgraph_ontology::units::format_number;
use stepgraph_series::{Columns, Merged, Period, Reading, Value};

/// Refuses times that were misread. A table that is already stored only gets a warning.
pub fn clocks(channels: &Channels, options: &Options, log: &mut Log) -> Result<(), Unreadable> {
    let first = |find: fn(&Channel) -> Option<u64>| channels.all.iter().filter_map(find).min();
    if let Some(row) =
        first(|it| it.steps.wrap_of_half_a_day()).filter(|_| !channels.has_seen_whole_day)
    {
        let cause = format!(
            "row {row}: the time goes back by half a day, and no hour is after 12: this is a 12-hour \
             clock without AM and PM, so afternoons would be stored as mornings; export the log \
             again with AM and PM, or with a 24-hour clock"
        );
        if !options.is_first_edition() {
            refuse!("{cause}");
        }
        log.warn(cause);
    }
    let remedy = "give the zone by its name, such as `timezone: America/Denver`";
    if let Some(row) = first(|it| it.steps.fell_back) {
        let cause = format!(
            "row {row}: an hour comes twice, as when summer time ends, so the clock does not keep \
             one offset from UTC; {remedy}, with `repeated-hour: in-order`"
        );
        if !options.is_first_edition() && options.timezone.is_none() {
            refuse!("{cause}");
        }
        log.warn(cause);
    } else if let Some(row) = first(|it| it.steps.sprang_forward) {
        log.warn(format!("row {row}: an hour is skipped, as when summer time begins; if the clock follows that, {remedy}"));
    }
    Ok(())
}

/// Writes the readings that were held back and have proved to be sound, and rejects the others.
pub fn release(
    channels: &mut Channels,
    options: &Options,
    log: &mut Log,
) -> Result<(), Unreadable> {
    let measured: Vec<f64> = options.measured.iter().filter_map(|it| it.parse().ok()).collect();
    let key = |it: &Channel| (it.context, it.series.property.to_lowercase());
    let numeric: FxHashSet<_> =
        channels.all.iter().filter(|it| it.series.unit.is_some()).map(key).collect();
    let mut marks: Vec<(u64, f64, String)> = Vec::new();
    for (channel, number) in channels.all.iter_mut().zip(0..) {
        let has_numbers =
            channel.series.form == Form::WordsIfAllAre && numeric.contains(&key(channel));
        for reading in mem::take(&mut channel.marks.held) {
            match reading.value {
                Value::Text(text) if has_numbers => log.fault(Fault::Invalid(format!(
                    "row {}: {text} is not a number (if it means \"no value\", give `missing: {text}`)",
                    reading.origin,
                    text = quoted(&text)
                )))?,
                Value::Number(value) if !channel.marks.is_among_others(value) && !measured.contains(&value) => {
                    if marks.iter().all(|(_, mark, _)| *mark != value) {
                        marks.push((reading.origin, value, quoted(&channel.series.property)));
                    }
                }
                _ => channels.writer.push(number, reading),
            }
        }
    }
    marks.sort_by_key(|(row, ..)| *row);
    let causes = marks.iter().map(|(row, mark, property)| {
        format!("row {row}: {} in {property} looks like a mark for no value", format_number(*mark))
    });
    let causes = causes.collect::<Vec<_>>().join("; ");
    if !marks.is_empty() && !options.is_first_edition() {
        let remedy: Vec<_> =
            marks.iter().map(|it| format!("`missing: {}`", format_number(it.1))).collect();
        refuse!("{causes}; give {}, or `measured` for one that is a true value", remedy.join(" "));
    } else if !marks.is_empty() {
        log.warn(format!("{causes} (left out)"));
    }
    Ok(())
}

/// Reports values that a user would want to look at.
pub fn values(channels: &Channels, log: &mut Log) {
    if !channels.blanks.is_empty() {
        let cells = counted(channels.blanks.values().sum(), "cell has", "cells have");
        log.note(format!("{cells} no value: {}", listed(channels.blanks.keys())));
    }
    let mut dimensions = FxHashMap::default();
    for Channel { series, context, marks, texts, .. } in &channels.all {
        let (Some((_, unit)), property) = (&series.unit, quoted(&series.property)) else {
            continue;
        };
        if let Some((count, Reading { value: Value::Text(text), origin, .. })) = texts {
            let values = counted(*count, "value", "values");
            log.warn(format!(
                "{property} has {values} beyond the probe's range, such as {} in row {origin}; they are kept as text",
                quoted(text)
            ));
        }
        let coldest = unit.scale().filter(|it| it.offset != 0.0).map(|it| it.to_si(marks.least));
        if coldest.is_some_and(|kelvin| kelvin < 0.0) && !quantity::is_difference(&series.property)
        {
            let least = format_number(marks.least);
            log.warn(format!(
                "{property} goes down to {least} {}, which is below absolute zero",
                unit.symbol()
            ));
        }
        if unit.symbol().starts_with('%')
            && marks.least > 0.0
            && (marks.least..=1.0).contains(&marks.greatest)
            && quantity::usual_name(&series.property) == Some("humidity")
        {
            log.warn(format!(
                "{property} never passes 1 %; if these are fractions, their unit is 1"
            ));
        }
        let earlier = dimensions.entry((context, series.property.to_lowercase())).or_insert(unit);
        if earlier.dimension() != unit.dimension() {
            log.warn(format!(
                "{property} has values in {} and in {}; if a column says what each row is of, give `column: HEADER=property`",
                earlier.symbol(),
                unit.symbol()
            ));
        }
    }
}

/// Warns of different values at one instant. `unread` are columns that might tell them apart.
pub fn conflicts(channels: &[Channel], columns: &Columns, unread: &[String], log: &mut Log) {
    for (channel, number) in channels.iter().zip(0..).filter(|(it, _)| !it.steps.are_one_way()) {
        let (mut last, mut first, mut count) = (None::<Reading>, None, 0);
        for (_, reading) in
            Merged::new([(columns, number)]).scan(Period::ALL, |_, _| true).flatten()
        {
            if let Some(last) =
                last.filter(|last| last.time == reading.time && last.value != reading.value)
            {
                first = first.or(reading.time.map(|time| {
                    (time, last.origin.min(reading.origin), last.origin.max(reading.origin))
                }));
                count += 1;
            }
            last = Some(reading);
        }
        let Some((time, one, other)) = first else { continue };
        let (property, more) =
            (quoted(&channel.series.property), counted(count - 1, "more case", "more cases"));
        let more = if count > 1 { format!(" (and {more})") } else { String::new() };
        let remedy = match unread {
            [] => String::new(),
            [only] => format!("; if '{only}' tells probes apart, give `column: '{only}=sensor'`"),
            _ => format!(
                "; if one of {} tells probes apart, give `column: HEADER=sensor`",
                listed(unread)
            ),
        };
        log.warn(format!(
            "row {one} and row {other} give {property} different values at {time}{more}; all are kept{remedy}"
        ));
    }
}
