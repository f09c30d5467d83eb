//! Sorts the readings of a STEP file into logs and channels.

use super::links::Links;
use super::separate::Separated;
use crate::arm::findings::Findings;
use crate::arm::model::Channel;
use crate::arm::{Log, Model, ObjectId};
use jiff::Timestamp;
use rustc_hash::FxHashMap;
use stepgraph_series::Period;

/// The logs and channels so far. A log may name thousands of products, so it goes by its number.
pub(in crate::arm) struct Channels {
    links: Links,
    logs: Vec<Log>,
    by_statement: FxHashMap<ObjectId, usize>,
    by_content: FxHashMap<Log, usize>,
    /// For each property, the log of its last reading, and the period in which that is its log.
    latest: FxHashMap<ObjectId, (Period, usize)>,
    /// By log, unit and stating representation.
    numbers: FxHashMap<(usize, Option<ObjectId>, Option<ObjectId>), u32>,
}

impl Channels {
    pub fn new(model: &Model, Separated { logs, by_statement }: Separated) -> Self {
        let (by_content, latest, numbers) = Default::default();
        Self { links: Links::new(model), logs, by_statement, by_content, latest, numbers }
    }

    /// The number of the log that a statement's reading at `time` is in.
    pub fn log(
        &mut self,
        model: &Model,
        statement: ObjectId,
        property: ObjectId,
        time: Option<Timestamp>,
    ) -> usize {
        let latest = self.latest.get(&property).filter(|(period, _)| period.contains(time));
        if let Some(&known) = self.by_statement.get(&statement).or(latest.map(|(_, log)| log)) {
            return known;
        }
        let (period, log) = self.links.log(model, property, time);
        let number = *self.by_content.entry(log).or_insert_with_key(|log| {
            self.logs.push(log.clone());
            self.logs.len() - 1
        });
        // A reading without a time is in no dated link, which says nothing of those that have one.
        if period.contains(time) {
            self.latest.insert(property, (period, number));
        }
        number
    }

    /// The number of a log's channel.
    pub fn number(
        &mut self,
        log: usize,
        unit: Option<ObjectId>,
        stated_by: Option<ObjectId>,
    ) -> u32 {
        let next = self.numbers.len() as u32;
        *self.numbers.entry((log, unit, stated_by)).or_insert(next)
    }

    /// Gives the model the channels.
    pub fn finish(self, model: &mut Model, findings: &mut Findings) {
        for ((log, unit, stated_by), number) in self.numbers {
            model.channels.insert(number, Channel { log: self.logs[log].clone(), unit, stated_by });
        }
        self.links.remark(model, findings);
    }
}
