//! Writes readings straight from their columns, after all other instances, so that no more than a
//! block of each is in memory. These are the instances that `arm::readings` folds.

use super::form::{Edition, Form};
use super::logs::{Track, environment};
use super::spelling::Numbers;
use crate::arm::units::Units;
use crate::arm::{Model, NO_UNIT, OBSERVED_AT};
use crate::part21::Parameter::{self, Enumeration, Integer, List, Real, Reference, Unset};
use crate::part21::Writer;
use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;
use rustc_hash::FxHashMap;
use std::io::{self, Write};
use std::mem;
use stepgraph_series::{Period, Reading, Recording, Value};

/// Times of day are shared, but only so many: one for each second.
const MOST_CLOCKS: usize = 86_400;

/// The measures for which the ARM has types of their own.
const ARM_MEASURES: [&str; 2] = ["length_measure", "plane_angle_measure"];

pub(super) fn write(
    tracks: &[Track],
    model: &Model,
    units: &Units,
    (form, edition): (Form, Edition),
    numbers: &Numbers,
    writer: &mut Writer<impl Write>,
) -> io::Result<()> {
    if tracks.is_empty() {
        return Ok(());
    }
    let mut stream = Stream::open(Instances { writer, form, edition, last: numbers.last })?;
    let environment = |track: &Track| environment(model, track.property);
    // An environment's readings are merged by time, so that those of one instant share its date.
    for tracks in tracks.chunk_by(|one, other| environment(one) == environment(other)) {
        let shared: Vec<_> =
            tracks.iter().map(|it| Shared::of(it, model, units, numbers)).collect();
        let mut previous: Vec<Option<Reading>> = vec![None; tracks.len()];
        let merged = Recording::merge(tracks.iter().map(|track| &track.recording));
        for next in merged.scan(Period::ALL, |_, _| true) {
            let (place, reading) = next.map_err(io::Error::other)?;
            if !previous[place].as_ref().is_some_and(|it| it.repeats(&reading)) {
                stream.reading(&shared[place], previous[place].insert(reading))?;
            }
        }
    }
    stream.assign_time()
}

/// What the instances of a track's readings have in common.
struct Shared<'a> {
    track: &'a Track,
    name: &'a str,
    property: u64,
    unit: Option<u64>,
    measure: Option<&'static str>,
}

impl<'a> Shared<'a> {
    fn of(track: &'a Track, model: &'a Model, units: &Units, numbers: &Numbers) -> Self {
        Self {
            track,
            name: model[track.property].text("name").unwrap_or_default(),
            property: numbers.of_objects[&track.property],
            unit: track.unit.map(|unit| numbers.of_objects[&unit]),
            measure: track.unit.and_then(|unit| units.measure(unit)),
        }
    }

    fn typed(&self, value: &Value, form: Form) -> Parameter {
        match (value, form) {
            (Value::Text(text), Form::Mim) => Parameter::typed("descriptive_measure", &**text),
            (Value::Text(text), Form::Arm) => Parameter::typed("any_string_value", &**text),
            (&Value::Number(number), _) => {
                let measure = match form {
                    Form::Mim => self.measure.unwrap_or("numeric_measure"),
                    Form::Arm => self
                        .measure
                        .filter(|it| ARM_MEASURES.contains(it))
                        .unwrap_or("any_number_value"),
                };
                let converted = self.track.conversion.map(|(from, to)| from.convert(number, to));
                Parameter::typed(measure, converted.unwrap_or(number))
            }
        }
    }
}

struct Instances<'a, W> {
    writer: &'a mut Writer<W>,
    form: Form,
    edition: Edition,
    last: u64,
}

impl<W: Write> Instances<'_, W> {
    fn add(&mut self, entity: &str, values: &[Parameter]) -> io::Result<u64> {
        self.last += 1;
        self.writer.instance(self.last, entity, values)?;
        Ok(self.last)
    }

    /// A rule asks that a number with no unit of its own has a context with one.
    fn context(&mut self, has_unit: bool) -> io::Result<u64> {
        let unit = match (self.form, has_unit) {
            (_, false) => None,
            (Form::Arm, _) => Some([NO_UNIT.into(), Enumeration("F".into())]),
            (Form::Mim, _) => Some([
                Reference(self.add("dimensional_exponents", &vec![Real(0.0); 7])?),
                NO_UNIT.into(),
            ]),
        };
        let unit = unit.map(|values| self.add("context_dependent_unit", &values)).transpose()?;
        let (id, kind, units) = ("".into(), "".into(), unit.map(|it| List(vec![Reference(it)])));
        match (self.form, units) {
            (Form::Mim, None) => self.add("representation_context", &[id, kind]),
            (Form::Mim, Some(units)) => {
                self.add("global_unit_assigned_context", &[id, kind, units])
            }
            (Form::Arm, units) => self.add(
                "numerical_representation_context",
                &[id, kind, units.unwrap_or(Unset), Unset],
            ),
        }
    }

    /// Adds an instance whose entity has the same parameters in the MIM and in the ARM.
    fn add_either(&mut self, [mim, arm]: [&str; 2], values: &[Parameter]) -> io::Result<u64> {
        self.add(if self.form == Form::Mim { mim } else { arm }, values)
    }
}

