//! Derives sources, and enters what they state in the ledger.

use super::catalogue::Entry;
use super::column_files::ColumnFiles;
use super::database::Loader;
use super::fingerprint;
use super::generation::Generation;
use super::ledger::{LedgerWriter, Record, Runs};
use super::packs::Packs;
use super::pipeline::{self, Message};
use crate::{Attachment, Derived, Deriver, Error, Refusal, Source, SourceInfo};
use oxrdf::Quad;
use std::sync::{Arc, Mutex, PoisonError};
use stepgraph_series::Readings;

/// A deriver with the base and the stored bytes to work on.
pub(super) struct Derivation<'a> {
    deriver: &'a dyn Deriver,
    packs: &'a Packs,
    pub base: &'a str,
    attachments: Mutex<Vec<Attachment>>,
}

/// A source whose quads have been emitted.
pub(super) struct Entered {
    pub record: Record,
    /// Without its claims and its readings, which have been written.
    pub derived: Derived,
    pub triples: u64,
}

impl Entered {
    pub fn describe(&self, info: &mut SourceInfo) {
        info.instances = self.derived.instances;
        info.warnings = self.derived.warnings;
        info.triples = self.triples;
    }
}

impl<'a> Derivation<'a> {
    pub fn new(deriver: &'a dyn Deriver, packs: &'a Packs, base: &'a str) -> Self {
        Self { deriver, packs, base, attachments: Mutex::default() }
    }

    /// Derives a stored source once more.
    pub fn repeat(&self, entry: &Entry, emit: &mut dyn FnMut(Quad)) -> Result<Derived, Error> {
        let derived = self.deriver.derive(&self.source(entry)?, self.base, emit);
        derived.map_err(|refusal| no_longer_derives(entry, &refusal))
    }

    fn source(&self, entry: &Entry) -> Result<Source, Error> {
        self.packs
            .source(entry, &mut self.attachments.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Derives a source. One that `replaces` another has its file layer entered as well.
    pub fn enter(
        &self,
        source: &Source,
        replaces: bool,
        ledger: &LedgerWriter,
        columns: &ColumnFiles,
        emit: &mut dyn FnMut(Quad),
    ) -> Result<Result<Entered, Refusal>, Error> {
        let (mut stated, mut file_layer) = (Runs::default(), Runs::default());
        let (mut triples, mut digest, mut written) = (0, 0_u64, Ok(()));
        let derived = self.deriver.derive(source, self.base, &mut |quad| {
            let print = fingerprint::of_quad(quad.as_ref());
            triples += 1;
            digest = digest.wrapping_add(print as u64);
            let in_arm_layer = quad.graph_name.is_default_graph();
            if written.is_ok() && (in_arm_layer || replaces) {
                written =
                    if in_arm_layer { &mut stated } else { &mut file_layer }.push(print, ledger);
            }
            emit(quad);
        });
        written?;
        let mut derived = match derived {
            Ok(derived) => derived,
            Err(refusal) if triples == 0 => return Ok(Err(refusal)),
            Err(late) => return Err(Error::Invalid(format!("{}: {late}", source.name))),
        };
        let claims = std::mem::take(&mut derived.claims);
        let claimed = || claims.iter().flat_map(|(_, triples)| triples);
        let products =
            derived.products.iter().map(|(_, iri)| fingerprint::of_product(iri.as_str()));
        let readings = derived.readings.take().filter(|it| it.columns().count() > 0);
        triples += readings.as_ref().map_or(0, Readings::triple_count);
        let record = Record {
            id: 0,
            digest,
            stated: stated.finish(ledger)?,
            file_layer: file_layer.finish(ledger)?,
            products: ledger.runs(products)?,
            claim_keys: ledger
                .runs(claims.iter().map(|(key, _)| fingerprint::of_claim_key(key)))?,
            claimed: ledger
                .runs(claimed().map(|triple| fingerprint::of_triple(triple.as_ref())))?,
            claims: ledger.claims(&claims)?,
            readings: readings.map(|readings| columns.write(readings, ledger)).transpose()?,
        };
        Ok(Ok(Entered { record, derived, triples: triples + claimed().count() as u64 }))
    }

    /// Derives stored sources side by side into `loader`, and gives them back in order.
    pub fn stage(
        &self,
        entries: &[Arc<Entry>],
        replaces: bool,
        graphs: &Generation,
        loader: &mut Loader<'_>,
    ) -> Result<Vec<Entered>, Error> {
        let (ledger, columns) = (graphs.ledger.writer()?, &graphs.columns);
        let work = |entry: &Entry, emit: &mut dyn FnMut(Quad)| {
            let entered = self.enter(&self.source(entry)?, replaces, &ledger, columns, emit)?;
            let mut entered = entered.map_err(|refusal| no_longer_derives(entry, &refusal))?;
            entered.record.id = entry.id;
            (entered.derived.report, entered.derived.products) = Default::default();
            Ok(entered)
        };
        let mut jobs = entries.iter().map(|entry| (entry.as_ref(), entry.info.bytes as usize));
        let mut staged = Vec::new();
        pipeline::run(&mut jobs, &work, &mut |message| match message {
            Message::Quads(quads) => quads.into_iter().try_for_each(|quad| loader.push(quad)),
            Message::Done(_, entered) => {
                staged.push(entered);
                Ok(())
            }
        })?;
        ledger.finish()?;
        columns.sync()?;
        staged.sort_by_key(|entered| entered.record.id);
        Ok(staged)
    }
}

fn no_longer_derives(entry: &Entry, refusal: &Refusal) -> Error {
    Error::Damaged(format!(
        "the stored source '{}' can no longer be read, so take it out with `stepgraph sources get` \
         and `stepgraph sources remove`: {refusal}",
        entry.info.name
    ))
}
