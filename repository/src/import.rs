//! Imports tables as one change: all are read first, and then all are stored or none.

use crate::consequences::Before;
use crate::join::{Attempt, Joined, Joiner};
use crate::{Error, Files, Options, Progress, Receipt, Repository, Status, curves};
use std::collections::HashMap;
use std::num::NonZero;
use std::sync::{Mutex, mpsc};
use std::thread;
use stepgraph_loaders::part21::Diagnostic;
use stepgraph_loaders::tables::{Kind, compare_new_ids};
use stepgraph_store::{Event, IfTaken, query};

/// Each worker has one file's rows in memory, and a large file is read by several threads anyway.
const MOST_WORKERS: usize = 8;

pub(crate) fn add(
    repository: &Repository,
    files: Files,
    options: &Options,
    observe: &mut dyn FnMut(Progress),
) -> Result<(), Error> {
    let mut attempts = read_all(repository, files, options, observe)?;
    refuse_repeated_names(&mut attempts);
    if options.source.table.as_ref().is_some_and(|it| it.kind() == Kind::Readings) {
        compare_new_ids(attempts.iter_mut().flatten().map(|it| (&*it.file, &mut it.report)));
    }
    if options.dry_run || attempts.iter().any(Result::is_err) {
        let status = if options.dry_run { Status::Previewed } else { Status::Withheld };
        for attempt in attempts {
            observe(Progress::Done(attempt.map_or_else(|it| it, |it| not_stored(it, status))));
        }
        return Ok(());
    }
    let (sources, tables): (Vec<_>, Vec<_>) = (attempts.into_iter().flatten())
        .map(|Joined { mut source, file, report, .. }| {
            source.is_part_of_whole = true;
            (source, (file, report))
        })
        .unzip();
    let replaced = sources.iter().map(|source| &*source.name).filter(|_| options.replace);
    let before = Before::take(repository, replaced)?;
    if repository.cancel.is_cancelled() {
        return Err(Error::Cancelled);
    }
    let (mut tables, mut receipts) = (tables.into_iter(), Vec::new());
    repository.store()?.add(
        &mut sources.into_iter(),
        options.if_taken(),
        &mut |event| match event {
            Event::Triples(count) => observe(Progress::Triples(count)),
            Event::Done(outcome) => {
                let (file, report) = tables.next().unwrap_or_default();
                let mut receipt = Receipt::new(file, *outcome);
                receipt.table = Some(report);
                receipts.push(receipt);
            }
            _ => {}
        },
    )?;
    before.hand_out(repository, receipts, observe);
    Ok(())
}

/// Reads the files on other threads, so that this one can report progress.
fn read_all(
    repository: &Repository,
    files: Files,
    options: &Options,
    observe: &mut dyn FnMut(Progress),
) -> Result<Vec<Attempt>, Error> {
    let (mut joiner, count) = (Joiner::new(repository, options)?, files.candidates.len());
    let mut workers = thread::available_parallelism().map_or(1, NonZero::get).min(MOST_WORKERS);
    // Logs name things by id and describe none. In other tables a row may name what an earlier
    // file describes, so those are read in turn.
    if count > 1 && options.source.table.as_ref().is_some_and(|it| it.kind() != Kind::Readings) {
        (joiner.earlier, workers) = (Some(Repository::scratch(Some(repository.base()))?), 1);
    }
    let queue = Mutex::new(files.candidates.into_iter().enumerate());
    let next = || queue.lock().ok()?.next();
    let work = |sender: mpsc::Sender<u64>| {
        // Else each query would start a thread of its own to be parsed on.
        query::declare_stack(query::STACK_SIZE);
        let mut attempts = Vec::new();
        while let Some((place, found)) = next() {
            let attempt = joiner.attempt(found, &|bytes| _ = sender.send(bytes))?;
            if let (Some(earlier), Ok(Joined { source, prepared: Some(_), .. })) =
                (&joiner.earlier, &attempt)
            {
                earlier.store()?.add_one(source.clone(), IfTaken::Refuse)?;
            }
            attempts.push((place, attempt));
        }
        Ok::<_, Error>(attempts)
    };
    let mut attempts = thread::scope(|scope| {
        let (sender, read) = mpsc::channel();
        let start = |sender| {
            thread::Builder::new()
                .stack_size(query::STACK_SIZE)
                .spawn_scoped(scope, || work(sender))
        };
        let workers: Vec<_> = std::iter::repeat_n(sender, workers.min(count)).map(start).collect();
        // The graphs open while the first file is read. A failure will show at the first query.
        drop(repository.sparql().snapshot());
        read.into_iter().for_each(|bytes| observe(Progress::Read(bytes)));
        let mut attempts = Vec::new();
        for worker in workers {
            attempts.extend(worker?.join().unwrap_or_else(|it| std::panic::resume_unwind(it))?);
        }
        Ok::<_, Error>(attempts)
    })?;
    attempts.sort_by_key(|(place, _)| *place);
    Ok(attempts.into_iter().map(|(_, attempt)| attempt).collect())
}

fn refuse_repeated_names(attempts: &mut [Attempt]) {
    let mut files = HashMap::new();
    for attempt in attempts {
        if let Ok(Joined { file, source, .. }) = attempt
            && let Some(other) = files.insert(source.name.clone(), file.clone())
        {
            let cause = format!(
                "{other} would be stored as '{}' too; give a folder that holds both, or import one \
                 of them with a `name`",
                source.name
            );
            let refusal = Diagnostic::error(file, cause).into();
            *attempt = Err(Box::new(Receipt::refused(file.clone(), source.name.clone(), refusal)));
        }
    }
}

fn not_stored(table: Joined, status: Status) -> Box<Receipt> {
    let mut receipt = Receipt::not_stored(table.file, table.source.name, status);
    (receipt.instances, receipt.warnings) = (table.report.rows, table.report.warning_count);
    receipt.table = Some(table.report);
    receipt.curves = table.prepared.iter().flat_map(|prepared| curves::of(prepared)).collect();
    Box::new(receipt)
}
