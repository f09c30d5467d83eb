//! From a date and a time of day to an instant.

use super::moment::Moment;
use super::zone::{parse_zone, usual_offset};
use crate::tables::choices::{DateOrder, RepeatedHour};
use crate::tables::error::Fault;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

/// All that is needed to read the times of one column.
#[derive(Clone, Debug)]
pub struct Clock {
    pub zone: Option<TimeZone>,
    /// The orders of day, month and year that are still possible.
    pub orders: Vec<DateOrder>,
    /// An option gives the order, so a date that does not fit it is merely a bad cell.
    pub is_order_given: bool,
    pub repeated_hour: Option<RepeatedHour>,
}

/// How far the times of one series have come, for `--repeated-hour in-order`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequence {
    last: Option<Timestamp>,
    last_certain: Option<Timestamp>,
}

/// An instant, or under `in-order` one of two that only the rows around it can choose between.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct When {
    pub earliest: Timestamp,
    /// The seconds to the other one, or 0.
    pub fold: i32,
}

impl From<Timestamp> for When {
    fn from(earliest: Timestamp) -> Self {
        Self { earliest, fold: 0 }
    }
}

impl Clock {
    pub fn instant(&self, moment: &Moment) -> Result<When, Fault> {
        let midnight = self.date(moment)?.to_datetime(Time::midnight());
        let local = midnight.checked_add(moment.clock.unwrap_or_default()).map_err(out_of_range)?;
        let at = |offset: Offset| Ok(offset.to_timestamp(local).map_err(out_of_range)?.into());
        let usual = || usual_offset(moment.zone.as_deref().filter(|_| self.zone.is_none())?);
        if let Some(offset) = moment.offset.or_else(usual) {
            return at(offset);
        }
        match (&moment.zone, &self.zone) {
            (Some(name), _) if name.contains('/') => {
                self.in_zone(local, &parse_zone(name).map_err(|it| Fault::Invalid(it.0))?)
            }
            (Some(abbreviation), Some(zone)) => abbreviated(local, zone, abbreviation).map(When::from),
            (None, zone) if moment.clock.is_none() => {
                let zone = zone.clone().unwrap_or(TimeZone::UTC);
                Ok(zone.to_timestamp(local).map_err(out_of_range)?.into())
            }
            (None, Some(zone)) => self.in_zone(local, zone),
            (_, None) => Err(Fault::Undecided(
                "has no offset from UTC; give the zone, such as `timezone: UTC`, `timezone: -08:00` \
                 or `timezone: Europe/Berlin`"
                    .to_owned(),
            )),
        }
    }

    fn date(&self, moment: &Moment) -> Result<Date, Fault> {
        if moment.is_certain() {
            return moment.dates[0].ok_or_else(|| Fault::Invalid("has no date".to_owned()));
        }
        let dates = || self.orders.iter().filter_map(|order| Some((order, moment.date(*order)?)));
        match (dates().next(), self.orders.as_slice()) {
            (Some((_, first)), _) if dates().all(|(_, date)| date == first) => Ok(first),
            (None, [order]) if self.is_order_given => {
                Err(Fault::Invalid(format!("is not a date in the order {order}")))
            }
            (None, _) => Err(Fault::Undecided(
                "is one of dates that no single order of day and month fits; give `date-order` \
                 dmy, mdy or ymd to find the odd ones"
                    .to_owned(),
            )),
            (Some(_), _) => {
                let choices =
                    dates().map(|(order, date)| format!("{date} (`date-order: {order}`)"));
                Err(Fault::Undecided(format!(
                    "may be {}",
                    choices.collect::<Vec<_>>().join(" or ")
                )))
            }
        }
    }

    fn in_zone(&self, local: DateTime, zone: &TimeZone) -> Result<When, Fault> {
        let name = zone.iana_name().unwrap_or("the zone");
        let at = |offset: Offset| offset.to_timestamp(local).map_err(out_of_range);
        let instant = match zone.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } => at(offset)?,
            AmbiguousOffset::Gap { before, .. } => {
                return Err(Fault::Invalid(format!(
                    "does not exist in {name}, where the clocks went forward; for a clock that \
                     stayed on standard time give `timezone: {before}`"
                )));
            }
            AmbiguousOffset::Fold { before, after } => match self.repeated_hour {
                Some(RepeatedHour::Earlier) => at(before)?,
                Some(RepeatedHour::Later) => at(after)?,
                Some(RepeatedHour::InOrder) => {
                    return Ok(When {
                        earliest: at(before)?,
                        fold: before.seconds() - after.seconds(),
                    });
                }
                None => {
                    return Err(Fault::Undecided(format!(
                        "occurs twice in {name}, where the clocks went back; give `repeated-hour` \
                         earlier, later or in-order"
                    )));
                }
            },
        };
        Ok(instant.into())
    }
}

impl Sequence {
    /// The instant that carries the series on in its direction; some loggers list the newest first.
    pub fn choose(&mut self, When { earliest, fold }: When) -> Timestamp {
        let later =
            earliest.checked_add(SignedDuration::from_secs(fold.into())).unwrap_or(earliest);
        let runs_backwards = self.last_certain.is_some_and(|certain| certain > later);
        let instant = match self.last {
            _ if fold == 0 => *self.last_certain.insert(earliest),
            Some(last) if runs_backwards && later < last => later,
            Some(last) if !runs_backwards && earliest <= last => later,
            _ => earliest,
        };
        *self.last.insert(instant)
    }
}

/// An abbreviation such as CST means different things around the world, but one thing in a zone.
fn abbreviated(local: DateTime, zone: &TimeZone, abbreviation: &str) -> Result<Timestamp, Fault> {
    let both = zone.to_ambiguous_timestamp(local);
    let mut instants = [both.earlier(), both.later()].into_iter().flatten();
    instants.find(|it| zone.to_offset_info(*it).abbreviation() == abbreviation).ok_or_else(|| {
        Fault::Invalid("ends in what `timezone` does not call its time on that day".to_owned())
    })
}

fn out_of_range(_: jiff::Error) -> Fault {
    Fault::Invalid("is out of range".to_owned())
}
