//! Which columns of a wide table hold readings, and of what.

use crate::tables::cells::{Number, plain};
use crate::tables::error::{Unreadable, refuse};
use crate::tables::layout::{Column, Purpose, is_known};
use crate::tables::report::{Log, listed};
use crate::tables::rows::Rows;
use crate::tables::things::{Things, UnitIndex};

const COUNTERS: [&str; 10] =
    ["#", "no", "no.", "nr", "nr.", "id", "index", "record", "row", "sample"];

/// A column of readings of one property.
pub struct Measure {
    pub place: usize,
    pub property: String,
    pub values: Values,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    Words,
    In(UnitIndex),
    /// Each cell or row has its unit.
    InOwnUnit,
}

pub fn find(
    rows: &Rows<'_>,
    things: &mut Things<'_>,
    log: &mut Log,
) -> Result<Vec<Measure>, Unreadable> {
    let columns = &rows.layout.columns;
    let suffix = |place| Some(Number::read(&plain(rows.sample(place)?))?.suffix.to_owned());
    let is_unitless = |place: &usize| {
        let column = &columns[*place];
        let is_open = matches!(column.purpose, Purpose::Open | Purpose::Field("value", _))
            && column.heading.unit.is_none();
        is_open && suffix(*place).is_some_and(|it| it.is_empty()) && !is_counter(rows, *place)
    };
    let mut unitless: Vec<usize> = (0..columns.len()).filter(is_unitless).collect();
    let is_mapped = columns.iter().any(|column| matches!(column.purpose, Purpose::Property(_)));
    // One unit for the row can only be meant for one column, or for those that flags name.
    let takes_row_unit =
        (rows.has("unit") && unitless.len() == 1 && !is_mapped).then(|| unitless.remove(0));
    let mut measures = Vec::new();
    for (place, column) in columns.iter().enumerate() {
        let (property, is_named) = match &column.purpose {
            Purpose::Property(name) => (name, true),
            Purpose::Open | Purpose::Field("value", _) if !column.heading.name.is_empty() => {
                (&column.heading.name, false)
            }
            _ => continue,
        };
        let values = match (column.heading.unit.as_deref(), suffix(place)) {
            (Some("text"), _) => Values::Words,
            (Some(_), None) if !is_named && !column.heading.has_known_unit() => continue,
            (Some(unit), _) => Values::In(things.unit(unit, property, log)),
            (None, Some(suffix))
                if suffix.starts_with(['°', '℃', '℉', '%']) && is_known(&suffix) =>
            {
                Values::InOwnUnit
            }
            (None, _) if takes_row_unit == Some(place) => Values::InOwnUnit,
            (None, _) if !is_named => continue,
            (None, None) => Values::Words,
            (None, Some(suffix)) if rows.has("unit") || !suffix.is_empty() => Values::InOwnUnit,
            (None, Some(_)) => refuse!("{}", lacks_unit(column, property)),
        };
        let unit = match values {
            Values::Words => "as text".to_owned(),
            Values::In(unit) => format!("in {}", things.measure(unit).symbol()),
            Values::InOwnUnit => "in the unit of each row".to_owned(),
        };
        log.report.columns[place].meaning = Some(format!("readings of {property} {unit}"));
        measures.push(Measure { place, property: property.clone(), values });
    }
    report_unread(rows, &measures, &unitless, log)?;
    Ok(measures)
}

fn report_unread(
    rows: &Rows<'_>,
    measures: &[Measure],
    unitless: &[usize],
    log: &mut Log,
) -> Result<(), Unreadable> {
    let columns = &rows.layout.columns;
    let lacks = unitless.iter().map(|place| lacks_unit(&columns[*place], "PROPERTY"));
    if measures.is_empty() {
        let listing = rows.layout.listing();
        let general =
            format!("no column holds readings: give `column: HEADER=PROPERTY:UNIT`; {listing}");
        refuse!("{}", lacks.into_iter().next().unwrap_or(general));
    }
    lacks.for_each(|lack| log.warn(format!("{lack} to read it, or `ignore`")));
    let is_unread = |place: &usize| {
        columns[*place].purpose == Purpose::Open
            && rows.sample(*place).is_some()
            && !(unitless.contains(place) || is_counter(rows, *place))
            && measures.iter().all(|measure| measure.place != *place)
    };
    let unread = listed((0..columns.len()).filter(is_unread).map(|place| &columns[place].label));
    if !unread.is_empty() {
        log.note(format!("not read: {unread}; `column: HEADER=PROPERTY:text` keeps words"));
    }
    for (at, measure) in measures.iter().enumerate() {
        let is_twin = |it: &&Measure| it.property.to_lowercase() == measure.property.to_lowercase();
        if let Some(twin) = measures[..at].iter().find(is_twin) {
            let (first, second, property) = (twin.place + 1, measure.place + 1, &measure.property);
            log.note(format!(
                "columns {first} and {second} are both read as '{property}'; `column: \
                 '#{second}=PROPERTY'` keeps them apart"
            ));
        }
    }
    Ok(())
}

fn lacks_unit(column: &Column, property: &str) -> String {
    let label = &column.label;
    format!("the column '{label}' has no unit; give `column: '{label}={property}:UNIT'`")
}

/// Loggers number their rows, some under the logger's own name.
fn is_counter(rows: &Rows<'_>, place: usize) -> bool {
    COUNTERS.contains(&&*rows.layout.columns[place].heading.text.to_lowercase())
        || place == 0 && rows.sample(place) == Some("1") && rows.layout.columns.len() > 2
}
