use super::*;
use crate::tables::choices::{DateOrder, Decimal, RepeatedHour};
use crate::tables::error::Fault;
use jiff::Timestamp;
use jiff::tz::Offset;

fn clock(zone: &str, order: DateOrder) -> Clock {
    Clock {
        zone: parse_zone(zone).ok(),
        orders: vec![order],
        is_order_given: true,
        repeated_hour: None,
    }
}

fn instant(clock: &Clock, text: &str) -> Result<String, Fault> {
    let moment = Moment::read(text).unwrap_or_else(|| panic!("{text} is a time"));
    clock.instant(&moment).map(|time| time.earliest.to_string())
}

#[test]
fn numbers_are_read_in_every_spelling_that_has_one_meaning() {
    let cases = [
        ("12,5", 12.5),
        ("−3.25", -3.25),
        ("１２.５", 12.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u{a0}234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1,234,567", 1_234_567.0),
        ("0,123", 0.123),
        ("+.5", 0.5),
        ("1,5E-3", 0.0015),
    ];
    for (text, value) in cases {
        let text = plain(text);
        let number = Number::read(&text).unwrap();
        assert_eq!((number.certain(), number.suffix), (Some(value), ""), "{text}");
    }
    assert_eq!(Number::read("21.5 °C").unwrap().suffix, "°C");
    for text in ["NaN", "inf", "1e999", "1,23,4", "1.2.3", "-", ".", "about 5", "1,234.5.6"] {
        assert_eq!(Number::read(text), None, "{text}");
    }
}

#[test]
fn a_mark_before_three_digits_is_left_open() {
    let number = Number::read("1,234").unwrap();
    assert_eq!(number.certain(), None);
    assert_eq!(number.with(Decimal::Point), Some(1234.0));
    assert_eq!(number.with(Decimal::Comma), Some(1.234));
}

#[test]
fn any_number_is_read_back_under_its_own_convention() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let scale = 10_i64.pow(random.u32(1..11));
        let places = random.usize(..5);
        let text = format!("{:.places$}", random.i64(-scale..scale) as f64 / 100.0);
        let (decimal, mark, thousands) =
            [(Decimal::Point, ".", ","), (Decimal::Comma, ",", "."), (Decimal::Comma, ",", " ")]
                [random.usize(..3)];
        let mut spelled = text.replace('.', mark);
        let (first, mut at) =
            (usize::from(text.starts_with('-')), text.find('.').unwrap_or(text.len()));
        let is_grouped = random.bool();
        while is_grouped && at > first + 3 {
            at -= 3;
            spelled.insert_str(at, thousands);
        }
        let number = Number::read(&spelled).unwrap();
        assert_eq!(Some(number), Number::any(&spelled), "{spelled}");
        assert_eq!(number.with(decimal), text.parse().ok(), "{spelled}");
        assert!(number.certain().is_none_or(|value| Some(value) == text.parse().ok()), "{spelled}");
    }
}

#[test]
fn one_instant_has_many_spellings() {
    let spellings = [
        "2024-03-04T13:30:00Z",
        "2024-03-04T14:30:00+01:00[Europe/Berlin]",
        "2024-03-04 05:30 GMT-08:00",
        "2024-03-04 14:30 CET",
        "2024-03-04 08:30 America/New_York",
        "2024/3/4 14:30",
        "04.03.2024, 14:30:00",
        "4/3/24 2:30 p.m.",
        "4-Mar-24 02:30:00 PM",
        "Monday, March 4th, 2024 at 2:30 pm",
        "Mon, 04 Mar 2024 13:30:00 GMT",
        "4. März 2024 14:30",
        "2024年3月4日 14:30",
        "20240304T133000Z",
        "20240304143000",
        "202403041430",
        "4.3.2024 2:30:00 odp.",
        "2024/03/04 下午02时30分00秒",
        "2024. 3. 4. 오후 2:30",
        "45355.60417",
        "45355,6041666667",
        "1709559000",
        "1709559000000",
    ];
    for text in spellings {
        let read = instant(&clock("Europe/Berlin", DateOrder::Dmy), text);
        assert_eq!(read.as_deref(), Ok("2024-03-04T13:30:00Z"), "{text}");
    }
    let utc = clock("UTC", DateOrder::Dmy);
    assert_eq!(instant(&utc, "2024-02-29 24:00").unwrap(), "2024-03-01T00:00:00Z");
    assert_eq!(instant(&utc, "2024-02-29 12:05 AM").unwrap(), "2024-02-29T00:05:00Z");
    assert_eq!(instant(&utc, "2024-02-29 10:00:01,25").unwrap(), "2024-02-29T10:00:01.25Z");
}

