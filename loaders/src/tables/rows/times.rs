//! The instant of a reading, from one column or several.

use super::row::Row;
use super::schema::{Digits, Schema};
use crate::tables::cells::{Clock, LastDate, Moment, When, leading_clock, split_at_clock};
use crate::tables::error::{Fault, Unreadable, refuse};
use crate::tables::report::{Log, quoted};
use jiff::civil::Date;
use jiff::{SignedDuration, Timestamp};
use stepgraph_ontology::units::Unit;

/// The first of these that has a date gives the date.
const STAMPS: [&str; 3] = ["time", "date", "time of day"];
const DATE_PARTS: [&str; 4] = ["year", "month", "day of month", "day of year"];
const CLOCK_PARTS: [(&str, f64); 3] = [("hour", 3600.0), ("minute", 60.0), ("second", 1.0)];
const FRACTIONS: [(&str, f64); 2] = [("milliseconds", 1e-3), ("fraction of second", 1.0)];
const DAY: SignedDuration = SignedDuration::from_hours(24);

/// Which columns give a row's time, and how.
pub struct Timing {
    /// The places of the [`STAMPS`], and then of the parts of a date or a time.
    places: Vec<usize>,
    /// A column of elapsed times, the seconds in its unit, and the start.
    elapsed: Option<(usize, Option<f64>, Timestamp)>,
    /// A column with a part of a second, and the seconds in its unit.
    fraction: Option<(usize, f64)>,
}

/// Reads the times of one row after another.
pub struct TimeReader<'a> {
    timing: &'a Timing,
    last_date: LastDate,
    /// All that the last row said of its time, but for the time of day.
    day: Vec<String>,
    /// When that day began, if its clock runs evenly from there, and the place of the time of day.
    /// Most rows need no more than this.
    midnight: Option<(i64, usize)>,
    /// The last time could not be from a clock of 12 hours that lacks AM and PM.
    pub is_of_whole_day: bool,
}

impl Timing {
    pub fn new(schema: &Schema<'_>, log: &mut Log) -> Result<Self, Unreadable> {
        let fields = STAMPS.into_iter().chain(DATE_PARTS).chain(CLOCK_PARTS.map(|it| it.0));
        let places = fields.filter_map(|field| schema.place_of(field)).collect();
        let fraction =
            FRACTIONS.iter().find_map(|(field, unit)| Some((schema.place_of(field)?, *unit)));
        let elapsed =
            schema.place_of("elapsed").map(|place| elapsed(schema, place, log)).transpose()?;
        if elapsed.is_none() && schema.options.start.is_some() {
            log.warn("`start` is not used: the file has times of its own".to_owned());
        }
        Ok(Self { places, elapsed, fraction })
    }

    /// Only its time tells a row of readings from a remark or a footer.
    pub fn is_in(&self, row: &Row<'_>) -> bool {
        let starts_with_digit = |text: &str| {
            text.trim_start_matches(['-', '+']).starts_with(|it: char| it.is_ascii_digit())
        };
        let is_number = |place| row.value_at(place).is_some_and(starts_with_digit);
        let texts = STAMPS.iter().filter_map(|field| row.value_at(row.schema.place_of(field)?));
        self.elapsed.map(|it| it.0).or(row.schema.place_of("year")).is_some_and(is_number)
            || texts.into_iter().any(|text| Moment::read(text).is_some())
    }

    /// The clock by which the times are read.
    pub fn clock<'a>(&self, schema: &'a Schema<'_>) -> Option<&'a Clock> {
        self.places.first().map(|place| &schema.conventions[*place].clock)
    }
}

fn elapsed(
    schema: &Schema<'_>,
    place: usize,
    log: &mut Log,
) -> Result<(usize, Option<f64>, Timestamp), Unreadable> {
    let (column, facts) = (&schema.layout.columns[place], &schema.layout.facts);
    let label = &column.label;
    let Some(start) = schema.options.start.as_ref().or(facts.start.as_ref()) else {
        refuse!(
            "'{label}' holds elapsed times, and nothing says when they began; give `start: TIME`"
        );
    };
    let instant = schema.conventions[place].clock.instant(&Moment::read(start).unwrap_or_default());
    let start = match instant {
        Ok(When { earliest, fold: 0 }) => earliest,
        Ok(_) => refuse!("the start {} occurs twice; give `start` with its offset", quoted(start)),
        Err(Fault::Invalid(cause) | Fault::Undecided(cause)) => {
            refuse!("the start {} {cause}", quoted(start))
        }
    };
    log.note(format!("'{label}' counts from {start}"));
    let seconds =
        column.unit.as_deref().and_then(|it| Unit::parse(it)?.convert(1.0, &Unit::parse("s")?));
    if seconds.is_none() && !schema.sample(place).is_some_and(|it| it.contains(':')) {
        refuse!("'{label}' has no unit of time; give it as in `column: '{label}=elapsed:s'`");
    }
    Ok((place, seconds, start))
}

impl<'a> TimeReader<'a> {
    pub fn new(timing: &'a Timing) -> Self {
        Self {
            timing,
            last_date: LastDate::default(),
            day: Vec::new(),
            midnight: None,
            is_of_whole_day: false,
        }
    }

