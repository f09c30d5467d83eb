//! Importing tables, whose names are first tied to what the store already has.

use crate::{Error, Files, Options, Progress, Receipt, Repository};
use serde::Deserialize;
use stepgraph_loaders::input::{Candidate, Input};
use stepgraph_loaders::source;
use stepgraph_loaders::tables::{self, JoinError, Report, Watch};

pub(crate) fn add(
    repository: &Repository,
    files: Files,
    options: &Options,
    observe: &mut dyn FnMut(Progress),
) -> Result<(), Error> {
    for input in inputs(files) {
        let (input, mut options) = (input?, options.clone());
        let report = match stored_table(repository, &input.name, &options)? {
            Some(stored) => {
                options.source.table = Some(stored);
                Report::default()
            }
            None => join(repository, &input, &mut options.source)?,
        };
        if options.dry_run {
            observe(Progress::Done(Box::new(Receipt::previewed(input.file, input.name, report))));
            continue;
        }
        let source = options.source_of(input.name, input.bytes);
        let mut receipt =
            Receipt::new(input.file, repository.store()?.add_one(source, options.if_taken())?);
        receipt.table = Some(report);
        observe(Progress::Done(Box::new(receipt)));
    }
    Ok(())
}

fn inputs(files: Files) -> impl Iterator<Item = Result<Input, Error>> {
    let inputs = files.candidates.into_iter().map(|found| found.and_then(Candidate::read_whole));
    inputs.map(|input| input.map_err(|failure| Error::input(format!("cannot read {failure}"))))
}

/// The same import again must change nothing, though its names may by now mean other things.
fn stored_table(
    repository: &Repository,
    name: &str,
    options: &Options,
) -> Result<Option<tables::Options>, Error> {
    let Some(table) =
        options.source.table.as_ref().filter(|_| !options.replace && !options.dry_run)
    else {
        return Ok(None);
    };
    let stored = repository.sources()?.into_iter().find(|source| source.name == name);
    let stored = stored.and_then(|it| source::Options::deserialize(it.options).ok()?.table);
    Ok(stored.filter(|stored| stored.has_same_flags(table)))
}

fn join(
    repository: &Repository,
    input: &Input,
    options: &mut source::Options,
) -> Result<Report, Error> {
    let table = options.table.as_mut().ok_or_else(|| Error::usage("it takes a kind of table"))?;
    let select = |text: &str| {
        let rows = stepgraph_queries::select(&**repository.sparql(), text, &[], &repository.cancel);
        Ok(rows.map_err(Error::from)?.iter().map(|row| row.values().to_vec()).collect())
    };
    let (base, namespace) = (&repository.base(), options.namespace.as_deref());
    let store = tables::Store { base, namespace, select: &select };
    let parsed = tables::parse(&input.name, &input.bytes, table, &Watch::NONE);
    match tables::join(parsed.map_err(source::Refusal::from)?, table, &store) {
        Ok(table) => Ok(table.report),
        Err(JoinError::Refused(errors)) => Err(source::Refusal::from(errors).into()),
        Err(JoinError::Store(cause)) => Err(cause.downcast().map_or_else(Error::input, |it| *it)),
    }
}
