//! Readings: states what each channel of a log's columns means.

use super::logs::Logs;
use crate::tables::error::Unreadable;
use crate::tables::fields::{CONTEXT, Content};
use crate::tables::layout::{Column, Heading, Layout, Purpose};
use crate::tables::options::Options;
use crate::tables::readings::Recorded;
use crate::tables::report::Log;
use crate::tables::rows::{Row, Schema};
use crate::tables::sheet::Cell;
use crate::tables::things::Things;

pub fn state(
    recorded: &Recorded,
    options: &Options,
    things: &mut Things<'_>,
    log: &mut Log,
) -> Result<(), Unreadable> {
    let layout = context_layout(&recorded.layout);
    let schema = Schema::new(&layout, options, None);
    let (mut logs, mut opened) = (Logs::default(), vec![None; recorded.contexts.len()]);
    for channel in &recorded.channels {
        if opened[channel.context].is_none() {
            let (texts, number) = &recorded.contexts[channel.context];
            let cell = |text: &Option<String>| Cell {
                text: text.clone().unwrap_or_default().into(),
                is_number: false,
            };
            let row = Row { number: *number, cells: &texts.each_ref().map(cell), schema: &schema };
            let context = logs.open(&row, things, log);
            opened[channel.context] = Some(context.as_ref().ok().copied());
            context.map(drop).or_else(|fault| log.fault(fault))?;
        }
        let Some(Some(context)) = opened[channel.context] else { continue };
        let property = &channel.series.property;
        let unit = channel.series.unit.as_ref().map(|(text, _)| things.unit(text, property, log));
        let unit = unit.map(|unit| things.unit_object(unit));
        let described = logs.log(context, property, channel.first_row, things);
        things.model.add_channel(channel.number, described, unit);
    }
    if !opened.iter().any(|it| it.flatten().is_some()) && !options.is_first_edition() {
        log.report.preview.clear();
    }
    things.model.set_columns(recorded.columns.clone());
    Ok(())
}

/// A layout of just the [`CONTEXT`] fields, whose faults name the file's columns.
fn context_layout(file: &Layout) -> Layout {
    let column = |field| match file.place_of(field) {
        Some(place) => file.columns[place].clone(),
        None => Column {
            purpose: Purpose::Field(field, Content::Text),
            ..Column::new(0, Heading::default(), String::new())
        },
    };
    Layout { columns: CONTEXT.map(column).into(), ..Layout::default() }
}
