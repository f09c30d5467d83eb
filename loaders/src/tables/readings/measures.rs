//! Which columns of a table hold readings, and of what: one for each property in a wide table, or
//! one for all in a long table.

use crate::tables::cells::{Moment, Number, plain};
use crate::tables::error::{Unreadable, refuse};
use crate::tables::layout::{Column, Purpose, is_known};
use crate::tables::report::{Log, quoted};
use crate::tables::rows::Schema;
use rustc_hash::FxHashMap;
use stepgraph_ontology::units::Unit;

const COUNTERS: [&str; 12] = [
    "#",
    "no",
    "no.",
    "nr",
    "nr.",
    "id",
    "index",
    "record",
    "row",
    "sample",
    "point",
    "unnamed: 0",
];

/// A column of readings.
pub struct Measure {
    /// An option may give the value instead.
    pub place: Option<usize>,
    /// In a long table, each row has its own.
    pub property: Option<String>,
    pub values: Values,
    /// What tells it from other columns of the same property.
    pub sensor: Option<String>,
}

#[derive(Clone, PartialEq)]
pub enum Values {
    Words,
    In(String),
    /// Each cell or row has its unit.
    InOwnUnit,
}

/// The unit that a text stands for, which may be one that compares only with itself.
pub fn unit_of(text: &str, property: &str) -> Unit {
    Unit::parse_for(text, property).unwrap_or_else(|| Unit::opaque(text))
}

pub fn find(schema: &Schema<'_>, log: &mut Log) -> Result<Vec<Measure>, Unreadable> {
    check_for_unread_clock(schema)?;
    for column in schema.layout.columns.iter().filter(|it| it.is_inferred) {
        let label = &column.label;
        match column.purpose {
            Purpose::Field("property", _) => {
                log.note(format!("'{label}' names the property of each row"))
            }
            Purpose::Field("sensor", _) => log.warn(format!(
                "the series in '{label}' are read as sensors of the same properties; if that is \
                 meant, `column: '{label}=sensor'` says so"
            )),
            _ => {}
        }
    }
    let place = schema.place_of("value");
    let is_named_by_unit = place.is_some_and(|it| {
        schema.layout.maker.is_named_by_unit(&schema.layout.columns[it].heading.name)
    });
    match (schema.has("property") || is_named_by_unit && schema.has("unit"), schema.has("value")) {
        (true, true) => {
            Ok(vec![Measure { place, property: None, values: Values::InOwnUnit, sensor: None }])
        }
        (true, false) => refuse!(
            "there is a column of properties, but none of values: give `column: HEADER=value`, or \
             `ignore` it"
        ),
        (false, true) if schema.has("unit") => refuse!(
            "nothing says what the values are of: give `set: property=NAME`, or \
             `column: HEADER=property`"
        ),
        (false, _) => wide(schema, log),
    }
}

fn wide(schema: &Schema<'_>, log: &mut Log) -> Result<Vec<Measure>, Unreadable> {
    let columns = &schema.layout.columns;
    let mut unitless: Vec<_> = (0..columns.len()).filter(|it| is_unitless(schema, *it)).collect();
    let is_mapped = columns.iter().any(|column| matches!(column.purpose, Purpose::Property(_)));
    // One unit for the row can only be meant for one column, or for those that options name.
    let takes_row_unit =
        (schema.has("unit") && unitless.len() == 1 && !is_mapped).then(|| unitless.remove(0));
    let mut measures = Vec::new();
    for (place, column) in columns.iter().enumerate() {
        let (property, is_named) = match &column.purpose {
            Purpose::Property(name) => (name, true),
            _ if may_measure(column) && !column.heading.name.is_empty() => {
                (&column.heading.name, false)
            }
            _ => continue,
        };
        let values = match (column.unit.as_deref(), suffix(schema, place)) {
            (Some("text"), _) => Values::Words,
            (Some(_), None) if !is_named && !column.has_known_unit() => continue,
            (Some(unit), _) => Values::In(unit.to_owned()),
            (None, Some(suffix))
                if suffix.starts_with(['°', '℃', '℉', '%']) && is_known(&suffix) =>
            {
                Values::InOwnUnit
            }
            (None, _) if takes_row_unit == Some(place) => Values::InOwnUnit,
            (None, _) if !is_named => continue,
            (None, None) => Values::Words,
            (None, Some(suffix)) if schema.has("unit") || !suffix.is_empty() => Values::InOwnUnit,
            (None, Some(_)) => refuse!("{}", lacks_unit(column, property)),
        };
        warn_of_overruled_unit(column, property, log);
        measures.push(Measure {
            place: Some(place),
            property: Some(property.clone()),
            values,
            sensor: None,
        });
    }
    let mut lacks = unitless.iter().map(|place| lacks_unit(&columns[*place], "PROPERTY"));
    if measures.is_empty() {
        let listing = schema.layout.listing();
        let general =
            format!("no column holds readings: give `column: HEADER=PROPERTY:UNIT`; {listing}");
        refuse!("{}", lacks.next().unwrap_or(general));
    }
    lacks.for_each(|lack| log.warn(format!("{lack} to read it, or `ignore`")));
    keep_apart(&mut measures, columns, log);
    Ok(measures)
}

