//! A look at the rows before they are read, for the decimal mark and the order of day and month.

use super::schema::{Conventions, Digits, Schema};
use crate::tables::cells::{
    Clock, DecimalMarks, LastDate, Moment, Number, Orders, abbreviated_zone, means_no_value,
    parse_zone, plain, zone_in_header,
};
use crate::tables::choices::{DateOrder, Kind};
use crate::tables::error::Unreadable;
use crate::tables::fields::Content;
use crate::tables::layout::{Column, Purpose};
use crate::tables::report::{Log, quoted};
use crate::tables::sheet::{Cell, Sheet};
use jiff::tz::TimeZone;

/// A quick survey takes so many cells, and then goes on only until the dates have shown their order.
const SAMPLED_CELLS: usize = 2000;
const SAMPLED_ROWS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// The first rows. Whoever reads the others must watch for what would have changed the result.
    Quick,
    Whole,
}

/// What one column has shown.
#[derive(Clone, Default)]
struct Seen {
    marks: DecimalMarks,
    first: Option<String>,
    first_number: Option<String>,
    /// Of its times in digits: whether some are, and some are not, written in each of the [`Digits`].
    hours: [bool; 2],
    clocks: [bool; 2],
}

#[derive(Default)]
struct Evidence {
    columns: Vec<Seen>,
    marks: DecimalMarks,
    orders: Orders,
    last_date: LastDate,
}

/// Fills in a schema's conventions. `earlier` is the order of dates under an earlier header.
pub fn survey(
    sheet: &Sheet<'_>,
    schema: &mut Schema<'_>,
    (depth, earlier): (Depth, Option<DateOrder>),
    log: &mut Log,
) -> Result<(), Unreadable> {
    let (options, layout) = (schema.options, schema.layout);
    let mut evidence =
        Evidence { columns: vec![Seen::default(); layout.columns.len()], ..Evidence::default() };
    let (mut cursor, mut cells) = (sheet.rows(layout.data), Vec::new());
    let mut left = SAMPLED_ROWS.max(SAMPLED_CELLS / layout.columns.len().max(1));
    let is_settled = |it: &Evidence| options.date_order.is_some() || it.orders.are_settled();
    schema.is_surveyed = loop {
        if depth == Depth::Quick && left == 0 && is_settled(&evidence) {
            break false;
        }
        if cursor.next(&mut cells).is_none() {
            break true;
        }
        left = left.saturating_sub(1);
        if !layout.is_repeated_by(&cells) {
            evidence.see(schema, &cells);
        }
    };
    let orders = match options.date_order {
        Some(order) => vec![order],
        None => evidence.orders.possible(layout.facts.date_order.or(earlier)),
    };
    if let Some(order) = evidence.orders.by_step().filter(|_| options.date_order.is_none()) {
        log.note(format!(
            "dates are read as {order}, the only order that keeps the step across midnight"
        ));
    }
    let zones = zones(schema, log)?;
    let is_new = !options.is_first_edition();
    let conventions = evidence.columns.into_iter().zip(zones).map(|(seen, zone)| Conventions {
        decimal: seen.marks.only().or(evidence.marks.only()).or(layout.maker.decimal),
        marks: seen.marks,
        clock: Clock {
            zone,
            orders: orders.clone(),
            is_order_given: options.date_order.is_some(),
            repeated_hour: options.repeated_hour,
        },
        digits: match (seen.hours, seen.clocks) {
            ([true, false], _) => Some(Digits::DateAndHour),
            (_, [true, false]) if is_new => Some(Digits::TimeOfDay),
            _ => None,
        },
        has_number: seen.first_number.is_some(),
        sample: seen.first_number.or(seen.first),
    });
    (schema.conventions, schema.marks) = (conventions.collect(), evidence.marks);
    Ok(())
}

