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
use serde::{Deserialize, Serialize, Serializer};
use std::fs::File;
use std::io;
use std::sync::{Arc, Mutex, PoisonError};

/// Fingerprints in a run, which bounds the memory for writing or searching one.
const RUN_LENGTH: usize = 1 << 20;
const WIDTH: u64 = size_of::<Fingerprint>() as u64;
/// One binary search in a file costs about as much as reading this many fingerprints in a row.
const SEARCH_COST: u64 = 4096;
/// A record holds so many keys itself.
const FEW_KEYS: usize = 32;

/// What the ledger holds for one source.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Record {
    /// The id of its catalogue entry.
    pub id: u64,
    /// The sum of the fingerprints of its quads, to notice a derivation that has drifted.
    pub digest: u64,
    /// Runs of its ARM triples.
    #[serde(serialize_with = "as_arrays")]
    pub stated: Vec<Extent>,
    /// Runs of its products.
    #[serde(serialize_with = "as_arrays")]
    pub products: Vec<Extent>,
    /// Runs of the keys of its claims.
    #[serde(serialize_with = "as_arrays")]
    pub claim_keys: Vec<Extent>,
    /// Decides between its claims and those of others.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub rank: String,
    /// Runs of its made-up products.
    #[serde(serialize_with = "as_arrays", skip_serializing_if = "Vec::is_empty")]
    pub made_up: Vec<Extent>,
    /// If they are few, the upper halves of all its products, made-up products and claims' keys.
    /// Every change looks for its own among those of every source, and then reads no runs.
    pub few_keys: Option<Vec<u64>>,
    /// Runs of the triples of its claims, in either form.
    #[serde(serialize_with = "as_arrays")]
    pub claimed: Vec<Extent>,
    /// Its claims in full.
    pub claims: Option<Extent>,
    /// Its readings, which have no fingerprints: those that several sources state merge when read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub readings: Option<StoredReadings>,
    /// Runs of its file layer, written only when it takes the place of another source.
    #[serde(skip)]
    pub file_layer: Vec<Extent>,
}

/// Every change reads and writes all records, and arrays are half as long as objects.
fn as_arrays<S: Serializer>(runs: &[Extent], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(runs.iter().map(|run| [run.file, run.offset, run.length]))
}

/// The value for [`Record::few_keys`].
pub(super) fn few_keys(keys: &[&[Fingerprint]]) -> Option<Vec<u64>> {
    let is_few = keys.iter().map(|kind| kind.len()).sum::<usize>() <= FEW_KEYS;
    is_few.then(|| sorted(keys.concat()).into_iter().map(upper_half).collect())
}

fn upper_half(print: Fingerprint) -> u64 {
    (print >> 64) as u64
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
        let runs = [&self.stated, &self.products, &self.claim_keys, &self.made_up, &self.claimed];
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

    /// As [`search`](Self::search) in one kind of run of many records, whose place `found` gets first.
    pub fn search_each<'r>(
        &self,
        runs: impl Iterator<Item = &'r [Extent]>,
        wanted: &[Fingerprint],
        found: &mut dyn FnMut(usize, usize),
    ) -> Result<(), Error> {
        // Small sources that were loaded together share a file, which is opened once for them all.
        let mut open: Option<(u64, File)> = None;
        for (place, runs) in runs.enumerate().take_while(|_| !wanted.is_empty()) {
            let found = &mut |index| found(place, index);
            match (self, runs) {
                (Self::Disk(folder), &[run]) if run.length / WIDTH <= SEARCH_COST => {
                    let path = || folder.path(run.file);
                    let file = match open.take().filter(|(number, _)| *number == run.file) {
                        Some((_, file)) => file,
                        None => File::open(path()).at(&path())?,
                    };
                    let bytes = files::read_at(&file, run.offset, run.length);
                    intersect(
                        &decode_run(&bytes.or_else(|it| Err(it).at(&path()))?),
                        wanted,
                        found,
                    );
                    open = Some((run.file, file));
                }
                _ => self.search(runs, wanted, found)?,
            }
        }
        Ok(())
    }

    /// As [`search_each`](Self::search_each), in runs of products, made-up products or claims' keys.
    pub fn search_keys(
        &self,
        records: &[Arc<Record>],
        kind: fn(&Record) -> &[Extent],
        wanted: &[Fingerprint],
        found: &mut dyn FnMut(usize, usize),
    ) -> Result<(), Error> {
        for (place, record) in records.iter().enumerate().take_while(|_| !wanted.is_empty()) {
            match &record.few_keys {
                Some(keys) => {
                    let find = |key| wanted.binary_search_by_key(key, |&it| upper_half(it)).ok();
                    keys.iter().filter_map(find).for_each(|index| found(place, index));
                }
                None => self.search(kind(record), wanted, &mut |index| found(place, index))?,
            }
        }
        Ok(())
    }

    pub fn run(&self, at: Extent) -> Result<Vec<Fingerprint>, Error> {
        Ok(decode_run(&self.read(at)?))
    }

    /// All that is in some runs, sorted.
    pub fn all_in<'r>(
        &self,
        runs: impl IntoIterator<Item = &'r Extent>,
    ) -> Result<Vec<Fingerprint>, Error> {
        let runs: Result<Vec<_>, Error> = runs.into_iter().map(|&run| self.run(run)).collect();
        Ok(sorted(runs?.concat()))
    }

    /// The claims of a source, by the fingerprints of their keys.
    pub fn claims(&self, record: &Record) -> Result<FxHashMap<Fingerprint, Vec<Triple>>, Error> {
        let Some(at) = record.claims else { return Ok(FxHashMap::default()) };
        decode_claims(&self.read(at)?).map_err(|cause| {
            Error::Damaged(format!("the ledger is damaged ({cause}); run `stepgraph rebuild`"))
        })
    }
}

fn decode_run(bytes: &[u8]) -> Vec<Fingerprint> {
    bytes.as_chunks().0.iter().map(|&bytes| Fingerprint::from_le_bytes(bytes)).collect()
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
