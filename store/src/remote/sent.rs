//! A local record of the ARM layers that were pushed, so that additions can be sent alone.
//!
//! Each is a file of the triples' sorted fingerprints, and a checksum. It only saves work: without
//! it, the whole layer is sent again.

use crate::embedded::fingerprint::Fingerprint;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::iter;
use std::path::{Path, PathBuf};
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

/// Enough for a few servers that are pushed to in turn.
const EDITIONS_KEPT: usize = 4;

const PRINT_BYTES: u64 = size_of::<Fingerprint>() as u64;

pub(super) struct SentLayers(PathBuf);

impl SentLayers {
    pub fn of(store: &Path) -> Self {
        Self(store.join("pushed"))
    }

    /// The edition comes from the server, so it is not trusted as a file name.
    fn path(&self, edition: &str) -> PathBuf {
        self.0.join(format!("{:032x}", xxh3_128(edition.as_bytes())))
    }

    /// The fingerprints of an edition, if its record is sound. They end early if reading fails.
    pub fn read(&self, edition: &str) -> Option<impl Iterator<Item = Fingerprint> + use<>> {
        let path = self.path(edition);
        let count = (fs::metadata(&path).ok()?.len() / PRINT_BYTES).checked_sub(1)? as usize;
        let (mut all, mut checksum) = (numbers(&path)?, Xxh3::new());
        all.by_ref().take(count).for_each(|print| checksum.update(&print.to_le_bytes()));
        (all.next()? == checksum.digest128()).then_some(numbers(&path)?.take(count))
    }

    /// Begins the record of an edition, in place of the oldest.
    pub fn create(&self, edition: &str) -> io::Result<Record> {
        fs::create_dir_all(&self.0)?;
        let mut files: Vec<_> = fs::read_dir(&self.0)?.flatten().collect();
        files.sort_by_cached_key(|file| file.metadata().and_then(|file| file.modified()).ok());
        for file in files.iter().rev().skip(EDITIONS_KEPT - 1) {
            let _ = fs::remove_file(file.path());
        }
        Ok(Record {
            file: BufWriter::new(File::create(self.path(edition))?),
            checksum: Xxh3::new(),
        })
    }
}

fn numbers(path: &Path) -> Option<impl Iterator<Item = u128> + use<>> {
    let (mut file, mut bytes) = (BufReader::new(File::open(path).ok()?), [0; 16]);
    Some(iter::from_fn(move || {
        file.read_exact(&mut bytes).ok().map(|()| u128::from_le_bytes(bytes))
    }))
}

/// A write that fails leaves a record with a wrong checksum, which is never used.
pub(super) struct Record {
    file: BufWriter<File>,
    checksum: Xxh3,
}

impl Record {
    pub fn add(&mut self, print: Fingerprint) {
        self.checksum.update(&print.to_le_bytes());
        let _ = self.file.write_all(&print.to_le_bytes());
    }

    pub fn finish(mut self) {
        let _ = self.file.write_all(&self.checksum.digest128().to_le_bytes());
    }
}
