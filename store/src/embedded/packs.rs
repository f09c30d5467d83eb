//! The original bytes: zstd frames, many to a file, so that a batch costs few syncs.

use super::catalogue::Entry;
use super::files::{Appender, Extent, NumberedFiles};
use crate::error::{At, Error};
use crate::source::sha256;
use crate::{Attachment, Packed, Source};
use rustc_hash::{FxHashMap, FxHashSet};
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

/// A pack is closed at this size, which bounds what a removal has to copy.
const PACK_SIZE: u64 = 8 << 20;
/// Compresses Part 21 at several hundred MB/s, so that loading does not wait for it.
const LEVEL: i32 = 1;

pub(super) const SOURCES: &str = "sources";

#[derive(Clone)]
pub(super) struct Packs(pub NumberedFiles);

impl Packs {
    pub fn of(store: &Path) -> Self {
        Self(NumberedFiles { folder: store.join(SOURCES), extension: "zst" })
    }

    pub fn original(&self, entry: &Entry) -> Result<Vec<u8>, Error> {
        self.unpack(entry, entry.stored, entry.info.bytes, &entry.info.sha256)
    }

    /// The source as it was given. `known` spares reading a shared attachment again.
    pub fn source(&self, entry: &Entry, known: &mut Vec<Attachment>) -> Result<Source, Error> {
        let mut source = Source::new(&entry.info.name, self.original(entry)?);
        source.options = entry.info.options.clone();
        source.attachments = self.attachments(entry, known)?;
        source.is_stored = true;
        Ok(source)
    }

    pub fn attachments(
        &self,
        entry: &Entry,
        known: &mut Vec<Attachment>,
    ) -> Result<Vec<Attachment>, Error> {
        let mut attachments = Vec::new();
        for file in &entry.attachments {
            let same =
                |other: &&Attachment| other.sha256() == file.sha256 && other.name() == file.name;
            attachments.push(match known.iter().find(same) {
                Some(attachment) => attachment.clone(),
                None => {
                    let bytes = self.unpack(entry, file.stored, file.bytes, &file.sha256)?;
                    Attachment::new(&file.name, bytes)
                }
            });
        }
        if !attachments.is_empty() {
            known.clone_from(&attachments);
        }
        Ok(attachments)
    }

    fn unpack(&self, entry: &Entry, at: Extent, size: u64, sum: &str) -> Result<Vec<u8>, Error> {
        let damaged = |cause: &dyn std::fmt::Display| {
            let (name, pack) = (&entry.info.name, self.0.path(at.file));
            let pack = pack.display();
            Error::Damaged(format!(
                "the stored copy of '{name}' in {pack} is damaged ({cause}); see `stepgraph check`"
            ))
        };
        let frame = self.0.read(at).map_err(|error| match &error {
            Error::Io { cause, .. } if is_loss(cause) => damaged(cause),
            _ => error,
        })?;
        let bytes = decompress(&frame, size).map_err(|cause| damaged(&cause))?;
        if sha256(&bytes) == sum { Ok(bytes) } else { Err(damaged(&"its checksum does not match")) }
    }

    /// Whether the frame at `at` still holds `bytes`.
    pub fn holds(&self, at: Extent, bytes: &[u8]) -> bool {
        let stored =
            self.0.read(at).ok().and_then(|frame| decompress(&frame, bytes.len() as u64).ok());
        stored.is_some_and(|stored| stored == bytes)
    }

    /// Writes packs with numbers that `entries` do not use, even if a file of theirs is lost.
    pub fn writer(&self, entries: &[Arc<Entry>]) -> PackWriter {
        let last = pack_numbers(entries).into_iter().chain(self.0.numbers()).max().unwrap_or(0);
        PackWriter { folder: self.0.clone(), open: None, last }
    }

    /// Moves what `kept` has in the packs of `gone` to a new pack, so that those can be deleted.
    pub fn move_out(
        &self,
        gone: &[Arc<Entry>],
        kept: &mut [Arc<Entry>],
        writer: &mut PackWriter,
    ) -> Result<(), Error> {
        let going = pack_numbers(gone);
        let mut moved = FxHashMap::default();
        let in_going = |entry: &&mut Arc<Entry>| entry.extents().any(|at| going.contains(&at.file));
        for entry in kept.iter_mut().filter(in_going) {
            let entry = Arc::make_mut(entry);
            let attached = entry.attachments.iter_mut().map(|file| &mut file.stored);
            for at in attached.chain([&mut entry.stored]).filter(|at| going.contains(&at.file)) {
                if let Some(&to) = moved.get(at) {
                    *at = to;
                } else if let Ok(frame) = self.0.read(*at) {
                    // A frame that cannot be read stays where it is, for `check` to report.
                    let to = writer.append(&frame)?;
                    moved.insert(std::mem::replace(at, to), to);
                }
            }
        }
        Ok(())
    }

    pub fn sweep(&self, entries: &[Arc<Entry>]) {
        let used = pack_numbers(entries);
        self.0.sweep(|number| used.contains(&number));
    }
}

pub(super) fn pack_numbers(entries: &[Arc<Entry>]) -> FxHashSet<u64> {
    entries.iter().flat_map(|entry| entry.extents()).map(|at| at.file).collect()
}

fn is_loss(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::UnexpectedEof)
}

impl Packed {
    /// Compresses and hashes.
    pub fn of(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self { frame: Arc::new(compress(bytes)?), sha256: sha256(bytes) })
    }
}

pub(super) fn compress(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    zstd::bulk::compress(bytes, LEVEL).at(Path::new(SOURCES))
}

fn decompress(frame: &[u8], size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size as usize);
    zstd::Decoder::with_buffer(frame)?.take(size + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Appends frames to new packs.
pub(super) struct PackWriter {
    folder: NumberedFiles,
    open: Option<Appender>,
    last: u64,
}

impl PackWriter {
    pub fn append(&mut self, frame: &[u8]) -> Result<Extent, Error> {
        let is_full = |pack: &mut Appender| pack.length + frame.len() as u64 > PACK_SIZE;
        if let Some(full) = self.open.take_if(is_full) {
            full.finish()?;
        }
        let pack = match &mut self.open {
            Some(pack) => pack,
            empty => {
                self.last += 1;
                empty.insert(self.folder.create(self.last)?)
            }
        };
        pack.append(frame)
    }

    pub fn finish(self) -> Result<(), Error> {
        self.open.map_or(Ok(()), Appender::finish)
    }
}
