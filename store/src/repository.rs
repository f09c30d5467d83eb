//! The interface for keeping sources.

use crate::{Attachment, Error, Refusal, Source, SourceInfo, Sparql};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// Sources, and the graphs derived from them. Every change is whole: a query sees the state before
/// it or the state after it, and so does the next process after a crash.
pub trait Repository: Sparql {
    /// The stored sources, in the order of their loading.
    fn sources(&self) -> Result<Vec<SourceInfo>, Error>;

    /// The original bytes of a source.
    fn original(&self, name: &str) -> Result<Vec<u8>, Error>;

    /// The files that were stored with a source.
    fn attachments(&self, name: &str) -> Result<Vec<Attachment>, Error>;

    /// Stores sources, taking them from the iterator only as fast as they can be worked on.
    ///
    /// Each gets one [`Event::Done`], in the order given, and only once it is safely on disk. A
    /// refused source does not stop the rest; an `Err` is a failure of the store itself.
    fn add(
        &self,
        sources: &mut (dyn Iterator<Item = Source> + Send),
        if_taken: IfTaken,
        observe: &mut dyn FnMut(Event),
    ) -> Result<(), Error>;

    /// Removes sources, and the facts that no other source states. If a name is unknown, none goes.
    fn remove(&self, names: &[String]) -> Result<(), Error>;

    /// Writes an independent copy of the store into a new or empty folder.
    fn backup(&self, folder: &Path) -> Result<(), Error>;

    /// Derives all graphs again, under a new base if one is given. The old ones serve meanwhile.
    fn rebuild(&self, base: Option<&str>) -> Result<(), Error>;

    /// Compares the catalogue, the stored bytes and the graphs. No findings means a sound store.
    fn check(&self) -> Result<Vec<Finding>, Error>;

    /// [`add`](Self::add) for a single source.
    fn add_one(&self, source: Source, if_taken: IfTaken) -> Result<Outcome, Error> {
        let mut done = None;
        self.add(&mut std::iter::once(source), if_taken, &mut |event| {
            if let Event::Done(outcome) = event {
                done = Some(*outcome);
            }
        })?;
        done.ok_or_else(|| Error::Remote("the store gave no word of the source".into()))
    }
}

/// What to do when another source already has the name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfTaken {
    /// Keep the stored source and refuse the new one.
    Refuse,
    /// Put the new source in its place.
    Replace,
}

/// The progress of [`Repository::add`].
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Event {
    /// So many more triples have been derived.
    Triples(u64),
    /// A source has been read to its end, and waits to be written with its neighbours.
    Read {
        /// The size of its original.
        bytes: u64,
    },
    /// A source is on disk, or will not be.
    Done(Box<Outcome>),
}

/// What became of one source.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The source's name.
    pub name: String,
    /// Whether it was stored.
    pub status: Status,
    /// Its catalogue entry, unless it was refused.
    pub info: Option<SourceInfo>,
    /// The deriver's report; null unless the source was added or replaced.
    pub report: serde_json::Value,
    /// The ids of its products that other sources had already brought.
    pub joined: Vec<String>,
    /// Its made-up ids that other sources had too, whose products stay apart.
    #[serde(default)]
    pub kept_apart: Vec<String>,
}

/// Whether a source was stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// Stored under a new name.
    Added,
    /// Stored in place of another.
    Replaced,
    /// The same name, bytes and options were there already.
    Unchanged,
    /// Not stored, because something else has the name.
    NameTaken(Refusal),
    /// Not stored, because of what it is.
    Refused(Refusal),
}

/// Something wrong with a store.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong.
    pub problem: String,
    /// What to do about it.
    pub remedy: String,
}
