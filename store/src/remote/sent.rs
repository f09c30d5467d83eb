//! A local record of the ARM layers that were pushed, so that additions can be sent alone.
//!
//! It only saves work: without it, the whole layer is sent again.

use crate::embedded::fingerprint::Fingerprint;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use xxhash_rust::xxh3::xxh3_128;

/// Enough for a few servers that are pushed to in turn.
const EDITIONS_KEPT: usize = 4;

pub(super) struct SentLayers(PathBuf);

impl SentLayers {
    pub fn of(store: &Path) -> Self {
        Self(store.join("pushed"))
    }

    /// The edition comes from the server, so it is not trusted as a file name.
    fn path(&self, edition: &str) -> PathBuf {
        self.0.join(format!("{:032x}", xxh3_128(edition.as_bytes())))
    }

    /// The sorted fingerprints of an edition's triples.
    pub fn read(&self, edition: &str) -> Option<Vec<Fingerprint>> {
        let bytes = fs::read(self.path(edition)).ok()?;
        let (prints, checksum) = bytes.split_last_chunk()?;
        let decode = || {
            prints.as_chunks().0.iter().map(|&print| Fingerprint::from_le_bytes(print)).collect()
        };
        (xxh3_128(prints).to_le_bytes() == *checksum).then(decode)
    }

    pub fn write(&self, edition: &str, mut prints: Vec<Fingerprint>) -> io::Result<()> {
        prints.sort_unstable();
        let prints: Vec<_> = prints.into_iter().map(Fingerprint::to_le_bytes).collect();
        fs::create_dir_all(&self.0)?;
        let mut file = fs::File::create(self.path(edition))?;
        file.write_all(prints.as_flattened())?;
        file.write_all(&xxh3_128(prints.as_flattened()).to_le_bytes())?;
        let mut files: Vec<_> = fs::read_dir(&self.0)?.flatten().collect();
        files.sort_by_cached_key(|file| file.metadata().and_then(|file| file.modified()).ok());
        files.iter().rev().skip(EDITIONS_KEPT).try_for_each(|file| fs::remove_file(file.path()))
    }
}