impl Measure {
    /// What the report says that the column holds, unless it is the field `value`.
    pub fn meaning(&self) -> Option<String> {
        let property = self.property.as_ref()?;
        let unit = match &self.values {
            Values::Words => "as text".to_owned(),
            Values::In(unit) => format!("in {}", unit_of(unit, property).symbol()),
            Values::InOwnUnit => "in the unit of each row".to_owned(),
        };
        let sensor = self.sensor.iter().map(|it| format!(", from the sensor {}", quoted(it)));
        Some(format!("readings of {property} {unit}{}", sensor.collect::<String>()))
    }
}

/// Columns of one property are different probes. They go by their headers, or else by number.
fn keep_apart(measures: &mut [Measure], columns: &[Column], log: &mut Log) {
    let mut by_property = FxHashMap::<_, Vec<usize>>::default();
    for (at, measure) in measures.iter().enumerate() {
        by_property
            .entry(measure.property.as_ref().map(|it| it.to_lowercase()))
            .or_default()
            .push(at);
    }
    let mut twins: Vec<_> = by_property.into_values().filter(|all| all.len() > 1).collect();
    twins.sort_unstable();
    for all in twins {
        let property = measures[all[0]].property.clone().unwrap_or_default();
        let places: Vec<usize> = all.iter().filter_map(|at| measures[*at].place).collect();
        let mut names: Vec<_> = places
            .iter()
            .map(|it| &columns[*it].heading.name)
            .filter(|it| !it.is_empty())
            .collect();
        names.sort_unstable();
        names.dedup();
        for ((at, place), number) in all.iter().zip(&places).zip(1..) {
            let name = columns[*place].heading.name.clone();
            measures[*at].sensor =
                Some(if names.len() == all.len() { name } else { format!("{number}") });
        }
        let (first, second) = (places[0] + 1, places[1] + 1);
        log.note(format!(
            "columns {first} and {second} are both read as '{property}', and kept apart as \
             sensors; `column: '#{second}=PROPERTY'` gives one a name of its own"
        ));
    }
}

fn warn_of_overruled_unit(column: &Column, property: &str, log: &mut Log) {
    if let (Some(own), Some(told)) = (&column.heading.unit, &column.unit)
        && own != told
        && let Some(factor) = unit_of(own, property).convert(1.0, &unit_of(told, property))
        && factor != 1.0
    {
        log.warn(format!("`column` overrules the unit {} of '{}'", quoted(own), column.label));
    }
}

/// Without their times of day, all readings of a day would be put at its midnight.
fn check_for_unread_clock(schema: &Schema<'_>) -> Result<(), Unreadable> {
    let has_clock = |column: &&Column| {
        let conventions = &schema.conventions[column.number - 1];
        let sample =
            conventions.sample.as_deref().filter(|it| it.contains(':') || !column.is_open());
        conventions.digits.is_some()
            || sample.and_then(Moment::read).is_some_and(|it| it.has_clock())
    };
    let columns = || schema.layout.columns.iter();
    let times = || columns().filter(|it| it.is_time());
    if let (Some(date), Some(time)) =
        (times().next(), columns().filter(|it| it.is_open()).find(has_clock))
        && !times().any(|it| has_clock(&it))
        && !schema.has("hour")
    {
        let (date, time) = (&date.label, &time.label);
        refuse!(
            "'{date}' has no times of day, but '{time}' seems to: give `column: '{date}=date'` \
             `column: '{time}=time'`, or `ignore: '{time}'`"
        );
    }
    Ok(())
}

fn lacks_unit(column: &Column, property: &str) -> String {
    let label = &column.label;
    format!("the column '{label}' has no unit; give `column: '{label}={property}:UNIT'`")
}

/// Loggers number their rows, some under the logger's own name.
pub fn is_counter(schema: &Schema<'_>, place: usize) -> bool {
    COUNTERS.contains(&&*schema.layout.columns[place].heading.text.to_lowercase())
        || place == 0 && schema.sample(place) == Some("1") && schema.layout.columns.len() > 2
}

/// Whether a column has plain numbers, and nothing says what they are in.
pub fn is_unitless(schema: &Schema<'_>, place: usize) -> bool {
    let column = &schema.layout.columns[place];
    let is_bare = may_measure(column) && column.unit.is_none();
    is_bare && suffix(schema, place).is_some_and(|it| it.is_empty()) && !is_counter(schema, place)
}

fn may_measure(column: &Column) -> bool {
    matches!(column.purpose, Purpose::Open | Purpose::Field("value", _))
}

/// What follows a column's first number, if it has one.
fn suffix(schema: &Schema<'_>, place: usize) -> Option<String> {
    Some(Number::read(&plain(schema.sample(place)?))?.suffix.to_owned())
}