    #[inline]
    pub fn read(&mut self, row: &Row<'_>) -> Result<When, Fault> {
        let mut when = match self.timing.elapsed {
            None => match self.on_same_day(row) {
                Some(instant) => instant.into(),
                None => self.stamp(row)?,
            },
            Some((place, unit, start)) => {
                self.is_of_whole_day = true;
                after(start, seconds_elapsed(row, place, unit)?, row, place)?.into()
            }
        };
        if let Some((place, unit)) = self.timing.fraction
            && let Some(text) = row.value_at(place).filter(|text| *text != "0")
        {
            let seconds = row.plain_number(place, text)? * unit;
            if !(0.0..1.0).contains(&seconds) {
                return Err(row.bad_cell(place, "is not a part of a second"));
            }
            when.earliest = after(when.earliest, seconds, row, place)?;
        }
        Ok(when)
    }

    /// The time of a row that differs from the last in its time of day alone.
    #[inline]
    fn on_same_day(&mut self, row: &Row<'_>) -> Option<Timestamp> {
        let (midnight, at) = self.midnight?;
        let mut found = None;
        for (place, kept) in self.timing.places.iter().zip(&self.day) {
            let text = row.text_at(*place).unwrap_or_default();
            if *place == at {
                found = Some((text, leading_clock(text.strip_prefix(kept.as_str())?)?));
            } else if text != kept {
                return None;
            }
        }
        let (text, (clock, rest)) = found?;
        if clock.is_zero() || clock >= DAY || !rest.bytes().eq(self.day.last()?.bytes()) {
            return None;
        }
        self.is_of_whole_day = is_of_whole_day(text, clock, rest);
        Timestamp::new(midnight + clock.as_secs(), clock.subsec_nanos()).ok()
    }

    /// Seconds or milliseconds since 1970, which have no day to remember.
    fn since_1970(&self, row: &Row<'_>) -> Option<Timestamp> {
        let &[place] = &self.timing.places[..] else { return None };
        let is_plain = row.schema.conventions[place].digits.is_none()
            && row.schema.layout.columns[place].is_time();
        Moment::from_unix(row.value_at(place).filter(|_| is_plain)?)
    }

    fn stamp(&mut self, row: &Row<'_>) -> Result<When, Fault> {
        let text = |place: &usize| row.text_at(*place).unwrap_or_default();
        let split = self.timing.places.iter().find_map(|place| {
            let (before, clock, rest) = split_at_clock(text(place))?;
            (!clock.is_zero() && clock < DAY).then_some((*place, before, clock, rest))
        });
        let Some((at, before, clock, rest)) = split else {
            self.is_of_whole_day = true;
            return self
                .since_1970(row)
                .map_or_else(|| self.in_full(row, None), |it| Ok(it.into()));
        };
        // In some languages, the half of the day is among what stands before the time.
        self.is_of_whole_day = is_of_whole_day(text(&at), clock, rest) || !before.is_ascii();
        let around = |place: &usize| if *place == at { before } else { text(place) };
        let day = || self.timing.places.iter().map(around).chain([rest]);
        // Finding midnight pays only if a day has several rows.
        let is_second = day().eq(&self.day) && before.is_ascii();
        self.day.resize(self.timing.places.len() + 1, String::new());
        day().zip(&mut self.day).for_each(|(text, kept)| text.clone_into(kept));
        self.midnight = None;
        self.in_full(row, is_second.then_some((at, clock)))
    }

    /// Reads all cells of the time. Given the time of day in them, it also finds the day's midnight.
    fn in_full(
        &mut self,
        row: &Row<'_>,
        clock: Option<(usize, SignedDuration)>,
    ) -> Result<When, Fault> {
        let (field, moment) = self.moment(row)?;
        let when = row.instant(field, &moment)?;
        if let Some((at, clock)) = clock.filter(|(_, clock)| moment.clock() == Some(*clock)) {
            let start = |clock| {
                let when =
                    row.instant(field, &moment.with_clock(clock)).ok().filter(|it| it.fold == 0)?;
                when.earliest.checked_sub(clock).ok()
            };
            let midnight = start(SignedDuration::ZERO);
            let last = DAY - SignedDuration::from_secs(1);
            self.midnight = midnight
                .filter(|_| start(last) == midnight && start(clock) == midnight)
                .map(|it| (it.as_second(), at));
        }
        Ok(when)
    }

