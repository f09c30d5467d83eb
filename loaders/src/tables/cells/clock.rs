//! From a date and a time of day to an instant.

use super::moment::Moment;
use super::zone::parse_zone;
use crate::tables::choices::{DateOrder, RepeatedHour};
use crate::tables::error::Fault;
use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

/// All that is needed to read the times of one column.
#[derive(Clone, Debug)]
pub struct Clock {
    pub zone: Option<TimeZone>,
    /// The orders of day, month and year that are still possible.
    pub orders: Vec<DateOrder>,
    pub repeated_hour: Option<RepeatedHour>,
}

/// How far the times of one series have come, for `--repeated-hour in-order`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequence {
    last: Option<Timestamp>,
    last_certain: Option<Timestamp>,
}

impl Clock {
    pub fn instant(&self, moment: &Moment, sequence: &mut Sequence) -> Result<Timestamp, Fault> {
        let midnight = self.date(moment)?.to_datetime(Time::midnight());
        let local = midnight.checked_add(moment.clock.unwrap_or_default()).map_err(out_of_range)?;
        if let Some(offset) = moment.offset {
            return offset.to_timestamp(local).map_err(out_of_range);
        }
        match (&moment.zone, &self.zone) {
            (Some(name), _) if name.contains('/') => {
                self.in_zone(local, &parse_zone(name).map_err(|it| Fault::Invalid(it.0))?, sequence)
            }
            (Some(abbreviation), Some(zone)) => abbreviated(local, zone, abbreviation),
            (None, zone) if moment.clock.is_none() => {
                zone.as_ref().unwrap_or(&TimeZone::UTC).to_timestamp(local).map_err(out_of_range)
            }
            (None, Some(zone)) => self.in_zone(local, zone, sequence),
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
            (None, [order]) => Err(Fault::Invalid(format!("is not a date in the order {order}"))),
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

    fn in_zone(
        &self,
        local: DateTime,
        zone: &TimeZone,
        sequence: &mut Sequence,
    ) -> Result<Timestamp, Fault> {
        let name = zone.iana_name().unwrap_or("the zone");
        let at = |offset: Offset| offset.to_timestamp(local).map_err(out_of_range);
        let instant = match zone.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } => *sequence.last_certain.insert(at(offset)?),
            AmbiguousOffset::Gap { before, .. } => {
                return Err(Fault::Invalid(format!(
                    "does not exist in {name}, where the clocks went forward; for a clock that \
                     stayed on standard time give `timezone: {before}`"
                )));
            }
            AmbiguousOffset::Fold { before, after } => match self.repeated_hour {
                Some(RepeatedHour::Earlier) => at(before)?,
                Some(RepeatedHour::Later) => at(after)?,
                Some(RepeatedHour::InOrder) => sequence.next_of(at(before)?, at(after)?),
                None => {
                    return Err(Fault::Undecided(format!(
                        "occurs twice in {name}, where the clocks went back; give `repeated-hour` \
                         earlier, later or in-order"
                    )));
                }
            },
        };
        Ok(*sequence.last.insert(instant))
    }
}

impl Sequence {
    /// The one that carries the series on in its direction; some loggers list the newest first.
    fn next_of(&self, earlier: Timestamp, later: Timestamp) -> Timestamp {
        let runs_backwards = self.last_certain.is_some_and(|certain| certain > later);
        match self.last {
            Some(last) if runs_backwards && later < last => later,
            Some(last) if !runs_backwards && earlier <= last => later,
            _ => earlier,
        }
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
