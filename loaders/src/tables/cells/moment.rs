//! Dates and times of day as people and spreadsheets spell them.

use super::number::Number;
use super::text::plain;
use super::time_of_day::{in_western_order, split_at_clock};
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
pub const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

/// What one cell says of a time. Any part may be missing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Moment {
    /// The date under each of [`ORDERS`]: all alike where the spelling leaves no doubt.
    pub(super) dates: [Option<Date>; 3],
    /// The date is written with dots, which by custom puts the day first.
    pub(super) dotted: bool,
    /// Since midnight; 24:00 is the day's end.
    pub(super) clock: Option<SignedDuration>,
    pub(super) offset: Option<Offset>,
    /// A zone's name or abbreviation.
    pub(super) zone: Option<String>,
}

/// The date that was read last, which the next rows of a log mostly repeat.
#[derive(Default)]
pub struct LastDate(String, Option<Moment>);

impl LastDate {
    fn read(&mut self, text: &str) -> Option<Moment> {
        if self.0 != text {
            text.clone_into(&mut self.0);
            self.1 = Moment::from_date(text);
        }
        self.1.clone()
    }
}

impl Moment {
    pub fn read(text: &str) -> Option<Self> {
        Self::read_with(text, Self::from_date)
    }

    /// As [`read`](Self::read), but faster for one cell after another.
    pub fn read_after(text: &str, last: &mut LastDate) -> Option<Self> {
        Self::read_with(text, |date| last.read(date))
    }

    fn read_with(text: &str, mut from_date: impl FnMut(&str) -> Option<Self>) -> Option<Self> {
        let text = in_western_order(plain(text));
        if !text.contains(':') {
            return Self::from_number(&text).or_else(|| from_date(&text));
        }
        let (date, clock, rest) = split_at_clock(&text)?;
        let mut moment = match date.trim_end_matches([' ', ',', 'T', '_', '-']) {
            "" if date.trim_start().is_empty() => Self::default(),
            date => from_date(date)?,
        };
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

    pub fn clock(&self) -> Option<SignedDuration> {
        self.clock
    }

    /// This date, at the time of day that another cell gives if this one gives none.
    pub fn or_at(self, time: Self) -> Self {
        if self.is_past_midnight() || !time.has_clock() { self } else { self.at(time) }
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

    /// The same day in the same zone, so long after midnight.
    pub fn with_clock(&self, clock: SignedDuration) -> Self {
        Self { clock: Some(clock), ..self.clone() }
    }

    /// `930`, `0930` or `093000`, in a column that is known to hold such times of day.
    pub fn from_digits(text: &str) -> Option<Self> {
        let digits = i64::from(whole(text).filter(|_| text.len() <= 6)?);
        let digits = if text.len() > 4 { digits } else { digits * 100 };
        let (minute, second) = (digits / 100 % 100, digits % 100);
        let clock = SignedDuration::from_secs(digits / 10_000 * 3600 + minute * 60 + second);
        (minute < 60 && second < 60 && digits <= 240_000).then(|| Self::default().with_clock(clock))
    }

    /// Whole seconds or milliseconds since 1970, as [`read`](Self::read) takes them, but quickly.
    pub fn from_unix(text: &str) -> Option<Timestamp> {
        match text.parse::<i64>().ok()? {
            seconds @ 900_000_000..4_200_000_000 => Timestamp::from_second(seconds).ok(),
            millis @ 900_000_000_000..4_200_000_000_000 => Timestamp::from_millisecond(millis).ok(),
            _ => None,
        }
    }

    /// `2024030410`. Only a whole column tells these from seconds since 1970.
    pub fn from_compact_hour(text: &str) -> Option<Self> {
        let is_such = text.len() == 10 && (text.starts_with("19") || text.starts_with("20"));
        is_such.then(|| Self::from_compact(&format!("{text}00"))).flatten()
    }

    pub fn on(date: Date) -> Self {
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
            19e6..22e6 | 19e10..22e10 | 19e12..22e12 => Self::from_compact(text),
            9e8..42e8 => unix(value * 1e3),
            9e11..42e11 => unix(value),
            _ => None,
        }
    }

    /// `20240304`, `202403041030`, `20240304103000` and `20240304T103000Z`.
    fn from_compact(text: &str) -> Option<Self> {
        let (day, rest) = text.split_at_checked(8).filter(|(day, _)| whole(day).is_some())?;
        let day = Self::on(calendar(&day[..4], &day[4..6], &day[6..])?);
        let rest = rest.trim_start_matches(['T', ' ', '_']);
        if rest.is_empty() {
            return Some(day);
        }
        let (hour, minute, rest) = (rest.get(..2)?, rest.get(2..4)?, rest.get(4..)?);
        let colon = if rest.starts_with(|it: char| it.is_ascii_digit()) { ":" } else { "" };
        let time = format!("{hour}:{minute}{colon}{rest}");
        Some(day.at(Self::read(&time).filter(|time| !time.has_date())?))
    }

    fn from_date(text: &str) -> Option<Self> {
        // Most logs have a million dates of this one form.
        if let [_, _, _, _, b'-' | b'/', _, _, b'-' | b'/', _, _] = text.as_bytes() {
            return calendar(&text[..4], &text[5..7], &text[8..]).map(Self::on);
        }
        let separators = ['-', '/', '.', ' ', ',', '年', '月', '日', '년', '월', '일'];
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

/// Whether a cell holds a number or a time, as no header does.
pub fn is_value(text: &str) -> bool {
    Number::read(&plain(text)).is_some_and(|it| it.suffix.is_empty())
        || Moment::read(text).is_some()
}
