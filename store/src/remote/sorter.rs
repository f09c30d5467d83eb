//! Sorts more fingerprints than fit in memory, each with its place in the stream that it came from.

use crate::embedded::fingerprint::Fingerprint;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

pub(super) type Entry = (Fingerprint, u64);

/// So many are sorted at a time, in 16 MB.
const RUN: usize = if cfg!(test) { 7 } else { 1 << 19 };

#[derive(Default)]
pub(super) struct Sorter {
    waiting: Vec<Entry>,
    /// A temporary file of sorted runs, made when the first is full.
    file: Option<File>,
    runs: Vec<Range<u64>>,
}

impl Sorter {
    pub fn push(&mut self, entry: Entry) -> io::Result<()> {
        self.waiting.push(entry);
        if self.waiting.len() < RUN { Ok(()) } else { self.write_run() }
    }

    fn write_run(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        let mut writer = BufWriter::new(&*self.file.insert(file));
        self.waiting.sort_unstable();
        for (print, place) in self.waiting.drain(..) {
            writer.write_all(&print.to_le_bytes())?;
            writer.write_all(&place.to_le_bytes())?;
        }
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..writer.stream_position()?);
        writer.flush()
    }

    /// Visits the entries in order.
    pub fn finish(mut self, mut visit: impl FnMut(Entry)) -> io::Result<()> {
        if self.file.is_some() {
            self.write_run()?;
        }
        let Some(file) = &self.file else {
            self.waiting.sort_unstable();
            self.waiting.into_iter().for_each(visit);
            return Ok(());
        };
        let mut runs: Vec<_> =
            self.runs.iter().map(|rest| BufReader::new(Run { file, rest: rest.clone() })).collect();
        let mut heads = BinaryHeap::new();
        for (number, run) in runs.iter_mut().enumerate() {
            heads.extend(next_entry(run)?.map(|entry| Reverse((entry, number))));
        }
        while let Some(Reverse((entry, number))) = heads.pop() {
            visit(entry);
            heads.extend(next_entry(&mut runs[number])?.map(|entry| Reverse((entry, number))));
        }
        Ok(())
    }
}

fn next_entry(run: &mut impl BufRead) -> io::Result<Option<Entry>> {
    if run.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let (mut print, mut place) = ([0; 16], [0; 8]);
    run.read_exact(&mut print)?;
    run.read_exact(&mut place)?;
    Ok(Some((Fingerprint::from_le_bytes(print), u64::from_le_bytes(place))))
}

/// Reads one part of a file that others read too.
struct Run<'a> {
    file: &'a File,
    rest: Range<u64>,
}

impl Read for Run<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.seek(SeekFrom::Start(self.rest.start))?;
        let length = self.file.take(self.rest.end - self.rest.start).read(buffer)?;
        self.rest.start += length as u64;
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_runs_is_merged() {
        let mut random = fastrand::Rng::with_seed(18);
        for count in (0..30).chain([1000]) {
            let mut entries: Vec<_> = (0..count).map(|place| (random.u128(..50), place)).collect();
            let (mut sorter, mut sorted) = (Sorter::default(), Vec::new());
            entries.iter().for_each(|entry| sorter.push(*entry).unwrap());
            sorter.finish(|entry| sorted.push(entry)).unwrap();
            entries.sort_unstable();
            assert_eq!(sorted, entries);
        }
    }
}
