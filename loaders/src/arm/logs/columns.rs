//! Joins a model's channels, once they have IRIs, to the columns that hold their readings.

use crate::arm::model::Channel;
use crate::arm::naming::Names;
use crate::arm::units::Units;
use crate::arm::{Model, ObjectId, Origin};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use stepgraph_ontology::quantity;
use stepgraph_series::{self as series, Merged, Period, Reading, Readings, Writer};

pub(in crate::arm) const IN_MEMORY: &str = "columns that were just written should be readable";

/// Gives each property the units of its readings, which also keeps those from being pruned.
pub(in crate::arm) fn add_reading_units(model: &mut Model) {
    let used = model.channels.values().filter_map(|it| Some((it.log.property, it.unit?)));
    for (property, unit) in used.collect::<BTreeSet<_>>() {
        model[property].push("sg:readingUnit", unit);
    }
}

/// The model's columns and the `folded` readings, with one channel for each log and unit.
pub(in crate::arm) fn record(
    model: &Model,
    folded: Vec<(u32, Reading)>,
    names: &Names,
    units: &Units,
) -> Readings {
    let (mut channels, mut by_iris) = (Vec::new(), FxHashMap::default());
    let mut numbers = FxHashMap::default();
    // Objects that are stated twice, such as a unit beside each value, turn out to be one here.
    for (&old, channel) in &model.channels {
        let named = name(channel, model, names, units);
        let key = (named.log.clone(), named.unit.clone(), named.stated_by.clone());
        let new = by_iris.entry(key).or_insert_with(|| {
            channels.push(named);
            channels.len() as u32 - 1
        });
        numbers.insert(old, *new);
    }
    let columns = &model.columns;
    let written = 0..columns.channels();
    if folded.is_empty() && written.clone().all(|number| numbers.get(&number) == Some(&number)) {
        return Readings::new(channels, columns.clone());
    }
    let mut writer = Writer::default();
    for (old, &new) in written.filter_map(|old| Some((old, numbers.get(&old)?))) {
        for next in Merged::new([(columns, old)]).scan(Period::ALL, |_, _| true) {
            writer.push(new, next.expect(IN_MEMORY).1);
        }
    }
    for (old, reading) in folded {
        writer.push(numbers[&old], reading);
    }
    Readings::new(channels, writer.finish())
}

fn name(channel: &Channel, model: &Model, names: &Names, units: &Units) -> series::Channel {
    let iri = |id: ObjectId| names.iri(id).into_string();
    let property = &model[channel.log.property];
    // A rise of 5 °C is one of 5 K.
    let is_difference = quantity::is_difference(property.text("name").unwrap_or_default());
    series::Channel {
        base: names.base().to_owned(),
        source: names.origin(Origin::Source).into_string(),
        origin: match property.origin {
            Origin::Instance(_) => series::Origin::Instance,
            Origin::Row(_) | Origin::Source => series::Origin::Row,
        },
        log: names.log(&channel.log).into_string(),
        property: iri(channel.log.property),
        property_key: property.get("sg:propertyKey").and_then(|it| it.text()).map(str::to_owned),
        view: property.link("described_element").map(iri),
        unit: channel.unit.map(iri),
        scale: channel
            .unit
            .and_then(|unit| units.get(unit)?.scale())
            .map(|scale| if is_difference { scale.without_offset() } else { scale }),
        stated_by: channel.stated_by.map(iri),
    }
}
