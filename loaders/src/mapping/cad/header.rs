//! When a file was written.

use crate::part21::Exchange;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

pub(super) fn written(exchange: &Exchange) -> Option<Timestamp> {
    let entry = exchange.header().find(|record| record.name() == "FILE_NAME")?;
    time_stamp(entry.parameters().get(1)?.text()?)
}

/// ISO 8601 as exporters write it: with words before it, digits left out, or no time or zone.
/// A time without a zone counts as UTC.
fn time_stamp(text: &str) -> Option<Timestamp> {
    if let Ok(time) = DateTime::strptime("%a %b %d %H:%M:%S %Y", text.trim()) {
        return Offset::UTC.to_timestamp(time).ok();
    }
    let text = text.trim_start_matches(|it: char| !it.is_ascii_digit());
    let (date, clock) = text.split_once(['T', 't', ' ']).unwrap_or((text, ""));
    let (clock, zone) = clock.split_at(clock.find(['+', '-']).unwrap_or(clock.len()));
    let [year, month, day] = fields(date, 4);
    let [hour, minute, second] = fields(clock.split(['.', ',']).next()?, 2);
    let [zone_hours, zone_minutes, _] = fields(zone, 2).map(|it| i64::from(it.unwrap_or(0)));
    let small = |field: Option<i16>| i8::try_from(field.unwrap_or(0)).ok();
    let year = year.filter(|&year| year > 1900)?;
    let time = DateTime::new(
        year,
        small(month)?,
        small(day)?,
        small(hour)?,
        small(minute)?,
        small(second)?,
        0,
    );
    let ahead = (zone_hours * 60 + zone_minutes) * if zone.starts_with('-') { -1 } else { 1 };
    Offset::UTC.to_timestamp(time.ok()?).ok()?.checked_sub(SignedDuration::from_mins(ahead)).ok()
}

/// Three numbers, with or without separators. The first has up to `width` digits, the others two.
fn fields(mut text: &str, width: usize) -> [Option<i16>; 3] {
    [width, 2, 2].map(|width| {
        text = text.trim_start_matches(|it: char| !it.is_ascii_digit());
        let (digits, rest) =
            text.split_at(text.bytes().take(width).take_while(u8::is_ascii_digit).count());
        text = rest;
        digits.parse().ok()
    })
}

#[cfg(test)]
mod tests {
    use super::time_stamp;

    #[test]
    fn exporters_time_stamps_are_read() {
        for (text, time) in [
            ("2024-05-06T14:18:06-04:00", "2024-05-06T18:18:06Z"),
            ("2000-6-2T8:54:57-5:00", "2000-06-02T13:54:57Z"),
            ("2002-02-19 T12:10:25+0530", "2002-02-19T06:40:25Z"),
            ("Time stamp: 2023-03-07 07:33:29.671877", "2023-03-07T07:33:29Z"),
            ("2011-03-01T", "2011-03-01T00:00:00Z"),
            ("20110301T101500Z", "2011-03-01T10:15:00Z"),
            ("Tue Mar 05 10:00:00 2019", "2019-03-05T10:00:00Z"),
        ] {
            assert_eq!(time_stamp(text), time.parse().ok(), "{text}");
        }
        for text in ["", "yesterday", "03/04/2020", "2020-13-01", "é1é"] {
            assert_eq!(time_stamp(text), None, "{text}");
        }
    }
}
