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
    // First, since Etc/GMT+5 is five hours behind Greenwich.
    let mut names = header.split([',', '(', '[', ')', ']', ' ']).filter(|it| it.contains('/'));
    if let Some(zone) = names.find_map(|name| TimeZoneDatabase::bundled().get(name).ok()) {
        return Some(zone);
    }
    let upper = header.to_ascii_uppercase();
    if let Some(start) = upper.find("UTC").or_else(|| upper.find("GMT")) {
        return parse_offset(upper[start..].trim_end_matches([')', ']', ' '])).map(TimeZone::fixed);
    }
    let remark = header.split([',', '(', '[']).nth(1)?.trim_matches([')', ']', ' ']);
    parse_zone(remark).ok().filter(|_| remark.contains(['/', '+', '-']))
}

/// Abbreviations that stand for one offset, in minutes. CST, IST, BST and AST stand for several.
const ABBREVIATIONS: &str = "HST=-600 AKST=-540 AKDT=-480 PST=-480 PDT=-420 MST=-420 MDT=-360 \
    CDT=-300 EST=-300 EDT=-240 ADT=-180 NST=-210 NDT=-150 BRT=-180 WET=0 WEST=60 CET=60 MEZ=60 \
    CEST=120 MESZ=120 EET=120 EEST=180 SAST=120 EAT=180 MSK=180 HKT=480 SGT=480 AWST=480 JST=540 \
    KST=540 ACST=570 ACDT=630 AEST=600 AEDT=660 NZST=720 NZDT=780";
/// A clock that changes between two abbreviations, and a zone whose clocks do so.
const PAIRS: &str = "PST/PDT=America/Los_Angeles MST/MDT=America/Denver CST/CDT=America/Chicago \
    EST/EDT=America/New_York AST/ADT=America/Halifax AKST/AKDT=America/Anchorage \
    GMT/BST=Europe/London CET/CEST=Europe/Berlin MEZ/MESZ=Europe/Berlin EET/EEST=Europe/Helsinki \
    AEST/AEDT=Australia/Sydney NZST/NZDT=Pacific/Auckland";

fn look_up<'a>(table: &'a str, name: &str) -> Option<&'a str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(name)?.strip_prefix('='))
}

pub fn usual_offset(abbreviation: &str) -> Option<Offset> {
    Offset::from_seconds(look_up(ABBREVIATIONS, abbreviation)?.parse::<i32>().ok()? * 60).ok()
}

/// The abbreviation in a header such as `Date-Time (ADT)` or `Time EST/EDT`, and its zone.
pub fn abbreviated_zone(header: &str) -> Option<(&str, TimeZone)> {
    header.split([',', '(', '[', ')', ']', ' ', '_']).find_map(|word| {
        let swapped = word.split_once('/').map(|(one, other)| format!("{other}/{one}"));
        let pair = look_up(PAIRS, word).or_else(|| look_up(PAIRS, &swapped?));
        let zone = pair.and_then(|name| TimeZoneDatabase::bundled().get(name).ok());
        Some((word, zone.or_else(|| usual_offset(word).map(TimeZone::fixed))?))
    })
}
