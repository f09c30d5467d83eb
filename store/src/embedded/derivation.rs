//! Derives sources, and enters what they state in the ledger.

use super::catalogue::Entry;
use super::claims;
use super::column_files::ColumnFiles;
use super::database::Loader;
use super::fingerprint::{self, Fingerprint};
use super::generation::Generation;
use super::ledger::{LedgerWriter, Record, Runs, few_keys};
use super::packs::Packs;
use super::pipeline::{self, Message};
use crate::{Attachment, Derived, Deriver, Error, Refusal, Source, SourceInfo};
use oxrdf::{NamedNode, Quad};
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
        let prints = |all: &[(String, NamedNode)], print: fn(&str) -> Fingerprint| -> Vec<_> {
            all.iter().map(|(_, iri)| print(iri.as_str())).collect()
        };
        let products = prints(&derived.products, fingerprint::of_product);
        let made_up = prints(&derived.made_up, fingerprint::of_made_up);
        let keys: Vec<_> = claims.iter().map(|(key, _)| fingerprint::of_claim_key(key)).collect();
        let readings = derived.readings.take().filter(|it| it.columns().count() > 0);
        triples += readings.as_ref().map_or(0, Readings::triple_count);
        let record = Record {
            id: 0,
            digest,
            stated: stated.finish(ledger)?,
            file_layer: file_layer.finish(ledger)?,
            few_keys: few_keys(&[&products, &made_up, &keys]),
            products: ledger.runs(products.into_iter())?,
            claim_keys: ledger.runs(keys.into_iter())?,
            rank: if claims.is_empty() { String::new() } else { std::mem::take(&mut derived.rank) },
            made_up: ledger.runs(made_up.into_iter())?,
            claimed: ledger.runs(claims::prints(
                &claims,
                self.base,
                !derived.made_up.is_empty(),
            ))?,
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
            entered.derived.made_up = Vec::new();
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
