//! Time zones and offsets from UTC.

use super::text::plain;
use crate::tables::error::Unreadable;
use jiff::tz::{Offset, TimeZone, TimeZoneDatabase};

/// `Z`, `UTC`, `-08:00`, `+0530`, `GMT+1`.
pub fn parse_offset(text: &str) -> Option<Offset> {
    let is_utc = |word: &str| ["Z", "UTC", "GMT"].iter().any(|it| it.eq_ignore_ascii_case(word));
    let Some((name, digits)) = text.split_once(['+', '-']) else {
        return is_utc(text).then_some(Offset::UTC);
    };
    let digits = digits.trim();
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, "0"),
    };
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    let sign = if text[name.len()..].starts_with('-') { -1 } else { 1 };
    let is_valid = hours <= 14 && minutes < 60 && (name.is_empty() || is_utc(name.trim()));
    let seconds = sign * (i32::from(hours) * 3600 + i32::from(minutes) * 60);
    Offset::from_seconds(seconds).ok().filter(|_| is_valid)
}

/// The rules come from the program and not the machine, so that a store is the same everywhere.
pub fn parse_zone(text: &str) -> Result<TimeZone, Unreadable> {
    let named = || TimeZoneDatabase::bundled().get(text).ok();
    parse_offset(&plain(text)).map(TimeZone::fixed).or_else(named).ok_or_else(|| {
        let forms = "an offset such as -08:00, or a name such as Europe/Berlin";
        Unreadable(format!("'{text}' is no zone; give {forms}"))
    })
}

/// The zone that a header such as `Date Time, GMT-08:00` or `Time (Europe/Berlin)` gives.
pub fn zone_in_header(header: &str) -> Option<TimeZone> {
    let header = plain(header);
    let upper = header.to_ascii_uppercase();
    if let Some(start) = upper.find("UTC").or_else(|| upper.find("GMT")) {
        return parse_offset(upper[start..].trim_end_matches([')', ']', ' '])).map(TimeZone::fixed);
    }
    let remark = header.split([',', '(', '[']).nth(1)?.trim_matches([')', ']', ' ']);
    parse_zone(remark).ok().filter(|_| remark.contains(['/', '+', '-']))
}
