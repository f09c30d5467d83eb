//! A first look at all rows, for the decimal mark and the order of day and month.

use super::Rows;
use crate::tables::Kind;
use crate::tables::cells::{
    Clock, Marks, Moment, Number, Orders, parse_zone, plain, zone_in_header,
};
use crate::tables::layout::{Holds, Purpose};
use crate::tables::options::Decimal;
use crate::tables::report::Log;
use std::convert::Infallible;

/// How the cells of one column are to be read.
pub(super) struct Habits {
    pub decimal: Option<Decimal>,
    /// Nothing in the table speaks for either decimal mark.
    pub lacks_marks: bool,
    pub clock: Clock,
    pub sample: Option<String>,
}

#[derive(Clone, Default)]
struct Seen {
    marks: Marks,
    first: Option<String>,
    first_number: Option<String>,
}

pub(super) fn habits(rows: &Rows<'_>, log: &mut Log) -> Result<Vec<Habits>, String> {
    let (options, columns) = (rows.options, &rows.layout.columns);
    let (seen, marks, orders) = look(rows);
    let orders = options.date_order.map_or_else(|| orders.possible(), |order| vec![order]);
    let told = options.timezone.as_deref().map(parse_zone).transpose()?;
    let times = columns.iter().filter(|it| matches!(it.purpose, Purpose::Field(_, Holds::Time)));
    let mut habits = Vec::new();
    for (column, seen) in columns.iter().zip(seen) {
        let own = zone_in_header(&column.heading.text);
        let is_time = matches!(column.purpose, Purpose::Field(_, Holds::Time));
        if is_time && own.is_some() && told.is_some() && own != told {
            log.warn(format!("--timezone overrules the zone in the header '{}'", column.label));
        }
        // A date and its time of day are one instant, whichever header has the zone.
        let shared = || times.clone().find_map(|it| zone_in_header(&it.heading.text));
        let zone =
            told.clone().or(own).or_else(|| shared().filter(|_| options.kind == Kind::Readings));
        habits.push(Habits {
            decimal: options.decimal.or(seen.marks.only()).or(marks.only()),
            lacks_marks: marks == Marks::default(),
            clock: Clock { zone, orders: orders.clone(), repeated_hour: options.repeated_hour },
            sample: seen.first_number.or(seen.first),
        });
    }
    Ok(habits)
}

fn look(rows: &Rows<'_>) -> (Vec<Seen>, Marks, Orders) {
    let columns = &rows.layout.columns;
    let (mut marks, mut orders) = (Marks::default(), Orders::default());
    let mut seen = vec![Seen::default(); columns.len()];
    let Ok(()) = rows.scan(|row| {
        for ((place, column), seen) in
            columns.iter().enumerate().zip(&mut seen).take(row.cells.len())
        {
            let Some(text) = row.value_at(place) else { continue };
            let is_measured = match column.purpose {
                Purpose::Field(_, Holds::Time) => {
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
                Purpose::Field(_, Holds::Text) | Purpose::Ignored => continue,
                Purpose::Field(..) | Purpose::Property(_) => true,
                Purpose::Open => column.heading.unit.is_some(),
            };
            seen.first.get_or_insert_with(|| text.to_owned());
            if let Some(number) = Number::read(&plain(text)) {
                seen.first_number.get_or_insert_with(|| text.to_owned());
                if !row.cells[place].is_number {
                    seen.marks.see(&number);
                    is_measured.then(|| marks.see(&number));
                }
            }
        }
        Ok::<(), Infallible>(())
    });
    (seen, marks, orders)
}
