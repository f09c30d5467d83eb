//! Reads blocks in order of time, merging those that overlap.

use crate::cache::{Rows, Use};
use crate::columns::Columns;
use crate::error::Error;
use crate::index::{Block, SHARED_ROW_GROUP};
use crate::reading::{Period, Reading, Value};
use jiff::Timestamp;
use std::cmp::Ordering;
use std::collections::binary_heap::{BinaryHeap, PeekMut};

/// A block, and which of the merged channels it is of.
#[derive(Clone)]
struct Member {
    place: usize,
    columns: Columns,
    block: Block,
}

/// Channels that are read as one, such as the logs of a logger that was read out several times.
#[derive(Clone, Default)]
pub struct Merged {
    /// In order of their first times.
    members: Vec<Member>,
    /// For each, the last time of it and all before it, so that a period's blocks are found by
    /// bisection.
    reach: Vec<Option<Timestamp>>,
}

impl Merged {
    /// Merges channels, each given by its columns and its number there.
    pub fn new<'a>(channels: impl IntoIterator<Item = (&'a Columns, u32)>) -> Self {
        let mut members = Vec::new();
        for (place, (columns, channel)) in channels.into_iter().enumerate() {
            let blocks = columns.blocks(channel).iter().cloned();
            members.extend(blocks.map(|block| Member { place, columns: columns.clone(), block }));
        }
        members.sort_by_key(|member| member.block.first);
        let reach = members.iter().scan(None, |reach, member| {
            *reach = member.block.last.max(*reach);
            Some(*reach)
        });
        Self { reach: reach.collect(), members }
    }

    /// The readings in a period, of the blocks that are `wanted`. Other blocks are not read.
    /// `wanted` and the scan are also given the place of the channel among the merged ones.
    pub fn scan(&self, period: Period, wanted: impl Fn(usize, &Block) -> bool) -> Scan {
        let start = self.reach.partition_point(|reach| period.starts_after(*reach));
        let end = self.members.partition_point(|member| !period.ends_by(member.block.first));
        let members = self.members.get(start..end).unwrap_or_default().iter().rev();
        let waiting =
            members.filter(|it| !period.starts_after(it.block.last) && wanted(it.place, &it.block));
        Scan { waiting: waiting.cloned().collect(), open: BinaryHeap::new(), period }
    }

    /// Calls `found` with the channel's place and the reading, each time that a reading with this
    /// time and value is stated.
    pub fn find(
        &self,
        time: Option<Timestamp>,
        value: &Value,
        mut found: impl FnMut(usize, &Reading),
    ) -> Result<(), Error> {
        let start = self.reach.partition_point(|reach| *reach < time);
        let begun = self.members[start..].iter().take_while(|it| it.block.first <= time);
        for Member { place, columns, block } in begun.filter(|it| it.block.last >= time) {
            let rows = columns.rows(block, Use::LookUp)?;
            let own = &rows[block.rows.clone()];
            let before = own.partition_point(|it| (it.time, &it.value) < (time, value));
            let same = own[before..].iter().take_while(|it| it.time == time && it.value == *value);
            same.for_each(|reading| found(*place, reading));
        }
        Ok(())
    }

    /// The readings at one instant, or those without a time.
    pub fn at(&self, time: Option<Timestamp>) -> Scan {
        match time {
            Some(time) => {
                let to = time.checked_add(jiff::SignedDuration::from_nanos(1)).ok();
                self.scan(Period { from: Some(time), to }, |_, _| true)
            }
            None => self.scan(Period::ALL, |_, block| block.first.is_none()),
        }
    }
}

/// Readings in order of time and value, each with the place of its channel. One that is stated
/// several times comes as often, unless the scan is made [`distinct`](Self::distinct).
pub struct Scan {
    /// The blocks that have not been reached, the earliest last.
    waiting: Vec<Member>,
    open: BinaryHeap<Cursor>,
    period: Period,
}

impl Scan {
    /// Leaves out each reading that has the time and the value of the one before.
    pub fn distinct(self) -> impl Iterator<Item = Result<Reading, Error>> + use<> {
        let mut previous: Option<Reading> = None;
        self.filter_map(move |next| match next {
            Ok((_, reading)) if previous.as_ref().is_some_and(|it| it.repeats(&reading)) => None,
            Ok((_, reading)) => Some(Ok(previous.insert(reading).clone())),
            Err(error) => Some(Err(error)),
        })
    }

    /// Passes over readings for as long as `passes` says so, they are of one block of that channel,
    /// and no other block has begun. That is much quicker than taking them one by one.
    #[inline]
    pub(crate) fn pass_while(&mut self, place: usize, mut passes: impl FnMut(&Reading) -> bool) {
        let (is_alone, next_block) = (self.open.len() == 1, self.waiting.last());
        if let Some(mut cursor) = self.open.peek_mut().filter(|it| is_alone && it.place == place) {
            let is_early = |it: &Reading| next_block.is_none_or(|next| it.time < next.block.first);
            // The last is left to `next`, which closes the block.
            let rest = cursor.rows[cursor.at..cursor.end - 1].iter();
            cursor.at += rest.take_while(|it| is_early(it) && passes(it)).count();
        }
    }

    #[cold]
    fn open(&mut self, Member { place, columns, block }: Member) -> Result<(), Error> {
        // Others will come for the rest of a row group that is shared, or is read only in part.
        let is_whole = block.rows.len() >= SHARED_ROW_GROUP
            && self.period.contains(block.first)
            && self.period.contains(block.last);
        let rows = columns.rows(&block, if is_whole { Use::Scan } else { Use::LookUp })?;
        let own = &rows[block.rows.clone()];
        let at = block.rows.start + own.partition_point(|it| self.period.starts_after(it.time));
        let end = block.rows.start + own.partition_point(|it| !self.period.ends_by(it.time));
        if at < end {
            self.open.push(Cursor { place, rows, at, end });
        }
        Ok(())
    }
}

impl Iterator for Scan {
    type Item = Result<(usize, Reading), Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while let Some(member) = self.waiting.pop_if(|member| {
            self.open.peek().is_none_or(|next| member.block.first <= next.reading().time)
        }) {
            if let Err(error) = self.open(member) {
                (self.waiting, self.open) = Default::default();
                return Some(Err(error));
            }
        }
        let mut cursor = self.open.peek_mut()?;
        let next = (cursor.place, cursor.reading().clone());
        cursor.at += 1;
        if cursor.at == cursor.end {
            PeekMut::pop(cursor);
        }
        Some(Ok(next))
    }
}

/// The rest of an open block. The heap gives the greatest first, so the earliest is the greatest.
struct Cursor {
    place: usize,
    rows: Rows,
    at: usize,
    end: usize,
}

impl Cursor {
    #[inline]
    fn reading(&self) -> &Reading {
        &self.rows[self.at]
    }
}

impl Ord for Cursor {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.reading(), other.place).cmp(&(self.reading(), self.place))
    }
}

impl PartialOrd for Cursor {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cursor {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cursor {}
