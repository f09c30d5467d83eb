//! The list of sources: a head line, then one line of JSON for each source in the order of loading.

use super::files::{self, Extent};
use crate::error::{At, Error};
use crate::{Source, SourceInfo};
use serde::{Deserialize, Serialize};
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};
use xxhash_rust::xxh3::Xxh3;

/// The version of what a store cannot derive again: the catalogue, the journal and the packs.
pub(super) const FORMAT: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Head {
    #[serde(rename = "stepgraph_store_format")]
    pub format: u64,
    /// Drawn when the store is made, and kept by its backups.
    pub id: String,
    pub base: String,
    /// Counts the changes.
    pub revision: u64,
    /// A checksum of the whole catalogue, by which graphs say what they were derived from.
    pub stamp: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Line")]
pub(super) struct Entry {
    /// Greater than that of any source stored before it.
    pub id: u64,
    #[serde(flatten)]
    pub info: SourceInfo,
    pub stored: Extent,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<StoredAttachment>,
}

/// An entry as it is written. Serde reads flattened fields several times more slowly, and every
/// change reads every entry.
#[derive(Deserialize)]
struct Line {
    id: u64,
    name: String,
    bytes: u64,
    sha256: String,
    loaded: String,
    options: serde_json::Value,
    instances: u64,
    triples: u64,
    warnings: u64,
    stored: Extent,
    #[serde(default)]
    attachments: Vec<StoredAttachment>,
}

impl From<Line> for Entry {
    fn from(line: Line) -> Self {
        let Line { name, bytes, sha256, loaded, options, instances, triples, warnings, .. } = line;
        let info =
            SourceInfo { name, bytes, sha256, loaded, options, instances, triples, warnings };
        Self { id: line.id, info, stored: line.stored, attachments: line.attachments }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StoredAttachment {
    pub name: String,
    pub bytes: u64,
    pub sha256: String,
    pub stored: Extent,
}

impl Entry {
    pub fn extents(&self) -> impl Iterator<Item = Extent> {
        self.attachments.iter().map(|attachment| attachment.stored).chain([self.stored])
    }

    pub fn has_settings_of(&self, source: &Source) -> bool {
        let given = source.attachments.iter().map(|file| (file.name(), file.sha256()));
        self.info.options == source.options
            && self.attachments.iter().map(|file| (&*file.name, &*file.sha256)).eq(given)
    }
}

pub(super) struct Catalogue {
    pub head: Head,
    pub entries: Vec<Arc<Entry>>,
    /// The lines after the head.
    body: Vec<u8>,
}

impl Catalogue {
    pub fn empty(base: String) -> Self {
        // The standard library seeds each hasher from the system's randomness.
        let [high, low] = [(); 2].map(|()| RandomState::new().hash_one(SystemTime::now()));
        let id = format!("{high:016x}{low:016x}");
        let head = Head { format: FORMAT, id, base, revision: 0, stamp: String::new() };
        Self::new(head, Vec::new(), Vec::new())
    }

    /// The next revision, with other entries.
    pub fn followed_by(&self, entries: Vec<Arc<Entry>>) -> Self {
        self.rebased(&self.head.base, entries)
    }

    pub fn rebased(&self, base: &str, entries: Vec<Arc<Entry>>) -> Self {
        let (base, revision) = (base.to_owned(), self.head.revision + 1);
        // Most changes only add lines.
        let kept = self.entries.iter().zip(&entries).take_while(|(old, new)| Arc::ptr_eq(old, new));
        let (old, added) = match kept.count() {
            all if all == self.entries.len() => (&self.body[..], &entries[all..]),
            _ => (&[][..], &entries[..]),
        };
        let body = [old, &files::json_lines(added.iter().map(AsRef::<Entry>::as_ref))].concat();
        Self::new(Head { base, revision, ..self.head.clone() }, entries, body)
    }

    fn new(mut head: Head, entries: Vec<Arc<Entry>>, body: Vec<u8>) -> Self {
        head.stamp = stamp(&head, &body);
        Self { head, entries, body }
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = fs::read(path).at(path)?;
        let (head, body) = files::split_head(&text);
        let head = parse_head(head, path)?;
        if head.stamp != stamp(&head, body) {
            return Err(damaged(path, "its checksum does not match"));
        }
        let entries = files::parse_lines(body).map_err(|error| damaged(path, error))?;
        Ok(Self { head, entries: entries.into_iter().map(Arc::new).collect(), body: body.to_vec() })
    }

    pub fn write(&self, path: &Path) -> Result<(), Error> {
        let mut text = files::json_lines([&self.head]);
        text.extend_from_slice(&self.body);
        files::write_whole(path, &text)
    }

    pub fn find(&self, name: &str) -> Result<&Arc<Entry>, Error> {
        let entry = self.entries.iter().find(|entry| entry.info.name == name);
        entry.ok_or_else(|| Error::UnknownSource(name.to_owned()))
    }

    pub fn next_id(&self) -> u64 {
        self.entries.last().map_or(1, |entry| entry.id + 1)
    }
}

/// The head alone, which is all that a query needs. `None` if there is no such file.
pub(super) fn read_head(path: &Path) -> Result<Option<Head>, Error> {
    match files::first_line(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        line => parse_head(&line.at(path)?, path).map(Some),
    }
}

fn parse_head(line: &[u8], path: &Path) -> Result<Head, Error> {
    let head: serde_json::Value =
        serde_json::from_slice(line).map_err(|error| damaged(path, error))?;
    match head["stepgraph_store_format"].as_u64() {
        Some(found) if found > FORMAT => {
            Err(Error::NewerFormat { folder: path.parent().unwrap_or(path).to_owned(), found })
        }
        _ => serde_json::from_value(head).map_err(|error| damaged(path, error)),
    }
}

fn stamp(Head { id, base, revision, .. }: &Head, body: &[u8]) -> String {
    let mut hasher = Xxh3::new();
    hasher.update(format!("{id}\n{base}\n{revision}\n").as_bytes());
    hasher.update(body);
    format!("{:032x}", hasher.digest128())
}

pub(super) fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::Damaged(format!(
        "the catalogue {} is damaged ({cause}); restore a backup, or take the original files out \
         of sources/ with `zstd -d`",
        path.display()
    ))
}
