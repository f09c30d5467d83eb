//! Works out from a log's triples what the loaders said of its channels.

use super::queries::text;
use rustc_hash::FxHashMap;
use spareval::QuerySolution;
use stepgraph_ontology::quantity;
use stepgraph_ontology::units::Scale;
use stepgraph_series::Channel;

#[derive(Default)]
pub(super) struct Channels {
    pub all: Vec<Channel>,
    /// Their places, by log and unit.
    numbers: FxHashMap<(String, Option<String>), u32>,
}

impl Channels {
    /// Takes a row of [`CHANNELS`](super::queries::CHANNELS).
    pub fn describe(&mut self, base: &str, row: &QuerySolution) -> Option<()> {
        let (log, owned) = (text(row, "log")?, |variable| text(row, variable).map(str::to_owned));
        let plain = Channel {
            base: base.to_owned(),
            source: log.rsplit_once("/local/").unwrap_or_default().0.to_owned(),
            log: log.to_owned(),
            property: owned("property")?,
            property_key: owned("key"),
            view: owned("view"),
            ..Channel::default()
        };
        // Text has no unit, and nothing says whether a log has any.
        for channel in [Channel { unit: owned("unit"), scale: scale(row), ..plain.clone() }, plain]
        {
            self.numbers.entry((channel.log.clone(), channel.unit.clone())).or_insert_with(|| {
                self.all.push(channel);
                self.all.len() as u32 - 1
            });
        }
        Some(())
    }

    /// The channel of a row's `log` and `unit`.
    pub fn of(&self, row: &QuerySolution) -> Option<u32> {
        let unit = text(row, "unit").filter(|unit| !unit.is_empty()).map(str::to_owned);
        self.numbers.get(&(text(row, "log")?.to_owned(), unit)).copied()
    }
}

fn scale(row: &QuerySolution) -> Option<Scale> {
    // A unit with no SI equivalent has a factor too, and a dimension of its own, such as `[dB]`.
    if text(row, "dimension")?.starts_with('[') {
        return None;
    }
    let scale = Scale::new(text(row, "factor")?.parse().ok()?, text(row, "offset")?.parse().ok()?);
    let is_difference = text(row, "name").is_some_and(quantity::is_difference);
    Some(if is_difference { scale.without_offset() } else { scale })
}
