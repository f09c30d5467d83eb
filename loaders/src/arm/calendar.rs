//! Between ARM dates and instants.

use super::{Model, Object, ObjectId, Origin, Value};
use jiff::civil::{Date, ISOWeekDate, Weekday};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

/// The roles of the dates that bound a period.
pub(super) const START: &str = "start date";
pub(super) const END: &str = "end date";

impl Model {
    /// Assigns an object its start and its end, where it has them.
    pub(crate) fn add_period(
        &mut self,
        dated: ObjectId,
        start: Option<Timestamp>,
        end: Option<Timestamp>,
        origin: Origin,
    ) {
        for (role, time) in [(START, start), (END, end)] {
            let Some(time) = time.map(|time| self.add_date_time(time, origin)) else { continue };
            let attributes =
                [("assigned_date", time.into()), ("role", role.into()), ("items", dated.into())];
            self.add("Date_or_date_time_assignment", origin, attributes);
        }
    }

    /// Adds the `Date_time` of an instant, in UTC.
    pub fn add_date_time(&mut self, time: Timestamp, origin: Origin) -> ObjectId {
        let date = self.add_date_of(time, origin);
        let clock = self.add_clock_of(time, origin);
        self.add(
            "Date_time",
            origin,
            [("date_component", date.into()), ("time_component", clock.into())],
        )
    }

    fn add_date_of(&mut self, time: Timestamp, origin: Origin) -> ObjectId {
        self.add("Calendar_date", origin, components(Offset::UTC.to_datetime(time).date()))
    }

    fn add_clock_of(&mut self, time: Timestamp, origin: Origin) -> ObjectId {
        let utc = [("hour_offset", Value::Integer(0)), ("sense", "exact".into())];
        let zone = self.add("Time_offset", origin, utc);
        let clock = Offset::UTC.to_datetime(time).time();
        let nanoseconds = f64::from(clock.second()) * 1e9 + f64::from(clock.subsec_nanosecond());
        let attributes = [
            ("hour_component", Value::Integer(clock.hour().into())),
            ("minute_component", Value::Integer(clock.minute().into())),
            ("second_component", Value::Real(nanoseconds / 1e9)),
            ("zone", zone.into()),
        ];
        self.add("Local_time", origin, attributes)
    }

    /// The instant of a `Date_time`, or the midnight in UTC of a `Calendar_date`, if it is valid.
    pub(crate) fn instant(&self, id: ObjectId) -> Option<Timestamp> {
        let (date, since_midnight) = if self[id].is("Date_time") {
            (self.follow(id, "date_component")?, self.utc_clock(self[id].link("time_component")?)?)
        } else {
            (&self[id], SignedDuration::ZERO)
        };
        let midnight = Offset::UTC.to_timestamp(civil_date(date)?.into()).ok()?;
        midnight.checked_add(since_midnight).ok()
    }

    fn utc_clock(&self, clock: ObjectId) -> Option<SignedDuration> {
        let zone = self.follow(clock, "zone")?;
        let clock = &self[clock];
        let within = |object: &Object, name, limit: f64| {
            Some(object.number(name).unwrap_or(0.0)).filter(|part| (0.0..=limit).contains(part))
        };
        // 24:00 and a leap second are both legal, and run on into what follows.
        let local = within(clock, "hour_component", 24.0)? * 3600.0
            + within(clock, "minute_component", 59.0)? * 60.0;
        let nanoseconds = (within(clock, "second_component", 61.0)? * 1e9).round();
        let offset = within(zone, "hour_offset", 24.0)? * 3600.0
            + within(zone, "minute_offset", 59.0)? * 60.0;
        let seconds = match zone.text("sense") {
            Some("ahead") => local - offset,
            Some("behind") => local + offset,
            _ if offset == 0.0 => local,
            _ => return None,
        };
        Some(
            SignedDuration::from_secs(seconds as i64)
                + SignedDuration::from_nanos(nanoseconds as i64),
        )
    }
}

/// Restates ordinal and week dates, which the ARM lacks, by month and day.
pub(super) fn restate_other_dates(model: &mut Model) {
    for date in model.objects.iter_mut().filter(|object| object.is("Calendar_date")) {
        if date.get("month_component").is_none()
            && let Some(civil) = civil_date(date)
        {
            date.attributes = components(civil).into();
        }
    }
}

fn civil_date(date: &Object) -> Option<Date> {
    fn part<T: TryFrom<i64>>(date: &Object, name: &str) -> Option<T> {
        T::try_from(date.number(name)? as i64).ok()
    }
    let year = part(date, "year_component").filter(|year| *year > 0)?;
    if let Some(day) = part(date, "day_of_year") {
        Date::new(year, 1, 1).ok()?.with().day_of_year(day).build().ok()
    } else if let Some(week) = part(date, "week") {
        let weekday = Weekday::from_monday_one_offset(part(date, "weekday").unwrap_or(1)).ok()?;
        Some(ISOWeekDate::new(year, week, weekday).ok()?.date())
    } else {
        Date::new(year, part(date, "month_component")?, part(date, "day_component")?).ok()
    }
}

fn components(date: Date) -> [(&'static str, Value); 3] {
    [
        ("year_component", Value::Integer(date.year().into())),
        ("month_component", Value::Integer(date.month().into())),
        ("day_component", Value::Integer(date.day().into())),
    ]
}
