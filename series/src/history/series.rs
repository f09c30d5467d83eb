//! A series: the readings of one environment, property and sensor that count for one subject.

use super::limits::{Property, Unit};
use super::time::{Micros, Span, Time, Timeline, union};
use crate::error::Error;
use crate::reading::Period;
use crate::readings::Recording;
use crate::scan::Merged;
use crate::writer::Intervals;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What a series counts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// An item, and what is installed in it.
    Item(usize),
    /// The members of a product group.
    Group(usize),
    /// What stays at a place.
    Place(usize),
}

/// Readings of one source that are checked against the same definitions.
#[derive(Clone, Debug)]
pub struct Log {
    /// The source's number.
    pub source: usize,
    /// The readings, in each of their units.
    pub recordings: Vec<(Recording, Arc<Unit>)>,
    /// The rules of those definitions, for any property.
    pub rules: Vec<usize>,
    /// Only readings in this span count, as when a logger is moved from place to place.
    pub during: Span,
}

/// One of the merged recordings.
pub(super) struct Member {
    pub log: usize,
    pub unit: Arc<Unit>,
    /// That of its source's part of the series.
    pub step: Micros,
}

/// The readings of one environment, property and sensor that count for one subject.
pub struct Series {
    /// What they count for.
    pub subject: Subject,
    /// What they are of.
    pub property: Property,
    /// The parts that they came in.
    pub logs: Vec<Log>,
    pub(super) members: Vec<Member>,
    pub(super) merged: Merged,
    pub(super) max_gap: Option<Micros>,
    /// From each source's first reading until its last stops holding.
    pub(super) coverage: Vec<Span>,
    /// The logs whose definitions speak for the series: those that run, or ran last.
    pub(super) current: Timeline<usize>,
    /// One log for each set of rules.
    different: Vec<usize>,
}

impl Series {
    /// Reads no readings, unless a source has several recordings, whose step must be found.
    pub fn new(
        subject: Subject,
        property: Property,
        logs: Vec<Log>,
        max_gap: Option<Micros>,
    ) -> Result<Self, Error> {
        let mut sources = BTreeMap::<usize, Vec<&Log>>::new();
        logs.iter().for_each(|log| sources.entry(log.source).or_default().push(log));
        let mut steps = BTreeMap::new();
        for (source, logs) in &sources {
            steps.insert(*source, step(logs)?);
        }
        let members = logs.iter().enumerate().flat_map(|(number, log)| {
            let step = steps[&log.source];
            log.recordings.iter().map(move |it| Member { log: number, unit: it.1.clone(), step })
        });
        let extents = logs.iter().filter_map(Log::extent);
        let mut ends: Vec<Time> = extents.flat_map(|it| [it.start, it.end]).collect();
        ends.sort_unstable();
        // The next reading starts another log, or is in one that covers this hold anyway. In that
        // case the log's last reading can stand in for it, so nothing need be read.
        let held = |extent: Span, source: usize| {
            let next = ends.get(ends.partition_point(|time| *time <= extent.end));
            Span { end: hold_end(extent.end, next.copied(), steps[&source], max_gap), ..extent }
        };
        let coverage = sources.iter().filter_map(|(source, logs)| {
            Some(held(logs.iter().filter_map(|log| log.extent()).reduce(Span::hull)?, *source))
        });
        let alike: BTreeMap<_, usize> = logs.iter().map(|log| &log.rules).zip(0..).collect();
        let current = logs
            .iter()
            .filter_map(|log| Some((held(log.extent()?, log.source), alike[&log.rules])));
        Ok(Self {
            subject,
            property,
            members: members.collect(),
            merged: Recording::merge(logs.iter().flat_map(|log| &log.recordings).map(|it| &it.0)),
            max_gap,
            coverage: union(coverage.collect()),
            current: Timeline::new(current).without_gaps(),
            different: alike.into_values().collect(),
            logs,
        })
    }

    /// From the first reading until the last stops holding.
    pub fn extent(&self) -> Span {
        let ends = self.coverage.first().zip(self.coverage.last());
        ends.map_or(Span::NONE, |(first, last)| first.hull(*last))
    }

    /// Whether it has readings with no time, which hold at none.
    pub fn has_untimed(&self) -> bool {
        let mut recordings = self.logs.iter().flat_map(|log| &log.recordings);
        recordings.any(|(it, _)| it.blocks().iter().any(|block| block.first.is_none()))
    }

    pub(super) fn different_logs(&self) -> impl Iterator<Item = &Log> {
        self.different.iter().map(|&log| &self.logs[log])
    }

    /// The units of the numbers, each with how many a recording has.
    pub fn units(&self) -> impl Iterator<Item = (&Arc<Unit>, u64)> {
        let counted = self.logs.iter().flat_map(|log| &log.recordings).map(|(recording, unit)| {
            (unit, recording.blocks().iter().map(|block| block.count() - block.texts).sum())
        });
        counted.filter(|(_, count)| *count > 0)
    }
}

impl Log {
    /// From the time of the first reading to that of the last.
    fn extent(&self) -> Option<Span> {
        let extents = self.recordings.iter().filter_map(|(recording, _)| {
            let summary = recording.summary();
            Some(Span { start: summary.first?.into(), end: summary.last?.into() })
        });
        let Span { start, end } = extents.reduce(Span::hull)?;
        let (start, end) = (start.max(self.during.start), end.min(self.during.end));
        (start <= end).then_some(Span { start, end })
    }
}

/// The lower median of the intervals between the times of one source's logs.
fn step(logs: &[&Log]) -> Result<Micros, Error> {
    let recordings: Vec<_> = logs.iter().flat_map(|log| &log.recordings).map(|it| &it.0).collect();
    let step = match recordings[..] {
        [only] => only.summary().step,
        _ => {
            let mut intervals = Intervals::default();
            for next in Recording::merge(recordings).scan(Period::ALL, |_, _| true) {
                next?.1.time.into_iter().for_each(|time| intervals.add(time));
            }
            intervals.lower_median()
        }
    };
    Ok(step.as_micros().try_into().unwrap_or(Micros::MAX))
}

/// How far away the next reading may be for one with this step to hold until then.
#[inline]
pub(super) fn reach(step: Micros, max_gap: Option<Micros>) -> Micros {
    max_gap.unwrap_or(step.saturating_mul(3))
}

/// When a reading at `time` stops holding, if the series' next reading is at `next`.
#[inline]
pub(super) fn hold_end(
    time: Time,
    next: Option<Time>,
    step: Micros,
    max_gap: Option<Micros>,
) -> Time {
    let reach = reach(step, max_gap);
    let near = next.filter(|next| *next <= time.plus(reach));
    near.unwrap_or_else(|| time.plus(step.min(reach)).max(time.just_after()))
}