/// The zone of each column: the option's, its header's, or in a log any that the file gives.
fn zones(schema: &Schema<'_>, log: &mut Log) -> Result<Vec<Option<TimeZone>>, Unreadable> {
    let (options, columns) = (schema.options, &schema.layout.columns);
    let told = options.timezone.as_deref().map(parse_zone).transpose()?;
    let times = || columns.iter().filter(|it| it.is_time());
    let own = |column: &Column| zone_in_header(&column.heading.text);
    if let Some(column) = times().find(|it| told.is_some() && own(it).is_some() && own(it) != told)
    {
        log.warn(format!("`timezone` overrules the zone in the header '{}'", column.label));
    }
    // A date and its time of day are one instant, whichever header has the zone.
    let mut shared = times().find_map(own).filter(|_| options.kind == Kind::Readings);
    let abbreviated = times().find_map(|it| abbreviated_zone(&it.heading.text));
    let fact = schema.layout.facts.zone.as_deref().map(|it| parse_zone(it).map(|zone| (it, zone)));
    if let Some((name, zone)) =
        abbreviated.or(fact.transpose()?).filter(|_| shared.is_none() && options.reads_loggers())
    {
        let (name, offset) = (quoted(name), zone.to_fixed_offset().ok());
        match (&told, offset) {
            (None, Some(offset)) => {
                log.note(format!("times are in {name}, read as {offset} all year"))
            }
            (None, None) => log.note(format!("times are in {name}")),
            (Some(told), _) if told.to_fixed_offset().is_ok_and(|it| Some(it) != offset) => {
                log.warn(format!("`timezone` overrules the zone {name} that the file gives"));
            }
            _ => {}
        }
        shared = Some(zone);
    }
    let zone =
        |it: &Column| told.clone().or_else(|| own(it).filter(|_| it.is_time())).or(shared.clone());
    Ok(columns.iter().map(zone).collect())
}

impl Evidence {
    fn see(&mut self, schema: &Schema<'_>, cells: &[Cell<'_>]) {
        let is_log = schema.options.kind == Kind::Readings;
        let mut when = Moment::default();
        for ((column, seen), cell) in schema.layout.columns.iter().zip(&mut self.columns).zip(cells)
        {
            let text = &*cell.text;
            let is_measured = match column.purpose {
                _ if schema.is_missing(text) => continue,
                Purpose::Field(_, Content::Time) => {
                    seen.see_time(text);
                    let Some(moment) = Moment::read_after(text, &mut self.last_date) else {
                        continue;
                    };
                    self.orders.see(&moment);
                    when = if moment.has_date() { moment.or_at(when) } else { when.at(moment) };
                    continue;
                }
                Purpose::Field(_, Content::Text) | Purpose::Ignored => continue,
                Purpose::Field(..) | Purpose::Property(_) => true,
                Purpose::Open => column.unit.is_some(),
            };
            if seen.first.is_none() && !(schema.options.reads_loggers() && means_no_value(text)) {
                seen.first = Some(text.to_owned());
            }
            if let Some(number) = Number::read(&plain(text)) {
                seen.first_number.get_or_insert_with(|| text.to_owned());
                if !cell.is_number {
                    seen.marks.see(&number);
                    is_measured.then(|| self.marks.see(&number));
                }
            }
        }
        if is_log && when.has_date() {
            self.orders.follow(&when);
        }
    }
}

impl Seen {
    fn see_time(&mut self, text: &str) {
        // A workbook's midnight has no time of day, so a later cell is the better sample.
        if self.first.as_ref().is_none_or(|first| first.len() < text.len()) {
            self.first = Some(text.to_owned());
        }
        if text.bytes().all(|it| it.is_ascii_digit()) {
            self.hours[usize::from(Moment::from_compact_hour(text).is_none())] = true;
            // Up to two digits may as well be hours, and five are a spreadsheet's date.
            if text.len() > 2 {
                self.clocks[usize::from(text.len() == 5 || Moment::from_digits(text).is_none())] =
                    true;
            }
        }
    }
}
