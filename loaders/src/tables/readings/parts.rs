//! Reads the parts of a table on several threads, and hands their batches on in the file's order.

use super::batch::Batch;
use super::typing::{Plan, Typist};
use crate::tables::sheet::{Line, Mark, Sheet};
use std::sync::mpsc;
use std::thread;

/// How the work is shared. The result does not depend on it.
#[derive(Clone, Copy)]
pub struct Sharing {
    pub threads: usize,
    /// About how many bytes a part has.
    pub part: usize,
}

impl Default for Sharing {
    /// A part's batch fits a core's cache. Beyond four threads, the one that writes is the slowest.
    fn default() -> Self {
        Self {
            threads: thread::available_parallelism().map_or(1, |it| it.get().min(4)),
            part: 128 << 10,
        }
    }
}

/// Gives `take` the batches, each with what must be added to its row numbers.
pub fn each<'a, E>(
    sheet: &'a Sheet<'_>,
    plan: &Plan<'_>,
    sharing: Sharing,
    mut take: impl FnMut(Batch<'a>, u64) -> Result<(), E>,
) -> Result<(), E> {
    let mut next = plan.schema.layout.data;
    let starts: Vec<Mark> = [next].into_iter().chain(sheet.breaks(next, sharing.part)).collect();
    let end = |part: usize| starts.get(part + 1).map_or(usize::MAX, |start| start.at);
    let threads = if starts.len() > 4 && sharing.threads > 1 { sharing.threads } else { 0 };
    thread::scope(|scope| {
        let spawn = |first: usize| {
            // A few batches may wait, and no more: that bounds the memory.
            let (sender, receiver) = mpsc::sync_channel(4);
            let starts = &starts;
            let work = move || {
                let mut typist = Typist::new(plan);
                let mut parts = (first..starts.len()).step_by(threads);
                parts.all(|part| {
                    sender.send(read(sheet, (starts[part], end(part)), &mut typist)).is_ok()
                })
            };
            // The parts of a thread that cannot be started are read here.
            drop(thread::Builder::new().spawn_scoped(scope, work));
            receiver
        };
        let receivers: Vec<_> = (0..threads).map(spawn).collect();
        let mut typist = Typist::new(plan);
        for part in 0..starts.len() {
            let ready = receivers.get(part % threads.max(1)).and_then(|it| it.recv().ok());
            // A part that began within a quoted cell of several lines is read again.
            let batch = ready.filter(|batch| batch.start.at == next.at);
            let batch = batch.unwrap_or_else(|| read(sheet, (next, end(part)), &mut typist));
            let shift = next.row - batch.start.row;
            next = Mark { at: batch.end.at, row: batch.end.row + shift };
            take(batch, shift)?;
        }
        Ok(())
    })
}

fn read<'a>(
    sheet: &'a Sheet<'_>,
    (start, end): (Mark, usize),
    typist: &mut Typist<'_>,
) -> Batch<'a> {
    let mut batch = Batch { start, entries: Vec::with_capacity(typist.room), ..Batch::default() };
    let (mut cursor, mut cells) = (sheet.rows(start).until(end), Vec::new());
    while let Some(number) = cursor.next(&mut cells) {
        let before = batch.extent();
        let first = cells.iter().find_map(|cell| cell.text.bytes().next()).unwrap_or_default();
        let is_read = first != b'#'
            && typist.read(number, &cells, &mut batch).is_ok()
            && batch.faults.is_empty();
        if is_read
            && (batch.entries.len() > before.entries || first.is_ascii_digit() && cells.len() > 1)
        {
            batch.rows += 1;
        } else {
            batch.take_back(before, Line { number, cells: cells.clone(), end: cursor.mark() });
        }
    }
    batch.end = cursor.mark();
    typist.room = batch.entries.len() * 9 / 8;
    typist.finish(&mut batch);
    batch
}
