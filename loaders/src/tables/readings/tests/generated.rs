//! Seeded logs in many forms.

use super::support::{options, try_read};
use crate::tables::progress::Watch;
use crate::tables::read::parse;
use crate::tables::readings::Sharing;
use fastrand::Rng;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use std::sync::atomic::{AtomicU64, Ordering};

/// A log, the options that it needs, and its readings.
fn generate(random: &mut Rng) -> (String, String, Vec<String>) {
    let forms = [
        ("time", "%F %T", "ymd"),
        ("time", "%FT%T%:z", "ymd"),
        ("time", "%-m/%-d/%y %-I:%M:%S %p", "mdy"),
        ("time", "\"%d %b %Y %T\"", "dmy"),
        ("time", "%F %T %Z", "ymd"),
        ("time", "%s", "ymd"),
        ("date|time", "%d.%m.%Y|%T", "dmy"),
        ("year|doy|hour|minute|second", "%Y|%j|%H|%M|%S", "ymd"),
    ];
    let (header, format, order) = forms[random.usize(..forms.len())];
    let zone = random.choice(["UTC", "Europe/Berlin", "America/Denver"]).unwrap();
    let (delimiter, mark) =
        random.choice([(",", "."), (";", ","), ("\t", "."), ("\t", ",")]).unwrap();
    let end = random.choice(["\n", "\r\n", "\r", "\n\n"]).unwrap();
    let nights =
        ["2024-10-26T20:00Z", "2024-11-03T04:00Z", "2024-03-30T20:00Z", "2023-12-31T20:00Z"];
    let mut time: Timestamp = random.choice(nights).unwrap().parse().unwrap();
    let step = SignedDuration::from_secs(random.choice([421, 600, 1800]).unwrap());
    let header = format!("{header}|a (K)|note|b (m){end}");
    let (mut table, mut readings) = (format!("Logger 5{end}{header}"), [vec![], vec![]]);
    for row in 0..random.usize(30..90) {
        time += step;
        let mut cell = |at: usize| {
            let value = f64::from(random.i32(-800..80_000)) / 100.0;
            if at == 1 && row > 0 && random.u8(..6) == 0 {
                return random.choice(["", "NaN"]).unwrap().to_owned();
            }
            readings[at].push(format!("{} {time} {value} {}", ["a", "b"][at], ["K", "m"][at]));
            format!("{value:.2}").replace('.', mark)
        };
        let (a, b) = (cell(0), cell(1));
        let note =
            random.choice(["", "", "ok", "\"two\n2024-01-01 00:00|1|lines\"", "5\" pipe"]).unwrap();
        let zone = TimeZone::get(zone).unwrap();
        let info = zone.to_offset_info(time);
        let format = (format.replace("%:z", &format!("{:+03}:00", info.offset().seconds() / 3600)))
            .replace("%Z", info.abbreviation())
            .replace("%s", &time.as_second().to_string());
        let local = info.offset().to_datetime(time);
        table += &format!("{}|{a}|{note}|{b}{end}", local.strftime(&format));
        match random.u8(..30) {
            0 => table += &header,
            1 => table += &format!("# restarted{end}"),
            _ => {}
        }
    }
    table += "End of log";
    let pairs = format!("timezone={zone}|date-order={order}|repeated-hour=in-order");
    (table.replace('|', delimiter), pairs, readings.concat())
}

fn any_sharing(random: &mut Rng) -> Sharing {
    Sharing { threads: random.usize(1..5), part: random.usize(1..400) }
}

#[test]
fn a_log_is_read_back_however_the_work_is_shared() {
    let mut random = Rng::with_seed(14);
    for _ in 0..150 {
        let (table, pairs, readings) = generate(&mut random);
        let read = |sharing| try_read(&options(&pairs), table.as_bytes(), sharing);
        let whole = read(Sharing::default()).unwrap_or_else(|refusal| panic!("{refusal}\n{table}"));
        assert_eq!(whole.readings, readings, "{pairs}\n{table}");
        assert_eq!(Ok(whole), read(any_sharing(&mut random)), "{table}");
    }
}

#[test]
fn a_damaged_log_has_one_outcome_however_the_work_is_shared() {
    let mut random = Rng::with_seed(15);
    let pieces = ["\"", "\n", ",", ";", ":", "-9999", ">", "é", "\ntime,a (°F)\n", "0", " "];
    for _ in 0..150 {
        let (mut table, pairs, _) = generate(&mut random);
        for _ in 0..random.usize(1..6) {
            let at = table.floor_char_boundary(random.usize(..table.len()));
            table.insert_str(at, random.choice(pieces).unwrap());
        }
        let options = options(&format!("{pairs}|skip-invalid={}", random.bool()));
        let read = |sharing| try_read(&options, table.as_bytes(), sharing);
        assert_eq!(read(Sharing::default()), read(any_sharing(&mut random)), "{table}");
    }
}

#[test]
fn a_long_read_tells_its_progress_and_can_be_stopped() {
    let rows = (0..30_000).map(|at| format!("{},1\n", 1_700_000_000 + at));
    let table = format!("time,t (K)\n{}", rows.collect::<String>());
    let (bytes, calls) = (AtomicU64::new(0), AtomicU64::new(0));
    let read = |more| {
        bytes.fetch_add(more, Ordering::Relaxed);
        calls.fetch_add(1, Ordering::Relaxed);
    };
    assert!(
        parse("log", table.as_bytes(), &options(""), &Watch { read: &read, ..Watch::NONE }).is_ok()
    );
    assert_eq!((bytes.into_inner(), calls.into_inner()), (table.len() as u64, 3));
    let stopped =
        parse("log", table.as_bytes(), &options(""), &Watch { cancel: &|| true, ..Watch::NONE });
    assert_eq!(stopped.err().unwrap()[0].message, "the import was cancelled");
}
