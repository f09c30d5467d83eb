//! The readings of the toy format.

use stepgraph_ontology::units::Scale;
use stepgraph_series::{Channel, Reading, Readings, Value, Writer};

pub struct Builder {
    blank: Channel,
    channels: Vec<Channel>,
    writer: Writer,
    rows: u64,
}

impl Builder {
    pub fn new(base: &str, source: &str) -> Self {
        let blank = Channel { base: base.into(), source: source.into(), ..Channel::default() };
        Self { blank, channels: Vec::new(), writer: Writer::default(), rows: 0 }
    }

    pub fn push(&mut self, [log, property, unit]: [&str; 3], second: Option<i64>, value: &str) {
        let iri = |word: &str| format!("{}{word}", self.blank.base);
        let channel = Channel {
            log: format!("{}/{log}", self.blank.source),
            property: iri(property),
            // Properties that differ in case share their readings.
            property_key: Some(property.to_lowercase()),
            view: Some(iri("view")),
            unit: (unit != "-").then(|| iri(unit)),
            scale: (unit == "celsius").then(|| Scale::new(1.0, 273.15)),
            stated_by: (log == "noted").then(|| iri("note")),
            ..self.blank.clone()
        };
        let number =
            self.channels.iter().position(|known| *known == channel).unwrap_or_else(|| {
                self.channels.push(channel);
                self.channels.len() - 1
            });
        self.rows += 1;
        let reading = Reading {
            time: second.map(|second| jiff::Timestamp::from_second(second).unwrap()),
            value: value.parse().map_or_else(|_| Value::Text(value.into()), Value::Number),
            origin: self.rows,
        };
        self.writer.push(number as u32, reading);
    }

    pub fn finish(self) -> Readings {
        Readings::new(self.channels, self.writer.finish())
    }
}
