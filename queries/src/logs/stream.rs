//! Readings, each counted once however many sources and units state it.

use super::log::Log;
use crate::session::Session;
use crate::units::NO_UNIT;
use crate::{Cell, Error};
use jiff::Timestamp;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;
use stepgraph_series::history::{Level, Unit};
use stepgraph_series::{Block, Merged, Namer, Period, Reading, Recording, Value};

/// How many readings pass between two looks at whether to stop.
const BETWEEN_CHECKS: usize = 1 << 16;

/// The logs of one view, property and sensor, read as one.
pub(crate) struct Stream<'a> {
    pub members: Vec<Member<'a>>,
    merged: Merged,
}

/// One recording of a stream.
pub(crate) struct Member<'a> {
    /// The log's position among all that were fetched.
    pub number: usize,
    /// Its own position in the stream.
    pub position: usize,
    /// How many readings it has.
    pub count: u64,
    pub log: &'a Log,
    pub unit: &'a Arc<Unit>,
    namer: Namer,
}

/// A reading, as the preferred one of its statements has it.
pub(crate) struct Taken<'s> {
    pub time: Option<Timestamp>,
    pub value: &'s Value,
    pub member: &'s Member<'s>,
    /// All its statements, each with the position of its member.
    pub statements: &'s [(usize, Reading)],
}

impl Taken<'_> {
    #[inline]
    pub fn level(&self) -> Option<Level<'_>> {
        Level::of(self.value, self.member.unit)
    }

    /// Text has none.
    #[inline]
    pub fn unit(&self) -> &Unit {
        if self.value.number().is_some() { self.member.unit } else { &NO_UNIT }
    }

    pub fn cell(&self) -> Cell {
        match self.value {
            Value::Number(number) => (*number).into(),
            Value::Text(text) => (**text).into(),
        }
    }

    pub fn iri(&self) -> Cell {
        Cell::Iri(self.member.namer.iri(self.time, self.value).into_string())
    }
}

impl<'a> Stream<'a> {
    /// The streams of some logs. Logs for which `apart` differs are in different streams.
    pub fn all<K: Ord>(logs: &'a [Log], apart: impl Fn(usize, &'a Log) -> K) -> Vec<Self> {
        let mut streams = BTreeMap::<_, Vec<(Member<'a>, &Recording)>>::new();
        for (number, log) in logs.iter().enumerate() {
            for (recording, unit) in &log.recordings {
                let key = (&log.key, &log.view, &log.sensor, apart(number, log));
                let members = streams.entry(key).or_default();
                let (count, namer) = (recording.summary().count, recording.channel().namer());
                let member = Member { number, position: members.len(), count, log, unit, namer };
                members.push((member, recording));
            }
        }
        let stream = |all: Vec<(Member<'a>, &Recording)>| {
            let (members, recordings): (Vec<_>, Vec<_>) = all.into_iter().unzip();
            Self { members, merged: Recording::merge(recordings) }
        };
        streams.into_values().map(stream).collect()
    }

    pub fn has_any(&self, period: Period) -> Result<bool, Error> {
        Ok(self.merged.scan(period, |_, _| true).next().transpose()?.is_some())
    }

    /// The readings in a period, in order of time, of the blocks that are `wanted`.
    pub fn each(
        &self,
        session: &Session<'_>,
        period: Period,
        wanted: impl Fn(&Member<'a>, &Block) -> bool,
        mut take: impl FnMut(&Taken<'_>),
    ) -> Result<(), Error> {
        let mut together = Vec::<(usize, Reading)>::new();
        let scan = self.merged.scan(period, |member, block| wanted(&self.members[member], block));
        for (count, next) in scan.enumerate() {
            let next = next?;
            if together.last().is_some_and(|last| last.1.time != next.1.time) {
                self.give(&mut together, &mut take);
            }
            together.push(next);
            if count % BETWEEN_CHECKS == 0 {
                session.proceed()?;
            }
        }
        self.give(&mut together, &mut take);
        Ok(())
    }

    /// Gives the different ones among the readings of one instant.
    #[inline]
    fn give(&self, together: &mut Vec<(usize, Reading)>, take: &mut impl FnMut(&Taken<'_>)) {
        let level = |(member, reading): &(usize, Reading)| {
            reading
                .value
                .number()
                .and_then(|_| Level::of(&reading.value, self.members[*member].unit))
        };
        together.sort_by(|one, other| match (level(one), level(other)) {
            (Some(one), Some(other)) => one
                .unit
                .dimension
                .cmp(&other.unit.dimension)
                .then(one.in_si().total_cmp(&other.in_si())),
            _ => one.1.value.cmp(&other.1.value),
        });
        let repeats = |one: &_, other: &_| match (level(one), level(other)) {
            (Some(one), Some(other)) => one.repeats(&other),
            _ => one.1.value.cmp(&other.1.value) == Ordering::Equal,
        };
        for statements in together.chunk_by(repeats) {
            let preference = |(member, _): &&(usize, Reading)| {
                let Member { unit, log, .. } = &self.members[*member];
                (unit.preference(), &log.name)
            };
            let (member, Reading { time, value, .. }) = match statements {
                [only] => only,
                _ => statements.iter().min_by_key(preference).unwrap_or(&statements[0]),
            };
            take(&Taken { time: *time, value, member: &self.members[*member], statements });
        }
        together.clear();
    }
}
