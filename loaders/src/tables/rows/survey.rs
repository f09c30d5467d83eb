//! A first look at all rows, for the decimal mark and the order of day and month.

use super::schema::{Conventions, Schema};
use crate::tables::cells::{
    Clock, DecimalMarks, Moment, Number, Orders, parse_zone, plain, zone_in_header,
};
use crate::tables::choices::Kind;
use crate::tables::error::Unreadable;
use crate::tables::fields::Content;
use crate::tables::layout::Purpose;
use crate::tables::report::Log;
use std::convert::Infallible;

#[derive(Clone, Default)]
struct Seen {
    marks: DecimalMarks,
    first: Option<String>,
    first_number: Option<String>,
}

pub fn conventions(schema: &Schema<'_>, log: &mut Log) -> Result<Vec<Conventions>, Unreadable> {
    let (options, columns) = (schema.options, &schema.layout.columns);
    let (seen, marks, orders) = look(schema);
    let orders = options.date_order.map_or_else(|| orders.possible(), |order| vec![order]);
    let told = options.timezone.as_deref().map(parse_zone).transpose()?;
    let times = columns.iter().filter(|it| matches!(it.purpose, Purpose::Field(_, Content::Time)));
    let mut conventions = Vec::new();
    for (column, seen) in columns.iter().zip(seen) {
        let own = zone_in_header(&column.heading.text);
        let is_time = matches!(column.purpose, Purpose::Field(_, Content::Time));
        if is_time && own.is_some() && told.is_some() && own != told {
            log.warn(format!("`timezone` overrules the zone in the header '{}'", column.label));
        }
        // A date and its time of day are one instant, whichever header has the zone.
        let shared = || times.clone().find_map(|it| zone_in_header(&it.heading.text));
        let zone =
            told.clone().or(own).or_else(|| shared().filter(|_| options.kind == Kind::Readings));
        conventions.push(Conventions {
            decimal: options.decimal.or(seen.marks.only()).or(marks.only()),
            has_no_evidence: marks == DecimalMarks::default(),
            clock: Clock { zone, orders: orders.clone(), repeated_hour: options.repeated_hour },
            sample: seen.first_number.or(seen.first),
        });
    }
    Ok(conventions)
}

fn look(schema: &Schema<'_>) -> (Vec<Seen>, DecimalMarks, Orders) {
    let columns = &schema.layout.columns;
    let (mut marks, mut orders) = (DecimalMarks::default(), Orders::default());
    let mut seen = vec![Seen::default(); columns.len()];
    let Ok(()) = schema.each_line(|_, cells| {
        for ((column, seen), cell) in columns.iter().zip(&mut seen).zip(cells) {
            let Some(text) = Some(&*cell.text).filter(|it| !schema.is_missing(it)) else {
                continue;
            };
            let is_measured = match column.purpose {
                Purpose::Field(_, Content::Time) => {
                    // A workbook's midnight has no time of day, so a later cell is the better sample.
                    if seen.first.as_ref().is_none_or(|first| first.len() < text.len()) {
                        seen.first = Some(text.to_owned());
                    }
                    let starts_with_year = text.bytes().take_while(u8::is_ascii_digit).count() == 4;
                    if !starts_with_year && let Some(moment) = Moment::read(text) {
                        orders.see(&moment);
                    }
                    continue;
                }
                Purpose::Field(_, Content::Text) | Purpose::Ignored => continue,
                Purpose::Field(..) | Purpose::Property(_) => true,
                Purpose::Open => column.heading.unit.is_some(),
            };
            seen.first.get_or_insert_with(|| text.to_owned());
            if let Some(number) = Number::read(&plain(text)) {
                seen.first_number.get_or_insert_with(|| text.to_owned());
                if !cell.is_number {
                    seen.marks.see(&number);
                    is_measured.then(|| marks.see(&number));
                }
            }
        }
        Ok::<(), Infallible>(())
    });
    (seen, marks, orders)
}