struct Stream<'a, W> {
    out: Instances<'a, W>,
    /// The context of readings, and that of numbers with no unit if they need their own.
    contexts: [Option<u64>; 2],
    zone: u64,
    role: Parameter,
    dates: FxHashMap<Date, u64>,
    clocks: FxHashMap<Time, u64>,
    /// The time of the last reading, and the representations that wait to be assigned it.
    time: Option<Timestamp>,
    waiting: Vec<Parameter>,
}

impl<'a, W: Write> Stream<'a, W> {
    fn open(mut out: Instances<'a, W>) -> io::Result<Self> {
        // The current edition allows no context that is not used, so its are made on demand.
        let first = (out.edition == Edition::First).then(|| out.context(false)).transpose()?;
        let role = match out.form {
            Form::Mim => Reference(out.add("date_time_role", &[OBSERVED_AT.into()])?),
            Form::Arm => OBSERVED_AT.into(),
        };
        let utc = [Integer(0), Unset, Enumeration("exact".into())];
        let zone = out.add_either(["coordinated_universal_time_offset", "time_offset"], &utc)?;
        let (dates, clocks, time, waiting) = Default::default();
        Ok(Self { out, contexts: [first; 2], zone, role, dates, clocks, time, waiting })
    }

    fn reading(&mut self, shared: &Shared<'_>, reading: &Reading) -> io::Result<()> {
        if reading.time != self.time {
            self.assign_time()?;
            self.time = reading.time;
        }
        let items = List(vec![Reference(self.item(shared, &reading.value)?)]);
        let is_bare = shared.unit.is_none() && matches!(reading.value, Value::Number(_));
        let context = match &mut self.contexts[usize::from(is_bare)] {
            Some(context) => *context,
            none => *none.insert(self.out.context(is_bare)?),
        };
        let (name, context, property) =
            ("reading".into(), Reference(context), Reference(shared.property));
        let out = &mut self.out;
        let representation = Reference(match out.form {
            Form::Mim => out.add("representation", &[name, items, context])?,
            Form::Arm => {
                out.add("property_value_representation", &[Unset, name, Unset, context, items])?
            }
        });
        self.waiting.extend(reading.time.map(|_| representation.clone()));
        match out.form {
            Form::Mim => {
                out.add("property_definition_representation", &[property, representation])?
            }
            Form::Arm if out.edition == Edition::Current => {
                out.add("property_representation", &[Unset, Unset, property, representation])?
            }
            Form::Arm => {
                out.add("property_representation", &[Unset, property, representation, Unset])?
            }
        };
        Ok(())
    }

    fn item(&mut self, shared: &Shared<'_>, value: &Value) -> io::Result<u64> {
        let (out, name) = (&mut self.out, shared.name.into());
        let typed = shared.typed(value, out.form);
        match (shared.unit.map(Reference), value, out.form) {
            (Some(unit), _, Form::Mim) => {
                out.add("measure_representation_item", &[name, typed, unit])
            }
            (Some(unit), _, Form::Arm) => out.add("numerical_item_with_unit", &[name, unit, typed]),
            (None, Value::Text(text), _) => {
                let entities = ["descriptive_representation_item", "string_representation_item"];
                out.add_either(entities, &[name, (&**text).into()])
            }
            (None, Value::Number(_), _) => {
                let entities = ["value_representation_item", "numerical_item_with_global_unit"];
                out.add_either(entities, &[name, typed])
            }
        }
    }

    fn assign_time(&mut self) -> io::Result<()> {
        let Some(time) = self.time.map(|time| Offset::UTC.to_datetime(time)) else { return Ok(()) };
        let parts = [self.date(time.date())?, self.clock(time.time())?].map(Reference);
        let instant = self.out.add_either(["date_and_time", "date_time"], &parts)?;
        let values = [Reference(instant), self.role.clone(), List(mem::take(&mut self.waiting))];
        let entities = ["applied_date_and_time_assignment", "date_or_date_time_assignment"];
        self.out.add_either(entities, &values).map(drop)
    }

    fn date(&mut self, date: Date) -> io::Result<u64> {
        if let Some(number) = self.dates.get(&date) {
            return Ok(*number);
        }
        let [year, month, day] =
            [date.year(), date.month().into(), date.day().into()].map(|it| Integer(it.into()));
        let parts =
            if self.out.form == Form::Mim { [year, day, month] } else { [year, month, day] };
        let number = self.out.add("calendar_date", &parts)?;
        self.dates.insert(date, number);
        Ok(number)
    }

    fn clock(&mut self, clock: Time) -> io::Result<u64> {
        if let Some(number) = self.clocks.get(&clock) {
            return Ok(*number);
        }
        let nanoseconds = f64::from(clock.second()) * 1e9 + f64::from(clock.subsec_nanosecond());
        let [hour, minute] = [clock.hour(), clock.minute()].map(|it| Integer(it.into()));
        let number = self
            .out
            .add("local_time", &[hour, minute, Real(nanoseconds / 1e9), Reference(self.zone)])?;
        if self.clocks.len() < MOST_CLOCKS {
            self.clocks.insert(clock, number);
        }
        Ok(number)
    }
}
