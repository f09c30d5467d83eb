//! Readings: wide, with a column for each property, or long, with a row for each value.

use super::common::{amount, holds_words, note_unread};
use super::measures::{self, Measure, Values};
use crate::arm::{ObjectId, Origin, Reading, Value};
use crate::tables::cells::{Moment, Sequence};
use crate::tables::error::{Fault, Unreadable, refuse};
use crate::tables::fields::Content;
use crate::tables::known::{Family, OWN_VERSION, View};
use crate::tables::layout::Purpose;
use crate::tables::report::{Log, listed, quoted};
use crate::tables::rows::{Row, Rows};
use crate::tables::things::{Amount, Thing, Things};
use jiff::Timestamp;
use rustc_hash::FxHashMap;

/// The fields that say whose readings a row has.
const CONTEXT: [&str; 5] =
    ["environment", "product", "version", "definition", "definition-version"];

/// An observed environment's view, and its properties by the table's spellings.
struct Series<'a> {
    environment: Thing<'a>,
    version: String,
    view: ObjectId,
    properties: FxHashMap<String, ObjectId>,
}

struct Reader<'r, 'a> {
    rows: &'r Rows<'r>,
    things: &'r mut Things<'a>,
    series: Vec<Series<'a>>,
    /// The [`CONTEXT`] fields that can differ from row to row.
    context_columns: Vec<&'static str>,
    /// The series of each combination of their cells.
    contexts: FxHashMap<String, usize>,
    key: String,
    /// By view and lower-case name.
    properties: FxHashMap<(ObjectId, String), ObjectId>,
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
    let (series, contexts, key, properties, sequences) = Default::default();
    let context_columns = CONTEXT.into_iter().filter(|it| rows.place_of(it).is_some()).collect();
    let mut reader =
        Reader { rows, things, series, context_columns, contexts, key, properties, sequences };
    rows.each(log, |row, log| match &measures {
        Some(measures) => reader.wide(row, measures, log),
        None => reader.long(row, log),
    })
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
            row.time_of_reading(self.sequences.entry(self.series[series].view).or_default())?;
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
        let property = self.property(row, series, name);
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
            Observed::Amount(it) => (Value::Real(it.value), Some(self.things.unit_object(it.unit))),
            Observed::Words(words) => (words.into(), None),
        };
        let (property, origin) = (self.property(row, series, name), Origin::Row(row.number));
        let reading = Reading { property, time: Some(time), value, unit, stated_by: None, origin };
        self.things.model.add_reading(reading);
    }

    /// A property keeps the spelling that it had first, so that a second log joins the first.
    fn property(&mut self, row: &Row<'_>, series: usize, name: &str) -> ObjectId {
        let series = &mut self.series[series];
        if let Some(property) = series.properties.get(name) {
            return *property;
        }
        let lower = name.to_lowercase();
        let mut stored = series.environment.stored.into_iter().flat_map(|it| &it.properties);
        let spelling = stored.find(|it| it.to_lowercase() == lower).map_or(name, String::as_str);
        let property = *self.properties.entry((series.view, lower)).or_insert_with(|| {
            self.things.mention(&series.environment).properties.insert(spelling.to_owned());
            let attributes = [("name", spelling.into()), ("described_element", series.view.into())];
            self.things.model.add("Assigned_property", Origin::Row(row.number), attributes)
        });
        *series.properties.entry(name.to_owned()).or_insert(property)
    }

    fn series_of(&mut self, row: &Row<'_>, log: &mut Log) -> Result<usize, Fault> {
        self.key.clear();
        for field in &self.context_columns {
            self.key.extend([row.text(field).unwrap_or_default(), "\0"]);
        }
        if let Some(series) = self.contexts.get(&self.key) {
            return Ok(*series);
        }
        let series = self.open(row, log)?;
        self.link(&series, row, log)?;
        self.series.push(series);
        self.contexts.insert(self.key.clone(), self.series.len() - 1);
        Ok(self.series.len() - 1)
    }

    /// Readings join a stored environment's view if it has just one.
    fn open(&mut self, row: &Row<'_>, log: &mut Log) -> Result<Series<'a>, Fault> {
        let environment = self.things.refer(Family::Environment, row, "environment")?;
        let versions = environment.stored.into_iter().flat_map(|stored| &stored.versions);
        let views: Vec<_> =
            versions.flat_map(|(id, views)| views.iter().map(move |it| (id, it))).collect();
        let (version, view) = match (&views[..], &self.things.version_ids(&environment)[..]) {
            ([(version, view)], _) => ((*version).clone(), (*view).clone()),
            ([], [version]) => (version.clone(), View::own()),
            _ => (OWN_VERSION.to_owned(), View::own()),
        };
        if views.len() > 1 {
            log.warn(format!(
                "{} has several views, so the readings get their own; products and definitions \
                 that only the others are linked to do not apply",
                quoted(&environment.text)
            ));
        }
        let view = self.things.view(&environment, &version, &view, row);
        Ok(Series { environment, version, view, properties: FxHashMap::default() })
    }

    fn link(&mut self, series: &Series<'a>, row: &Row<'_>, log: &mut Log) -> Result<(), Fault> {
        let things = &mut *self.things;
        let product = things.refer_if_given(Family::Product, row, "product")?;
        let definition = things.refer_if_given(Family::Definition, row, "definition")?;
        if let Some(product) = product {
            let ends = [("environment", series.view), ("item", things.item(&product, row))];
            things.relate("Observed_environment_assignment", row, ends, &[]);
        }
        let Some(definition) = definition else { return Ok(()) };
        let linked = &mut things.mention(&series.environment).definitions;
        if linked.insert(definition.text.clone()) && linked.len() == 2 {
            let (environment, linked) = (quoted(&series.environment.text), listed(&*linked));
            log.warn(format!("the limits of {linked} apply to all readings of {environment}"));
        }
        if let Some(version) = row.text("definition-version") {
            let ends = [
                ("defined_environment_version", things.version(&definition, version, row)),
                (
                    "observed_environment_version",
                    things.version(&series.environment, &series.version, row),
                ),
            ];
            things.relate("Observed_environment_to_definition_version", row, ends, &[]);
        } else {
            let ends = [
                ("defined_environment", definition.object),
                ("observed_environment", series.environment.object),
            ];
            things.relate("Observed_environment_to_definition", row, ends, &[]);
        }
        Ok(())
    }
}
