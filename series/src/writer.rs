//! Sorts readings into blocks as they come, in bounded memory.

use crate::columns::Columns;
use crate::index::{Block, Blocks, Index, SHARED_ROW_GROUP};
use crate::parquet_file::Encoder;
use crate::reading::{Period, Reading, Value};
use crate::scan::Merged;
use jiff::{SignedDuration, Timestamp};
use rustc_hash::FxHashMap;
use std::mem;
use std::sync::Arc;

/// The least that is read to get one reading: about a third of a millisecond's work.
const BLOCK: usize = 16_384;

/// Readings that wait to be sorted, in all channels together: some 100 MB.
const MOST_WAITING: usize = 2_000_000;

const IN_MEMORY: &str = "a file in memory should take any readings";

/// Takes the readings of one source, in any order. The same calls give the same bytes.
#[derive(Default)]
pub struct Writer {
    channels: Vec<Pending>,
    waiting: usize,
    file: File,
}

#[derive(Default)]
struct Pending {
    readings: Vec<Reading>,
    blocks: Vec<Block>,
    intervals: Intervals,
}

impl Writer {
    /// Adds a reading. Channels are numbered from 0, without large gaps.
    #[inline]
    pub fn push(&mut self, channel: u32, mut reading: Reading) {
        if let Value::Number(number) = &mut reading.value {
            // Turns -0 into 0.
            *number += 0.0;
        }
        let channel = channel as usize;
        if channel >= self.channels.len() {
            self.channels.resize_with(channel + 1, Pending::default);
        }
        let pending = &mut self.channels[channel].readings;
        pending.push(reading);
        self.waiting += 1;
        // A log that runs forward or backward in time need not wait for the rest.
        if pending.len() == BLOCK && is_in_order(pending) {
            self.flush(channel);
        } else if self.waiting >= MOST_WAITING {
            self.flush_all();
        }
    }

    fn flush_all(&mut self) {
        for channel in 0..self.channels.len() {
            self.flush(channel);
            self.channels[channel].readings = Vec::new();
        }
    }

    fn flush(&mut self, channel: usize) {
        let Pending { readings, blocks, intervals } = &mut self.channels[channel];
        readings.sort_unstable();
        let (untimed, timed) = readings.split_at(readings.partition_point(|it| it.time.is_none()));
        timed.iter().filter_map(|reading| reading.time).for_each(|time| intervals.add(time));
        for block in untimed.chunks(BLOCK).chain(timed.chunks(BLOCK)) {
            blocks.push(self.file.append(channel, block));
        }
        self.waiting -= readings.len();
        readings.clear();
    }

    /// The readings, compressed.
    pub fn finish(mut self) -> Columns {
        self.flush_all();
        self.file.end_row_group();
        let Some(encoder) = self.file.encoder else { return Columns::default() };
        let (bytes, row_groups, footer) = encoder.finish().expect(IN_MEMORY);
        let columns = |steps: &[SignedDuration]| {
            let channels = self.channels.iter().zip(steps).map(|(channel, step)| Blocks {
                blocks: channel.blocks.clone(),
                step: (step.as_secs(), step.subsec_nanos()),
            });
            let (row_groups, channels) = (row_groups.clone(), channels.collect());
            Columns::new(Index { footer, row_groups, channels }, Arc::new(bytes.clone()))
        };
        let draft = columns(&vec![SignedDuration::ZERO; self.channels.len()]);
        let steps = self.channels.iter().zip(0..).map(|(channel, number)| {
            match channel.intervals.went_back {
                false => channel.intervals.lower_median(),
                true => Intervals::of(&draft, number).lower_median(),
            }
        });
        columns(&steps.collect::<Vec<_>>())
    }
}

fn is_in_order(readings: &[Reading]) -> bool {
    readings.is_sorted_by(|a, b| a.time <= b.time) || readings.is_sorted_by(|a, b| a.time >= b.time)
}

/// The file so far, and the rows of its next row group.
#[derive(Default)]
struct File {
    encoder: Option<Encoder>,
    channels: Vec<i32>,
    readings: Vec<Reading>,
}

impl File {
    fn append(&mut self, channel: usize, sorted: &[Reading]) -> Block {
        if self.readings.len() + sorted.len() > SHARED_ROW_GROUP {
            self.end_row_group();
        }
        let row_group = self.encoder.as_ref().map_or(0, Encoder::row_groups);
        let block = Block::of(sorted, row_group, self.readings.len());
        self.readings.extend_from_slice(sorted);
        self.channels.resize(self.readings.len(), channel as i32);
        block
    }

    fn end_row_group(&mut self) {
        if !self.readings.is_empty() {
            let encoder = self.encoder.get_or_insert_with(|| Encoder::new().expect(IN_MEMORY));
            encoder.write(&self.channels, &self.readings).expect(IN_MEMORY);
            self.channels.clear();
            self.readings.clear();
        }
    }
}

/// How often each interval occurs between successive times.
#[derive(Default)]
pub(crate) struct Intervals {
    counts: FxHashMap<SignedDuration, u64>,
    /// The latest interval and how often it has come in a row, which spares most look-ups.
    run: (SignedDuration, u64),
    last: Option<Timestamp>,
    /// The times did not come in order, so the counts are of no use.
    went_back: bool,
}

impl Intervals {
    fn of(columns: &Columns, channel: u32) -> Self {
        let mut intervals = Self::default();
        let readings = Merged::new([(columns, channel)]).scan(Period::ALL, |_, _| true);
        readings.filter_map(|it| it.expect(IN_MEMORY).1.time).for_each(|time| intervals.add(time));
        intervals
    }

    #[inline]
    pub fn add(&mut self, time: Timestamp) {
        let Some(last) = self.last.replace(time).filter(|last| *last != time) else { return };
        self.went_back |= time < last;
        let interval = time.duration_since(last);
        if interval != self.run.0 && !self.went_back {
            let (ended, count) = mem::replace(&mut self.run, (interval, 0));
            *self.counts.entry(ended).or_default() += count;
        }
        self.run.1 += 1;
    }

    pub fn lower_median(&self) -> SignedDuration {
        let counts = self.counts.iter().map(|(interval, count)| (*interval, *count));
        let mut counts: Vec<_> = counts.chain([self.run]).collect();
        counts.sort_unstable();
        let half = counts.iter().map(|(_, count)| count).sum::<u64>().div_ceil(2);
        let mut seen = 0;
        let median = counts.into_iter().find(|(_, count)| {
            seen += count;
            seen >= half
        });
        median.unwrap_or_default().0
    }
}
