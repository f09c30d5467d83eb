//! Dates and times of day as people and spreadsheets spell them.

use super::number::Number;
use super::text::plain;
use super::zone::parse_offset;
use crate::tables::choices::{DateOrder, Decimal};
use jiff::civil::{Date, Time, date};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

const MONTHS: [&str; 12] = [
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

/// What one cell says of a time. Any part may be missing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Moment {
    /// The date under each of [`ORDERS`]: all alike where the spelling leaves no doubt.
    pub(super) dates: [Option<Date>; 3],
    /// The date is written with dots, which by custom puts the day first.
    dotted: bool,
    /// Since midnight; 24:00 is the day's end.
    pub(super) clock: Option<SignedDuration>,
    pub(super) offset: Option<Offset>,
    /// A zone's name or abbreviation.
    pub(super) zone: Option<String>,
}

impl Moment {
    pub fn read(text: &str) -> Option<Self> {
        let text = plain(text);
        let Some(colon) = text.find(':') else {
            return Self::from_number(&text).or_else(|| Self::from_date(&text));
        };
        let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let mut moment = match date.trim_end_matches([' ', ',', 'T', '_', '-']) {
            "" if date.is_empty() => Self::default(),
            date => Self::from_date(date)?,
        };
        let (clock, rest) = clock(&text[date.len()..])?;
        moment.clock = Some(clock);
        if rest.is_empty() {
            return Some(moment);
        }
        // A zone in brackets after an offset adds nothing to the instant.
        let zone = rest.split_once('[').map_or(rest, |(offset, _)| offset).trim();
        let zone =
            if zone.is_empty() { rest } else { zone }.trim_matches(['[', ']', '(', ')', ' ']);
        moment.offset = parse_offset(zone);
        if moment.offset.is_none() && !zone.is_empty() {
            let is_name = zone.len() > 2 && zone.starts_with(|c: char| c.is_ascii_uppercase());
            moment.zone = Some(is_name.then(|| zone.to_owned())?);
        }
        Some(moment)
    }

    pub fn has_date(&self) -> bool {
        self.dates.iter().any(Option::is_some)
    }

    pub fn has_clock(&self) -> bool {
        self.clock.is_some()
    }

    pub fn is_past_midnight(&self) -> bool {
        self.clock.is_some_and(|clock| !clock.is_zero())
    }

    /// This date, at the time of day that another cell gives.
    pub fn at(self, time: Self) -> Self {
        Self { dates: self.dates, dotted: self.dotted, ..time }
    }

    pub(super) fn date(&self, order: DateOrder) -> Option<Date> {
        self.dates[order as usize]
    }

    pub(super) fn is_certain(&self) -> bool {
        self.dates.iter().all(|date| *date == self.dates[0])
    }

    fn on(date: Date) -> Self {
        Self { dates: [Some(date); 3], ..Self::default() }
    }

    /// The ranges are narrow, so that a row number or a measurement is not taken for a time.
    fn from_number(text: &str) -> Option<Self> {
        let number = Number::read(text).filter(|number| number.suffix.is_empty())?;
        let value = number.certain().or(number.with(Decimal::Point))?;
        let unix = |millis: f64| {
            let time =
                Offset::UTC.to_datetime(Timestamp::from_millisecond(millis.round() as i64).ok()?);
            let clock = Some(time.time().duration_since(Time::midnight()));
            Some(Self { clock, offset: Some(Offset::UTC), ..Self::on(time.date()) })
        };
        // A serial number with few decimals is only good to the second.
        let step =
            if text.split(['.', ',']).nth(1).is_some_and(|it| it.len() > 8) { 1.0 } else { 1e3 };
        let millis = (value.fract() * 86_400_000.0 / step).round() * step;
        let clock = Some(SignedDuration::from_millis(millis as i64));
        match value {
            0.0..1.0 => Some(Self { clock, ..Self::default() }),
            20_000.0..80_000.0 => {
                let day =
                    date(1899, 12, 30).checked_add(SignedDuration::from_hours(value as i64 * 24));
                Some(Self { clock: clock.filter(|_| value.fract() > 0.0), ..Self::on(day.ok()?) })
            }
            19e6..22e6 | 19e12..22e12 => Self::from_compact(text),
            9e8..42e8 => unix(value * 1e3),
            9e11..42e11 => unix(value),
            _ => None,
        }
    }

    /// `20240304`, `20240304103000` and `20240304T103000Z`.
    fn from_compact(text: &str) -> Option<Self> {
        let (day, rest) = text.split_at_checked(8).filter(|(day, _)| whole(day).is_some())?;
        let day = Self::on(calendar(&day[..4], &day[4..6], &day[6..])?);
        let rest = rest.trim_start_matches(['T', ' ', '_']);
        if rest.is_empty() {
            return Some(day);
        }
        let time = format!("{}:{}:{}", rest.get(..2)?, rest.get(2..4)?, rest.get(4..)?);
        Some(day.at(Self::read(&time).filter(|time| !time.has_date())?))
    }