#[test]
fn what_is_no_time_is_declined() {
    let texts = "2023-02-29|2024-13-01|2024-01-01 25:00|2024-01-01 10:60|2024-01-01 13:00 PM|17|\
                 21.5|12:30.5|2024-01-01 10:00 +25:00|31/31/2024|2024-01|soon|2024-01-01 10:00 x";
    for text in texts.split('|') {
        assert_eq!(Moment::read(text), None, "{text}");
    }
}

#[test]
fn any_instant_is_read_back_in_each_format() {
    let formats = [
        ("%Y-%m-%d %H:%M:%S", DateOrder::Dmy),
        ("%d/%m/%Y %H:%M:%S", DateOrder::Dmy),
        ("%-m/%-d/%y %-I:%M:%S %p", DateOrder::Mdy),
        ("%y/%m/%d %H:%M:%S", DateOrder::Ymd),
        ("%a %b %-d %Y %H:%M:%S", DateOrder::Dmy),
        ("%d %B %Y %I:%M:%S%P", DateOrder::Mdy),
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..3000 {
        let time = Timestamp::from_second(random.i64(0..3_000_000_000)).unwrap();
        let (format, order) = formats[random.usize(..formats.len())];
        let text = Offset::constant(-8).to_datetime(time).strftime(format).to_string();
        assert_eq!(instant(&clock("-08:00", order), &text), Ok(time.to_string()), "{text}");
    }
}

#[test]
fn a_repeated_hour_follows_the_order_of_the_rows_either_way() {
    let mut clock = clock("Europe/Berlin", DateOrder::Dmy);
    clock.repeated_hour = Some(RepeatedHour::InOrder);
    let hours = |times: &[&str]| -> Vec<String> {
        let mut sequence = Sequence::default();
        let moments = times.iter().map(|time| Moment::read(&format!("2024-10-27 {time}")).unwrap());
        moments
            .map(|it| sequence.choose(clock.instant(&it).unwrap()).strftime("%R").to_string())
            .collect()
    };
    let mut local = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"];
    let mut utc = ["23:30", "00:00", "00:30", "01:00", "01:30", "02:00"];
    assert_eq!(hours(&local), utc);
    local.reverse();
    utc.reverse();
    assert_eq!(hours(&local), utc);
}

#[test]
fn no_text_causes_a_panic() {
    let pieces = [
        "2024",
        "1",
        "03",
        "99999999",
        "-",
        "/",
        ".",
        ",",
        ":",
        " ",
        "T",
        "Z",
        "+",
        "pm",
        "Mar",
        "é",
        "月",
        "e",
        "[",
        "UTC",
        "9999-12-31 24:00",
    ];
    let clock = clock("Europe/Berlin", DateOrder::Dmy);
    let mut random = fastrand::Rng::with_seed(3);
    let mut read = 0;
    for _ in 0..20_000 {
        let text: String =
            (0..random.usize(..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let time = Moment::read(&text).map(|it| clock.instant(&it));
        read += usize::from(time.is_some()) + usize::from(zone_in_header(&text).is_some());
    }
    assert!(read > 100);
}