    /// The row's date and time of day, and the field that has the date.
    fn moment(&mut self, row: &Row<'_>) -> Result<(&'static str, Moment), Fault> {
        let (mut dated, mut clock) = (None, None);
        for field in STAMPS {
            let is_whole = dated.as_ref().is_some_and(|(_, date): &(_, Moment)| date.has_clock());
            match self
                .cell(row, field)
                .or_else(|fault| if is_whole { Ok(None) } else { Err(fault) })?
            {
                Some(moment) if !moment.has_date() => clock = clock.or(Some(moment)),
                // Some programs write a date as its midnight, with the time of day beside it.
                Some(moment) if moment.is_past_midnight() && dated.is_none() && clock.is_none() => {
                    return Ok((field, moment));
                }
                Some(moment) => dated = dated.or(Some((field, moment))),
                None => {}
            }
        }
        if dated.is_none() {
            dated = date_in_parts(row)?.map(|date| ("year", Moment::on(date)));
        }
        if clock.is_none() {
            clock = clock_in_parts(row)?.map(|clock| Moment::default().with_clock(clock));
        }
        let is_empty =
            |field: &&str| row.schema.place_of(field).is_some() && row.text(field).is_none();
        match (dated, clock, STAMPS.into_iter().find(is_empty)) {
            (Some((field, date)), Some(clock), _) => Ok((field, date.at(clock))),
            (Some((field, date)), None, empty) if empty.is_none() || date.has_clock() => Ok((field, date)),
            (_, _, Some(field)) => Err(row.blame(field, Fault::Invalid("the time is missing".into()))),
            _ => Err(row.blame("time", Fault::Invalid(format!(
                "{} has no date; name its column with `column: HEADER=date`, give `set: date=DATE`, \
                 or for elapsed times `start: TIME`",
                quoted(row.text("time").unwrap_or_default())
            )))),
        }
    }

    fn cell(&mut self, row: &Row<'_>, field: &str) -> Result<Option<Moment>, Fault> {
        let digits = row.schema.place_of(field).and_then(|it| row.schema.conventions[it].digits);
        row.moment(field, |text| {
            let in_digits = match digits {
                Some(Digits::TimeOfDay) => Moment::from_digits(text),
                Some(Digits::DateAndHour) => return Moment::from_compact_hour(text),
                None => None,
            };
            in_digits.or_else(|| Moment::read_after(text, &mut self.last_date))
        })
    }
}

/// Whether a time could not be from a clock of 12 hours that lacks AM and PM.
#[inline]
fn is_of_whole_day(text: &str, clock: SignedDuration, rest: &str) -> bool {
    let is_bare = rest.is_empty() && text.as_bytes().last().is_some_and(u8::is_ascii_digit);
    !is_bare || !(3600..13 * 3600).contains(&clock.as_secs())
}

fn after(start: Timestamp, seconds: f64, row: &Row<'_>, place: usize) -> Result<Timestamp, Fault> {
    // Doubles hold a year's seconds to a few nanoseconds, and that noise must not show.
    let scale = if seconds.abs() < 1e5 { 1e9 } else { 1e6 };
    let time = SignedDuration::from_nanos((seconds * scale).round() as i64)
        .checked_mul((1e9 / scale) as i32);
    let instant = time.filter(|_| seconds.abs() < 1e11).and_then(|it| start.checked_add(it).ok());
    instant.ok_or_else(|| row.bad_cell(place, "is out of range"))
}

/// A number in the column's unit, or hours, minutes and seconds.
fn seconds_elapsed(row: &Row<'_>, place: usize, unit: Option<f64>) -> Result<f64, Fault> {
    let text = row.value_at(place).map_or_else(|| row.required("elapsed"), Ok)?;
    if let Some(unit) = unit.filter(|_| !text.contains(':')) {
        return Ok(row.plain_number(place, text)? * unit);
    }
    let part =
        |text: &str| text.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_sign_positive());
    match text.split(':').map(part).collect::<Option<Vec<_>>>().as_deref() {
        Some([hours, minutes @ ..60.0, seconds @ ..60.0]) => {
            Ok(hours * 3600.0 + minutes * 60.0 + seconds)
        }
        _ => Err(row.bad_cell(place, "is not hours, minutes and seconds")),
    }
}

fn date_in_parts(row: &Row<'_>) -> Result<Option<Date>, Fault> {
    let Some(place) = row.schema.place_of("year") else { return Ok(None) };
    let [year, month, day, of_year] = DATE_PARTS.map(|it| row.text(it)?.parse::<i16>().ok());
    let date =
        match (year.filter(|year| *year > 999), month, day.filter(|_| month.is_some()), of_year) {
            (Some(year), Some(month @ 1..=12), Some(day @ 1..=31), _) => {
                Date::new(year, month as i8, day as i8).ok()
            }
            (Some(year), _, None, Some(day)) => {
                Date::new(year, 1, 1).and_then(|it| it.with().day_of_year(day).build()).ok()
            }
            _ => None,
        };
    let cause =
        "and the cells beside it are no year with a month and a day, or with a day of the year";
    date.map(Some).ok_or_else(|| row.bad_cell(place, cause))
}

fn clock_in_parts(row: &Row<'_>) -> Result<Option<SignedDuration>, Fault> {
    let mut total = None;
    for (field, unit) in CLOCK_PARTS {
        let Some(place) = row.schema.place_of(field) else { continue };
        let part = row.plain_number(place, row.required(field)?)?;
        let sum = total.unwrap_or(0.0) + part * unit;
        if part < 0.0 || sum > DAY.as_secs_f64() || total.is_some() && part >= 60.0 {
            return Err(row.bad_cell(place, "is out of range"));
        }
        total = Some(sum);
    }
    Ok(total.map(|seconds| SignedDuration::from_nanos((seconds * 1e9).round() as i64)))
}
