//! One source's readings, compressed, in memory or in a file.

use crate::cache::{self, Rows, Use};
use crate::error::Error;
use crate::index::{Block, Index, Part, Summary};
use crate::parquet_file;
use bytes::Bytes;
use parquet::file::metadata::ParquetMetaData;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::{fmt, io};
use xxhash_rust::xxh3::xxh3_64;

/// Where the bytes of [`Columns`] are.
pub trait Storage: Send + Sync {
    /// What an error calls it.
    fn name(&self) -> String;

    /// Exactly `length` bytes.
    fn read(&self, offset: u64, length: u64) -> io::Result<Bytes>;
}

impl Storage for Bytes {
    fn name(&self) -> String {
        "memory".to_owned()
    }

    fn read(&self, offset: u64, length: u64) -> io::Result<Bytes> {
        let part = self.get(offset as usize..).and_then(|rest| rest.get(..length as usize));
        Ok(self.slice_ref(part.ok_or(io::ErrorKind::UnexpectedEof)?))
    }
}

/// A Parquet file of readings in numbered channels, with its index. It is cheap to clone.
#[derive(Clone)]
pub struct Columns(Arc<Shared>);

struct Shared {
    /// Unique in the process, for the cache.
    number: u64,
    index: Index,
    storage: Arc<dyn Storage>,
    footer: OnceLock<ParquetMetaData>,
}

impl Columns {
    pub(crate) fn new(index: Index, storage: Arc<dyn Storage>) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let number = NEXT.fetch_add(1, Ordering::Relaxed);
        Self(Arc::new(Shared { number, index, storage, footer: OnceLock::new() }))
    }

    pub(crate) fn index(&self) -> &Index {
        &self.0.index
    }

    /// How many readings there are.
    pub fn count(&self) -> u64 {
        self.index().channels.iter().flat_map(|channel| &channel.blocks).map(Block::count).sum()
    }

    /// One more than the greatest channel that has a reading.
    pub fn channels(&self) -> u32 {
        self.index().channels.len() as u32
    }

    /// A channel's blocks. They may overlap in time, if its readings came in no order.
    pub fn blocks(&self, channel: u32) -> &[Block] {
        self.index().channels.get(channel as usize).map_or(&[], |channel| &channel.blocks)
    }

    /// A channel's readings in brief.
    pub fn summary(&self, channel: u32) -> Summary {
        self.index().channels.get(channel as usize).unwrap_or(&Default::default()).summary()
    }

    /// The size of the file.
    pub fn size(&self) -> u64 {
        self.index().footer.offset + self.index().footer.length
    }

    /// The whole file.
    pub fn bytes(&self) -> Result<Bytes, Error> {
        self.0.storage.read(0, self.size()).map_err(|cause| self.damaged(cause))
    }

    /// Compares every byte of the file with its checksum.
    pub fn verify(&self) -> Result<(), Error> {
        let Index { footer, row_groups, .. } = self.index();
        let mut parts = row_groups.iter().chain([footer]).filter(|part| part.length > 0);
        parts.try_for_each(|part| self.checked(part).map(drop))
    }

    /// The row group that a block is in. It has the block's rows.
    pub(crate) fn rows(&self, block: &Block, purpose: Use) -> Result<Rows, Error> {
        let rows = self.row_group(block, purpose)?;
        if block.rows.end <= rows.len() { Ok(rows) } else { Err(self.damaged("rows are missing")) }
    }

    fn row_group(&self, block: &Block, purpose: Use) -> Result<Rows, Error> {
        cache::get_or_decode((self.0.number, block.row_group), purpose, || {
            let part = self.index().row_groups.get(block.row_group);
            let found = part.zip(self.footer()?.row_groups().get(block.row_group));
            let (part, group) = found.ok_or_else(|| self.damaged("a row group is missing"))?;
            parquet_file::decode(group, part.offset, self.checked(part)?)
                .map_err(|cause| self.damaged(cause))
        })
    }

    fn footer(&self) -> Result<&ParquetMetaData, Error> {
        if let Some(footer) = self.0.footer.get() {
            return Ok(footer);
        }
        let bytes = self.checked(&self.index().footer)?;
        let footer = parquet_file::decode_footer(&bytes).map_err(|cause| self.damaged(cause))?;
        Ok(self.0.footer.get_or_init(|| footer))
    }

    fn checked(&self, part: &Part) -> Result<Bytes, Error> {
        match self.0.storage.read(part.offset, part.length) {
            Ok(bytes) if xxh3_64(&bytes) == part.checksum => Ok(bytes),
            Ok(_) => Err(self.damaged("a checksum does not match")),
            Err(cause) => Err(self.damaged(cause)),
        }
    }

    fn damaged(&self, cause: impl ToString) -> Error {
        Error::new(self.0.storage.name(), cause)
    }
}

impl Default for Columns {
    /// No readings, and no file.
    fn default() -> Self {
        Self::new(Index::default(), Arc::new(Bytes::new()))
    }
}

impl fmt::Debug for Columns {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} readings in {} channels", self.count(), self.channels())
    }
}
