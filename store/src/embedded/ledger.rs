//! The record of who states what, kept outside the graph.
//!
//! Each source has sorted runs of the fingerprints of its ARM triples. Adding a source only appends
//! its runs; removing one looks its triples up in the runs of the others.

use super::files::{self, Appender, Extent, NumberedFiles};
use super::fingerprint::{self, Fingerprint};
use crate::Claim;
use crate::error::{At, Error};
use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfParser};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io;
use std::sync::{Arc, Mutex, PoisonError};

/// Fingerprints in a run, which bounds the memory for writing or searching one.
const RUN_LENGTH: usize = 1 << 20;
const WIDTH: u64 = size_of::<Fingerprint>() as u64;
/// One binary search in a file costs about as much as reading this many fingerprints in a row.
const SEARCH_COST: u64 = 4096;

/// What the ledger holds for one source.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Record {
    /// The id of its catalogue entry.
    pub id: u64,
    /// The sum of the fingerprints of its quads, to notice a derivation that has drifted.
    pub digest: u64,
    /// Runs of its ARM triples.
    pub stated: Vec<Extent>,
    /// Runs of its products.
    pub products: Vec<Extent>,
    /// Runs of the keys of its claims.
    pub claim_keys: Vec<Extent>,
    /// Runs of the triples of its claims.
    pub claimed: Vec<Extent>,
    /// Its claims in full.
    pub claims: Option<Extent>,
    /// Its readings, which have no fingerprints: those that several sources state merge when read.
    pub readings: Option<StoredReadings>,
    /// Runs of its file layer, written only when it takes the place of another source.
    #[serde(skip)]
    pub file_layer: Vec<Extent>,
}

/// Where a source's readings are.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StoredReadings {
    /// The number of the Parquet file.
    pub file: u64,
    /// The file's index, compressed.
    pub index: Extent,
    /// Of the index, which in turn has those of the file.
    pub checksum: u64,
    /// The keys of its logs, sorted.
    pub logs: Vec<u64>,
}

impl Record {
    pub fn extents(&self) -> impl Iterator<Item = &Extent> {
        let runs = [&self.stated, &self.products, &self.claim_keys, &self.claimed];
        let index = self.readings.as_ref().map(|readings| &readings.index);
        runs.into_iter().flatten().chain(&self.claims).chain(index)
    }
}

#[derive(Clone)]
pub(super) enum Ledger {
    Disk(NumberedFiles),
    /// For the in-memory engine: one growing buffer.
    Memory(Arc<Mutex<Vec<u8>>>),
}

impl Ledger {
    pub fn writer(&self) -> Result<LedgerWriter, Error> {
        Ok(LedgerWriter(Mutex::new(match self {
            Self::Disk(folder) => {
                Target::File(folder.create(folder.numbers().into_iter().max().unwrap_or(0) + 1)?)
            }
            Self::Memory(buffer) => Target::Buffer(Arc::clone(buffer)),
        })))
    }

    pub fn read(&self, at: Extent) -> Result<Vec<u8>, Error> {
        match self {
            Self::Disk(folder) => folder.read(at),
            Self::Memory(buffer) => {
                let buffer = buffer.lock().unwrap_or_else(PoisonError::into_inner);
                Ok(buffer[at.offset as usize..][..at.length as usize].to_vec())
            }
        }
    }

    /// Calls `found` with the index of each of the sorted `wanted` that is in one of the runs.
    pub fn search(
        &self,
        runs: &[Extent],
        wanted: &[Fingerprint],
        found: &mut dyn FnMut(usize),
    ) -> Result<(), Error> {
        for &run in runs.iter().take_while(|_| !wanted.is_empty()) {
            match self {
                Self::Disk(folder) if wanted.len() as u64 * SEARCH_COST < run.length / WIDTH => {
                    let path = folder.path(run.file);
                    search_in_place(&File::open(&path).at(&path)?, run, wanted, found).at(&path)?;
                }
                _ => intersect(&self.run(run)?, wanted, found),
            }
        }
        Ok(())
    }

    pub fn run(&self, at: Extent) -> Result<Vec<Fingerprint>, Error> {
        let bytes = self.read(at)?;
        Ok(bytes.as_chunks().0.iter().map(|&bytes| Fingerprint::from_le_bytes(bytes)).collect())
    }

    /// The claims of a source, by the fingerprints of their keys.
    pub fn claims(&self, record: &Record) -> Result<FxHashMap<Fingerprint, Vec<Triple>>, Error> {
        let Some(at) = record.claims else { return Ok(FxHashMap::default()) };
        decode_claims(&self.read(at)?).map_err(|cause| {
            Error::Damaged(format!("the ledger is damaged ({cause}); run `stepgraph rebuild`"))
        })
    }
}