    fn from_date(text: &str) -> Option<Self> {
        // Most logs have a million dates of this one form.
        if let [_, _, _, _, b'-' | b'/', _, _, b'-' | b'/', _, _] = text.as_bytes() {
            return calendar(&text[..4], &text[5..7], &text[8..]).map(Self::on);
        }
        let separators = ['-', '/', '.', ' ', ',', '年', '月', '日'];
        let is_filler = |word: &str| word.is_empty() || word == "at" || abbreviates(word, WEEKDAYS);
        let mut words = text.split(separators).filter(|word| !is_filler(word));
        let (Some(a), Some(b), Some(c), None) =
            (words.next(), words.next(), words.next(), words.next())
        else {
            return Self::from_compact(text);
        };
        let moment = match (month_named(a), month_named(b)) {
            (Some(month), _) => Self::on(day_of(c, month, b)?),
            (_, Some(month)) if a.len() == 4 && whole(a).is_some() => {
                Self::on(day_of(a, month, c)?)
            }
            (_, Some(month)) => Self::on(day_of(c, month, a)?),
            _ if a.len() == 4 => Self::on(calendar(a, b, c)?),
            _ => {
                let dates = [calendar(c, b, a), calendar(c, a, b), calendar(a, b, c)];
                Self { dates, dotted: text.contains('.'), ..Self::default() }
            }
        };
        moment.has_date().then_some(moment)
    }
}

fn whole(digits: &str) -> Option<i32> {
    digits.parse().ok().filter(|_| digits.as_bytes()[0].is_ascii_digit())
}

fn abbreviates(word: &str, names: &str) -> bool {
    let is_word = word.len() > 2 && word.starts_with(char::is_alphabetic);
    is_word && names.split(' ').any(|name| name.starts_with(&word.to_lowercase()))
}

fn month_named(word: &str) -> Option<i32> {
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| abbreviates(word, names));
    months.next().filter(|_| months.next().is_none()).map(|(month, _)| month)
}

fn calendar(year: &str, month: &str, day: &str) -> Option<Date> {
    day_of(year, whole(month)?, day)
}

fn day_of(year: &str, month: i32, day: &str) -> Option<Date> {
    let year = match (year.len(), whole(year)?) {
        (4, year @ 1..) => year,
        (2, year @ 69..) => 1900 + year,
        (2, year) => 2000 + year,
        _ => return None,
    };
    let ordinal = || ["st", "nd", "rd", "th"].iter().find_map(|it| day.strip_suffix(it));
    let day = if day.len() > 2 { ordinal()? } else { day };
    let day = whole(day).filter(|_| day.len() <= 2)?;
    Date::new(year as i16, month.try_into().ok()?, day as i8).ok()
}

/// The time of day at the start of `text`, and what follows it.
fn clock(text: &str) -> Option<(SignedDuration, &str)> {
    let end = text.find(|c: char| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(text.len());
    let (time, fraction) = text[..end].split_once(['.', ',']).unwrap_or((&text[..end], ""));
    let mut parts = time.split(':').map(|part| whole(part).filter(|_| part.len() <= 2));
    let (hour, minute) = (parts.next()??, parts.next()??);
    // 12:30.5 is what Excel makes of minutes and seconds, having dropped the hour.
    let second = parts.next().unwrap_or(fraction.is_empty().then_some(0))?;
    let nanos = if fraction.is_empty() { 0 } else { whole(&format!("{fraction:0<9.9}"))? };
    let rest = text[end..].trim_start();
    let half =
        [("am", 0), ("pm", 12), ("a.m.", 0), ("p.m.", 12)].into_iter().find_map(|(word, hours)| {
            let (start, rest) = rest.split_at_checked(word.len())?;
            let is_whole_word = !rest.starts_with(char::is_alphabetic);
            (start.eq_ignore_ascii_case(word) && is_whole_word).then_some((hours, rest))
        });
    let (hour, rest) = match half {
        Some((hours, rest)) => ((1..=12).contains(&hour).then_some(hour % 12 + hours)?, rest),
        None => (hour, rest),
    };
    let clock = SignedDuration::new(i64::from(hour * 3600 + minute * 60 + second), nanos);
    let is_valid = minute < 60 && second < 60 && clock <= SignedDuration::from_hours(24);
    (is_valid && parts.next().is_none()).then_some((clock, rest))
}

/// What the dates of a table say about the order of day, month and year.
#[derive(Clone, Copy, Debug, Default)]
pub struct Orders {
    ruled_out: [bool; 3],
    dotted: bool,
}

impl Orders {
    pub fn see(&mut self, moment: &Moment) {
        if moment.has_date() {
            self.dotted |= moment.dotted;
            self.ruled_out
                .iter_mut()
                .zip(moment.dates)
                .for_each(|(out, date)| *out |= date.is_none());
        }
    }

    /// The orders that fit every date.
    pub fn possible(self) -> Vec<DateOrder> {
        if self.dotted && !self.ruled_out[DateOrder::Dmy as usize] {
            return vec![DateOrder::Dmy];
        }
        ORDERS.into_iter().filter(|order| !self.ruled_out[*order as usize]).collect()
    }
}

/// Whether a cell holds a number or a time, as no header does.
pub fn is_value(text: &str) -> bool {
    Number::read(&plain(text)).is_some_and(|it| it.suffix.is_empty())
        || Moment::read(text).is_some()
}
