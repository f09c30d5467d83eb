//! Library calls that run in a process of their own, so that each has its own peak memory.
//! Like the peers' scripts, each prints a count and the seconds that the work itself took.

use anyhow::Result;
use oxigraph::store::Store;
use oxrdfio::{RdfFormat, RdfParser};
use std::fs::{self, File};
use std::path::Path;
use std::time::Instant;
use stepgraph_loaders::part21::{Exchange, ReadOptions};

/// The loader is fastest on two cores with two threads and batches of 100,000 quads.
const THREADS: usize = 2;
const MEGABYTES: usize = 101 * THREADS;

pub fn parse(file: &Path) -> Result<String> {
    let bytes = fs::read(file)?;
    let start = Instant::now();
    let exchange = Exchange::read("bench.stp", &bytes, &ReadOptions::default())?;
    Ok(format!("{} {}\n", exchange.len(), start.elapsed().as_secs_f64()))
}

/// Oxigraph's bulk loader on quads that are already in memory, with no compaction afterwards.
pub fn floor(nquads: &Path, folder: &Path) -> Result<String> {
    let parser = RdfParser::from_format(RdfFormat::NQuads).lenient();
    let quads = parser.for_reader(File::open(nquads)?).collect::<Result<Vec<_>, _>>()?;
    let (count, start) = (quads.len(), Instant::now());
    let store = open(folder)?;
    let loader = store.bulk_loader().with_num_threads(THREADS);
    let mut loader = loader.with_max_memory_size_in_megabytes(MEGABYTES);
    loader.load_quads(quads)?;
    loader.commit()?;
    Ok(format!("{count} {}\n", start.elapsed().as_secs_f64()))
}

#[cfg(feature = "rocksdb")]
fn open(folder: &Path) -> Result<Store> {
    Ok(Store::open(folder)?)
}

#[cfg(not(feature = "rocksdb"))]
fn open(_folder: &Path) -> Result<Store> {
    anyhow::bail!("the bulk loader cannot be measured in a build without the rocksdb feature")
}
