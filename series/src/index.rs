//! What is known of columns without reading them: where each block is, and what it spans.

use crate::reading::Reading;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use xxhash_rust::xxh3::xxh3_64;

/// Small blocks share a row group until it has so many rows, as each one lengthens the footer.
pub(crate) const SHARED_ROW_GROUP: usize = 4096;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Index {
    pub footer: Part,
    pub row_groups: Vec<Part>,
    pub channels: Vec<Blocks>,
}

/// Some bytes of the file, with their checksum. Parquet's writer gives pages none.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Part {
    pub offset: u64,
    pub length: u64,
    pub checksum: u64,
}

impl Part {
    pub fn of(file: &[u8], range: Range<usize>) -> Self {
        let (offset, length) = (range.start as u64, range.len() as u64);
        Self { offset, length, checksum: xxh3_64(&file[range]) }
    }
}

/// One channel's share of the file.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Blocks {
    pub blocks: Vec<Block>,
    /// In seconds and nanoseconds.
    pub step: (i64, i32),
}

impl Blocks {
    pub fn summary(&self) -> Summary {
        let timed = || self.blocks.iter().filter(|block| block.first.is_some());
        Summary {
            count: self.blocks.iter().map(Block::count).sum(),
            timed: timed().map(Block::count).sum(),
            first: timed().filter_map(|block| block.first).min(),
            last: timed().filter_map(|block| block.last).max(),
            step: SignedDuration::new(self.step.0, self.step.1),
        }
    }
}

/// A channel's readings in brief.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    /// How many there are. One that the source states twice counts twice.
    pub count: u64,
    /// How many of them have a time.
    pub timed: u64,
    /// The earliest time.
    pub first: Option<Timestamp>,
    /// The latest time.
    pub last: Option<Timestamp>,
    /// The lower median of the intervals between successive, different times; nought if there is
    /// only one time.
    pub step: SignedDuration,
}

/// Sorted readings of one channel, which are read together. Either all have a time, or none has.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "StoredBlock", try_from = "StoredBlock")]
pub struct Block {
    pub(crate) row_group: usize,
    pub(crate) rows: Range<usize>,
    /// The least and the greatest origin of its readings.
    pub(crate) origins: [u64; 2],
    /// The time of its first reading.
    pub first: Option<Timestamp>,
    /// The time of its last reading.
    pub last: Option<Timestamp>,
    /// Its least number, in the channel's unit; infinity if it has only text.
    pub least: f64,
    /// Its greatest number; minus infinity if it has only text.
    pub greatest: f64,
    /// How many of its readings are text.
    pub texts: u64,
}

impl Block {
    pub(crate) fn of(sorted: &[Reading], row_group: usize, first_row: usize) -> Self {
        let (mut least, mut greatest, mut texts) = (f64::INFINITY, f64::NEG_INFINITY, 0);
        let mut origins = [u64::MAX, 0];
        for reading in sorted {
            origins = [origins[0].min(reading.origin), origins[1].max(reading.origin)];
            match reading.value.number() {
                Some(number) => (least, greatest) = (least.min(number), greatest.max(number)),
                None => texts += 1,
            }
        }
        let [first, last] = [sorted.first(), sorted.last()].map(|it| it?.time);
        let rows = first_row..first_row + sorted.len();
        Self { row_group, rows, origins, first, last, least, greatest, texts }
    }

    /// How many readings it has.
    pub fn count(&self) -> u64 {
        self.rows.len() as u64
    }
}

/// A block as a short JSON array, with its doubles as bits so that they come back exactly.
#[derive(Serialize, Deserialize)]
struct StoredBlock(usize, [usize; 2], [u64; 2], [Option<(i64, i32)>; 2], [u64; 2], u64);

impl From<Block> for StoredBlock {
    fn from(block: Block) -> Self {
        let Block { row_group, rows, origins, first, last, least, greatest, texts } = block;
        let times = [first, last].map(|it| it.map(|it| (it.as_second(), it.subsec_nanosecond())));
        let numbers = [least, greatest].map(f64::to_bits);
        Self(row_group, [rows.start, rows.end], origins, times, numbers, texts)
    }
}

impl TryFrom<StoredBlock> for Block {
    type Error = jiff::Error;

    fn try_from(stored: StoredBlock) -> Result<Self, Self::Error> {
        let StoredBlock(row_group, [start, end], origins, times, numbers, texts) = stored;
        let [first, last] = times.map(|it| it.map(|it| Timestamp::new(it.0, it.1)).transpose());
        let [least, greatest] = numbers.map(f64::from_bits);
        let (rows, first, last) = (start..end, first?, last?);
        Ok(Self { row_group, rows, origins, first, last, least, greatest, texts })
    }
}