/// Walks the shorter list, and searches the longer.
fn intersect(run: &[Fingerprint], wanted: &[Fingerprint], found: &mut dyn FnMut(usize)) {
    if run.len() < wanted.len() {
        run.iter().filter_map(|print| wanted.binary_search(print).ok()).for_each(found);
    } else {
        (0..wanted.len()).filter(|&at| run.binary_search(&wanted[at]).is_ok()).for_each(found);
    }
}

fn search_in_place(
    file: &File,
    run: Extent,
    wanted: &[Fingerprint],
    found: &mut dyn FnMut(usize),
) -> io::Result<()> {
    for (index, print) in wanted.iter().enumerate() {
        let (mut low, mut high) = (0, run.length / WIDTH);
        while low < high {
            let middle = low.midpoint(high);
            let bytes = files::read_at(file, run.offset + middle * WIDTH, WIDTH)?;
            match Fingerprint::from_le_bytes(bytes.as_chunks().0[0]).cmp(print) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
                std::cmp::Ordering::Equal => {
                    found(index);
                    break;
                }
            }
        }
    }
    Ok(())
}

/// Sorted and without repeats, as [`Ledger::search`] wants them.
pub(super) fn sorted(prints: impl IntoIterator<Item = Fingerprint>) -> Vec<Fingerprint> {
    let mut prints: Vec<_> = prints.into_iter().collect();
    prints.sort_unstable();
    prints.dedup();
    prints
}

enum Target {
    File(Appender),
    Buffer(Arc<Mutex<Vec<u8>>>),
}

/// Appends to the ledger, from several threads.
pub(super) struct LedgerWriter(Mutex<Target>);

impl LedgerWriter {
    pub fn append(&self, bytes: &[u8]) -> Result<Extent, Error> {
        match &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            Target::File(file) => file.append(bytes),
            Target::Buffer(buffer) => {
                let mut buffer = buffer.lock().unwrap_or_else(PoisonError::into_inner);
                let offset = buffer.len() as u64;
                buffer.extend_from_slice(bytes);
                Ok(Extent { file: 0, offset, length: bytes.len() as u64 })
            }
        }
    }

    pub fn runs(&self, prints: impl Iterator<Item = Fingerprint>) -> Result<Vec<Extent>, Error> {
        let mut runs = Runs::default();
        for print in prints {
            runs.push(print, self)?;
        }
        runs.finish(self)
    }

    pub fn claims(&self, claims: &[Claim]) -> Result<Option<Extent>, Error> {
        if claims.is_empty() {
            return Ok(None);
        }
        let in_ntriples = |triples: &[Triple]| -> String {
            triples.iter().map(|triple| format!("{triple} .\n")).collect()
        };
        let text =
            files::json_lines(claims.iter().map(|(key, triples)| (key, in_ntriples(triples))));
        self.append(&super::packs::compress(&text)?).map(Some)
    }

    pub fn finish(self) -> Result<(), Error> {
        match self.0.into_inner().unwrap_or_else(PoisonError::into_inner) {
            Target::File(file) => file.finish(),
            Target::Buffer(_) => Ok(()),
        }
    }
}

fn decode_claims(frame: &[u8]) -> io::Result<FxHashMap<Fingerprint, Vec<Triple>>> {
    let mut claims = FxHashMap::<_, Vec<Triple>>::default();
    for (key, text) in files::parse_lines::<(String, String)>(&zstd::decode_all(frame)?)? {
        let triples = claims.entry(fingerprint::of_claim_key(&key)).or_default();
        for quad in RdfParser::from_format(RdfFormat::NTriples).lenient().for_slice(&text) {
            triples.push(quad?.into());
        }
    }
    Ok(claims)
}

/// Collects fingerprints, and writes a run whenever it has enough.
#[derive(Default)]
pub(super) struct Runs {
    pending: Vec<Fingerprint>,
    written: Vec<Extent>,
}

impl Runs {
    pub fn push(&mut self, print: Fingerprint, writer: &LedgerWriter) -> Result<(), Error> {
        self.pending.push(print);
        if self.pending.len() >= RUN_LENGTH { self.spill(writer) } else { Ok(()) }
    }

    fn spill(&mut self, writer: &LedgerWriter) -> Result<(), Error> {
        let run = sorted(std::mem::take(&mut self.pending));
        let bytes: Vec<_> = run.into_iter().map(Fingerprint::to_le_bytes).collect();
        self.written.push(writer.append(bytes.as_flattened())?);
        Ok(())
    }

    pub fn finish(mut self, writer: &LedgerWriter) -> Result<Vec<Extent>, Error> {
        if !self.pending.is_empty() {
            self.spill(writer)?;
        }
        Ok(self.written)
    }
}
