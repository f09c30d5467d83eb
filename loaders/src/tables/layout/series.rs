//! Finds the columns that say which series a row of a log belongs to.

use super::columns::{Column, Layout, Purpose};
use crate::tables::cells::{Number, is_value};
use crate::tables::fields::{Content, key};
use crate::tables::options::Options;
use crate::tables::sheet::Cell;

/// Headers, without blanks, over what a series is called.
const SERIES: &str = "series entityid metric signal channel tag tagname";
/// The same, but only beside a column of units: elsewhere these hold remarks.
const DESCRIPTIONS: &str = "description name measurement sensortype type";
const PROBES: &str = "probe device deviceid devicename logger loggerid loggername";
const VALUES: &str = "data state result measurementvalue messwert";

/// `first` is the first row of the data.
pub fn infer(layout: &mut Layout, first: &[Cell<'_>], options: &Options) {
    let text = |column: &Column| first.get(column.number - 1).map_or("", |cell| &*cell.text);
    for column in layout.columns.iter_mut().filter(|it| it.unit.is_none()) {
        column.unit = column.heading.name.eq_ignore_ascii_case("ph").then(|| "pH".to_owned());
    }
    let may_measure = |it: &Column| match it.purpose {
        Purpose::Field(field, _) => field == "value",
        _ => it.purpose != Purpose::Ignored,
    };
    let is_only = !layout.columns.iter().any(may_measure);
    if let Some(sensor) = layout.place_of("sensor").map(|place| &mut layout.columns[place])
        && key(&sensor.heading.text) == "sensor"
        && !options.columns.iter().any(|it| it.name == "sensor")
        && Number::short(text(sensor)).is_some_and(|_| is_only || text(sensor).contains(['.', ',']))
    {
        sensor.purpose = Purpose::Open;
    }
    let find = |layout: &Layout, headers: &str, holds_words: bool| {
        layout.columns.iter().position(|it| {
            let is_named = headers.split(' ').any(|header| header == key(&it.heading.text));
            it.is_open()
                && is_named
                && !(holds_words && (text(it).is_empty() || is_value(text(it))))
        })
    };
    let infer = |layout: &mut Layout, place: usize, field, content| {
        layout.columns[place].purpose = Purpose::Field(field, content);
        layout.columns[place].is_inferred = true;
    };
    let described =
        || find(layout, DESCRIPTIONS, true).filter(|_| layout.place_of("unit").is_some());
    let name = find(layout, SERIES, true).or_else(described);
    let value = layout.place_of("value").or_else(|| find(layout, VALUES, false));
    let is_wide = layout.columns.iter().any(|it| matches!(it.purpose, Purpose::Property(_)));
    if let Some(value) = value.filter(|_| !is_wide) {
        let has_property = layout.has("property", options);
        let name = name.filter(|_| !has_property && layout.columns[value].unit.is_none());
        if layout.columns[value].is_open() && (has_property || name.is_some()) {
            infer(layout, value, "value", Content::Number);
        }
        if let Some(name) = name {
            infer(layout, name, "property", Content::Text);
        }
    }
    if layout.place_of("sensor").is_none() {
        if let Some(place) = find(layout, SERIES, true) {
            infer(layout, place, "sensor", Content::Text);
        } else if let Some(place) = find(layout, PROBES, true) {
            layout.assign(place, "sensor", options);
        }
    }
}
