//! Finds the columns of a log's times where their headers alone do not tell.

use super::columns::{Column, Layout, Purpose};
use crate::tables::cells::{Moment, Number, abbreviated_zone};
use crate::tables::fields::{Content, UNTITLED, key};
use crate::tables::options::Options;
use crate::tables::sheet::Cell;

const TIME_WORDS: [&str; 6] = ["date", "time", "datum", "zeit", "fecha", "yyyy"];
const ELAPSED: [&str; 7] =
    ["elapsedtime", "elapsed", "relativetime", "reltime", "time", "zeit", ""];
const DURATIONS: [(&str, &str); 4] = [
    ("s", "s sec secs second seconds"),
    ("ms", "ms msec millis milliseconds"),
    ("min", "min mins minutes"),
    ("h", "h hr hrs hours"),
];

/// `Time (Fract. Sec)` must be claimed before it is taken for the time.
pub fn claim_fraction(layout: &mut Layout) {
    let is_fraction = |it: &&mut Column| it.is_open() && key(&it.heading.text).contains("fractsec");
    if let Some(column) = layout.columns.iter_mut().find(is_fraction) {
        column.purpose = Purpose::Field("fraction of second", Content::Number);
    }
}

/// `rows` are the first of the data.
pub fn infer(layout: &mut Layout, rows: &[&[Cell<'_>]], options: &Options) {
    let Some(first) = rows.first() else { return };
    let any = |layout: &Layout, test: fn(&Moment) -> bool| {
        let times = layout.columns.iter().filter(|it| it.is_time());
        times.filter_map(|it| Moment::read(text(first, it))).any(|it| test(&it))
    };
    // Beside a year and a month, `Day` is not the date.
    if let Some(day) = layout.place_of("date").map(|place| &mut layout.columns[place])
        && key(&day.heading.text) == "day"
        && text(first, day).parse::<u16>().is_ok_and(|day| day <= 366)
    {
        day.purpose = Purpose::Open;
    }
    if !any(layout, Moment::has_date) && !options.defaults.contains_key("date") {
        find_date(layout, rows);
    }
    claim(layout, &["year"]);
    if layout.place_of("year").is_some() {
        claim(layout, &["month", "day of month", "day of year"]);
    }
    let has_date = any(layout, Moment::has_date)
        || layout.place_of("month").or(layout.place_of("day of year")).is_some();
    if find_elapsed(layout, first, has_date, options) {
        return;
    }
    if !any(layout, Moment::has_clock) && layout.place_of("time").is_none() {
        let is_clock = |it: &&mut Column| {
            let (header, is_hour) = (&it.heading.text, key(&it.heading.text) == "hour");
            let is_zone = abbreviated_zone(header).is_some_and(|(name, _)| name == header);
            let is_named = ["hhmm", "hourminute", "utc", "lst"].contains(&&*key(header));
            it.is_open() && (is_zone || is_named || is_hour && is_more_than_hour(text(first, it)))
        };
        match layout.columns.iter_mut().find(is_clock) {
            Some(column) => column.purpose = Purpose::Field("time", Content::Time),
            None => claim(layout, &["hour"]),
        }
    }
    if layout.place_of("hour").is_some() {
        claim(layout, &["minute", "second"]);
    }
    if layout.place_of("time").or(layout.place_of("second")).is_some() {
        claim(layout, &["milliseconds"]);
    }
}

fn text<'a>(row: &'a [Cell<'_>], column: &Column) -> &'a str {
    row.get(column.number - 1).map_or("", |cell| &cell.text)
}

/// `09:30` or `0930`, as against `9` or `9.5`.
fn is_more_than_hour(text: &str) -> bool {
    text.contains(':') || text.len() > 2 && text.bytes().all(|it| it.is_ascii_digit())
}

fn claim(layout: &mut Layout, names: &[&str]) {
    for field in UNTITLED.iter().filter(|field| names.contains(&field.name)) {
        let is_its = |it: &Column| it.is_open() && field.rank_of(&it.heading.text).is_some();
        if let (None, Some(place)) =
            (layout.place_of(field.name), layout.columns.iter().position(is_its))
        {
            layout.columns[place].make(field);
        }
    }
}

/// The only column that has a date with a time of day, or a date under a header that speaks of one.
fn find_date(layout: &mut Layout, rows: &[&[Cell<'_>]]) {
    let has_dates = |column: &&Column| {
        let is_named = || TIME_WORDS.iter().any(|word| key(&column.heading.text).contains(word));
        let is_date = |text: &str| {
            Moment::read(text).is_some_and(|it| it.has_date()) && (text.contains(':') || is_named())
        };
        column.is_open() && rows.iter().all(|row| is_date(text(row, column)))
    };
    let found: Vec<_> = layout.columns.iter().filter(has_dates).map(|it| it.number - 1).collect();
    let free = ["time", "date"].into_iter().find(|field| layout.place_of(field).is_none());
    let is_bad_cell = |it: &Column| {
        let text = text(rows[0], it);
        it.is_time()
            && Moment::read(text).is_none()
            && Number::read(text).is_none_or(|it| !it.suffix.is_empty())
    };
    if let ([place], Some(field), false) =
        (&found[..], free, layout.columns.iter().any(is_bad_cell))
    {
        let is_dated = rows.iter().all(|row| text(row, &layout.columns[*place]).contains(':'));
        let field = if is_dated || layout.place_of("date").is_some() { field } else { "date" };
        layout.columns[*place].purpose = Purpose::Field(field, Content::Time);
        layout.columns[*place].is_inferred = true;
    }
}

/// Whether the times count from a start.
fn find_elapsed(
    layout: &mut Layout,
    first: &[Cell<'_>],
    has_date: bool,
    options: &Options,
) -> bool {
    if layout.place_of("elapsed").is_some() {
        return true;
    }
    let time = layout.place_of("time");
    let is_candidate = |it: &Column| it.is_open() && !has_date && elapsed_unit(it).is_some();
    let Some(place) = time.or_else(|| layout.columns.iter().position(is_candidate)) else {
        return false;
    };
    let (column, cell) = (&layout.columns[place], text(first, &layout.columns[place]));
    let unit = elapsed_unit(column).flatten();
    // Larger numbers count from 1970.
    let is_small = cell.replace(',', ".").parse::<f64>().is_ok_and(|it| it < 9e8);
    let is_named = key(&column.heading.text).contains("elapsed");
    // 10:00:00 is a time of day, even where a start is given.
    let is_clock = cell.split_once(':').is_some_and(|(hours, _)| hours.parse() != Ok(0));
    if !(is_small && unit.is_some()
        || !has_date && (is_named || options.start.is_some() && !is_clock))
    {
        return false;
    }
    let date = layout.place_of("date").map(|place| &layout.columns[place]);
    match date.map(|it| (Moment::read(text(first, it)).is_some_and(|it| it.has_clock()), &it.label))
    {
        Some((true, _)) => {
            layout.columns[place].purpose = Purpose::Ignored;
            return false;
        }
        Some((false, date)) => {
            let time = &column.label;
            layout.reject(format!(
                "'{time}' may count from each midnight (`column: '{time}=second'`, if in seconds) \
                 or from one start (`ignore: '{date}'` and `start: TIME`)"
            ));
        }
        None => {}
    }
    let column = &mut layout.columns[place];
    column.purpose = Purpose::Field("elapsed", Content::Number);
    column.unit = unit.map(str::to_owned).or(column.unit.take());
    true
}

/// For a header such as `Time (s)`, `elapsed_ms` or `Seconds`: its unit, if it has one.
fn elapsed_unit(column: &Column) -> Option<Option<&'static str>> {
    let unit = |word: &str| {
        DURATIONS.iter().find(|(_, words)| words.split(' ').any(|it| it == word)).map(|it| it.0)
    };
    let stated = column.unit.as_deref().and_then(|it| unit(&it.to_lowercase()));
    let name = key(&column.heading.name);
    if stated.is_some() && (column.is_time() || name == "t") {
        return Some(stated);
    }
    ELAPSED.iter().find_map(|start| match name.strip_prefix(start)? {
        "" if !start.is_empty() => Some(stated),
        rest if !start.is_empty() || rest.len() > 5 => unit(rest).map(Some),
        _ => None,
    })
}
