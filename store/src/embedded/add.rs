//! Adds sources, in groups that each go through one bulk load and one commit.

use super::catalogue::{Catalogue, Entry, StoredAttachment};
use super::derivation::{Derivation, Entered};
use super::files::Extent;
use super::generation::Generation;
use super::ledger::{self, LedgerWriter, Record};
use super::packs::{self, PackWriter};
use super::pipeline::{self, Message};
use super::{Embedded, fingerprint};
use crate::source::sha256;
use crate::{
    Attachment, Error, Event, IfTaken, Outcome, Packed, Refusal, Source, SourceInfo, Status,
};
use oxrdf::Quad;
use rustc_hash::{FxHashMap, FxHashSet};
use std::iter::{self, Peekable};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

/// A group takes no further source beyond these, which bounds its memory and what a crash undoes.
const GROUP_TRIPLES: u64 = 16_000_000;
const GROUP_SOURCES: usize = 5000;
const LONGEST_NAME: usize = 1024;
/// From this size on, a source is compressed while it is derived.
const LARGE: usize = 1 << 20;

/// What a worker made of a source.
enum Verdict {
    NotStored(Box<Outcome>),
    Stored(Box<(Entry, Entered)>),
}

/// What the workers of one group share.
struct Group<'a> {
    store: &'a Embedded,
    stored: FxHashMap<&'a str, &'a Entry>,
    old: &'a Catalogue,
    if_taken: IfTaken,
    derivation: Derivation<'a>,
    graphs: &'a Generation,
    ledger: LedgerWriter,
    packs: Mutex<(PackWriter, FxHashMap<String, Extent>)>,
}

impl Embedded {
    /// Takes one group from `sources`, and stores it.
    pub(super) fn add_group(
        &self,
        sources: &mut Peekable<impl Iterator<Item = Source> + Send>,
        if_taken: IfTaken,
        observe: &mut dyn FnMut(Event),
    ) -> Result<(), Error> {
        let (graphs, old) = (self.graphs()?, self.catalogue()?);
        let group = Group::new(self, &graphs, &old, if_taken)?;
        let (triples, mut names) = (AtomicU64::new(0), FxHashSet::default());
        let is_whole = sources.peek().is_some_and(|first| first.is_part_of_whole);
        let mut jobs = iter::from_fn(|| {
            sources.peek().filter(|next| next.is_part_of_whole == is_whole)?;
            let has_room = is_whole
                || triples.load(Ordering::Relaxed) < GROUP_TRIPLES && names.len() < GROUP_SOURCES;
            // A name that comes twice waits for the next group, where it meets the first as stored.
            let source =
                has_room.then(|| sources.next_if(|next| names.insert(next.name.clone())))??;
            let size = source.bytes.len();
            Some((source, size))
        });
        let work = |source: Source, emit: &mut dyn FnMut(Quad)| {
            Ok((source.bytes.len() as u64, group.judge(&source, emit)?))
        };
        let (mut loader, mut verdicts) = (graphs.database.loader(), Vec::new());
        pipeline::run(&mut jobs, &work, &mut |message| match message {
            Message::Quads(quads) => {
                triples.fetch_add(quads.len() as u64, Ordering::Relaxed);
                observe(Event::Triples(quads.len() as u64));
                quads.into_iter().try_for_each(|quad| loader.push(quad))
            }
            Message::Done(place, (bytes, verdict)) => {
                observe(Event::Read { bytes });
                verdicts.push((place, verdict));
                Ok(())
            }
        })?;
        verdicts.sort_by_key(|(place, _)| *place);
        let mut verdicts: Vec<_> = verdicts.into_iter().map(|(_, verdict)| verdict).collect();
        if is_whole {
            withhold_all_if_any_is_refused(&mut verdicts);
        }
        for outcome in group.commit(verdicts, loader)? {
            observe(Event::Done(Box::new(outcome)));
        }
        Ok(())
    }
}

impl<'a> Group<'a> {
    fn new(
        store: &'a Embedded,
        graphs: &'a Generation,
        old: &'a Catalogue,
        if_taken: IfTaken,
    ) -> Result<Self, Error> {
        Ok(Self {
            store,
            stored: old.entries.iter().map(|entry| (&*entry.info.name, &**entry)).collect(),
            old,
            if_taken,
            derivation: store.derivation(&old.head.base),
            graphs,
            ledger: graphs.ledger.writer()?,
            packs: Mutex::new((store.packs.writer(&old.entries), FxHashMap::default())),
        })
    }

    fn judge(&self, source: &Source, emit: &mut dyn FnMut(Quad)) -> Result<Verdict, Error> {
        let holder = self.stored.get(&*source.name).copied();
        let not_stored =
            |status, info| Ok(Verdict::NotStored(Box::new(outcome(&source.name, status, info))));
        if let Some(refusal) = name_refusal(&source.name) {
            return not_stored(Status::Refused(refusal), None);
        }
        if let Some(entry) = holder {
            let same_bytes = entry.info.sha256 == sha256(&source.bytes);
            if same_bytes && entry.has_settings_of(source) {
                // A damaged copy is mended by storing the same source again.
                if self.store.packs.source(entry, &mut Vec::new()).is_ok() {
                    return not_stored(Status::Unchanged, Some(entry.info.clone()));
                }
            } else if self.if_taken == IfTaken::Refuse {
                return not_stored(Status::NameTaken(name_taken(&source.name, same_bytes)), None);
            }
        }
        let pack = || source.packed.clone().map_or_else(|| Packed::of(&source.bytes), Ok);
        thread::scope(|scope| {
            let packing = (source.bytes.len() >= LARGE).then(|| scope.spawn(pack));
            let (replaces, columns) = (holder.is_some(), &self.graphs.columns);
            let entered =
                match self.derivation.enter(source, replaces, &self.ledger, columns, emit)? {
                    Ok(entered) => entered,
                    Err(refusal) => return not_stored(Status::Refused(refusal), None),
                };
            let Packed { frame, sha256 } =
                packing.and_then(|packing| packing.join().ok()).unwrap_or_else(pack)?;
            let mut entry = self.write_to_pack(source, &frame, sha256)?;
            entered.describe(&mut entry.info);
            Ok(Verdict::Stored(Box::new((entry, entered))))
        })
    }

    /// Writes a source and its attachments to a pack.
    fn write_to_pack(&self, source: &Source, frame: &[u8], sha256: String) -> Result<Entry, Error> {
        let (writer, attached) = &mut *self.packs.lock().unwrap_or_else(PoisonError::into_inner);
        let mut attachments = Vec::new();
        for file in &source.attachments {
            let stored =
                match attached.get(file.sha256()).copied().or_else(|| self.stored_copy(file)) {
                    Some(stored) => stored,
                    None => writer.append(&packs::compress(file.bytes())?)?,
                };
            let (name, sha256) = (file.name().to_owned(), file.sha256().to_owned());
            attached.insert(sha256.clone(), stored);
            attachments.push(StoredAttachment {
                name,
                bytes: file.bytes().len() as u64,
                sha256,
                stored,
            });
        }
        let info = SourceInfo {
            name: source.name.clone(),
            bytes: source.bytes.len() as u64,
            sha256,
            loaded: jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%SZ").to_string(),
            options: source.options.clone(),
            instances: 0,
            triples: 0,
            warnings: 0,
        };
        Ok(Entry { id: 0, info, stored: writer.append(frame)?, attachments })
    }

    fn stored_copy(&self, file: &Attachment) -> Option<Extent> {
        let mut stored = self.old.entries.iter().rev().flat_map(|entry| &entry.attachments);
        let copy = stored.find(|stored| stored.sha256 == file.sha256())?.stored;
        self.store.packs.holds(copy, file.bytes()).then_some(copy)
    }

    fn commit(
        self,
        verdicts: Vec<Verdict>,
        loader: super::database::Loader<'_>,
    ) -> Result<Vec<Outcome>, Error> {
        let names: FxHashSet<String> =
            stored(&verdicts).map(|(entry, _)| entry.info.name.clone()).collect();
        let is_replaced = |entry: &Arc<Entry>| names.contains(&entry.info.name);
        let (replaced, mut entries): (Vec<_>, Vec<_>) =
            self.old.entries.iter().cloned().partition(is_replaced);
        let mut known = self.known_products(&verdicts, &names)?;
        let (mut outcomes, mut records) = (Vec::new(), Vec::new());
        for verdict in verdicts {
            outcomes.push(match verdict {
                Verdict::NotStored(outcome) => *outcome,
                Verdict::Stored(stored) => {
                    let (mut entry, Entered { mut record, derived, .. }) = *stored;
                    entry.id = self.old.next_id() + records.len() as u64;
                    record.id = entry.id;
                    let replaces = self.stored.contains_key(&*entry.info.name);
                    let status = if replaces { Status::Replaced } else { Status::Added };
                    let bare = outcome(&entry.info.name, status, Some(entry.info.clone()));
                    entries.push(Arc::new(entry));
                    records.push(record);
                    Outcome {
                        joined: joined(derived.products, fingerprint::of_product, &mut known),
                        kept_apart: joined(derived.made_up, fingerprint::of_made_up, &mut known),
                        report: derived.report,
                        ..bare
                    }
                }
            });
        }
        if !records.is_empty() {
            let (mut writer, _) = self.packs.into_inner().unwrap_or_else(PoisonError::into_inner);
            self.store.packs.move_out(&replaced, &mut entries, &mut writer)?;
            writer.finish()?;
            self.ledger.finish()?;
            self.graphs.columns.sync()?;
            self.store.commit(self.graphs, self.old.followed_by(entries), records, loader)?;
        }
        Ok(outcomes)
    }

    /// Those products of the group that a stored source has, other than one that is `replaced`.
    fn known_products(
        &self,
        verdicts: &[Verdict],
        replaced: &FxHashSet<String>,
    ) -> Result<FxHashSet<fingerprint::Fingerprint>, Error> {
        let (records, mut known) = (self.graphs.records()?, FxHashSet::default());
        let kinds: [fn(&Record) -> &[Extent]; 2] = [|it| &it.products, |it| &it.made_up];
        let derived = || stored(verdicts).map(|(_, entered)| &entered.derived);
        let products =
            derived().flat_map(|it| &it.products).map(|it| fingerprint::of_product(it.1.as_str()));
        let made_up =
            derived().flat_map(|it| &it.made_up).map(|it| fingerprint::of_made_up(it.1.as_str()));
        for (runs, wanted) in
            kinds.into_iter().zip([ledger::sorted(products), ledger::sorted(made_up)])
        {
            self.graphs.ledger.search_keys(&records, runs, &wanted, &mut |place, at| {
                if !replaced.contains(&self.old.entries[place].info.name) {
                    known.insert(wanted[at]);
                }
            })?;
        }
        Ok(known)
    }
}

fn withhold_all_if_any_is_refused(verdicts: &mut [Verdict]) {
    let is_refused =
        |it: &Verdict| matches!(it, Verdict::NotStored(it) if it.status != Status::Unchanged);
    if verdicts.iter().any(is_refused) {
        for verdict in verdicts {
            if let Verdict::Stored(stored) = verdict {
                let mut refusal = Refusal::new("another source of the same change was refused");
                refusal.details = serde_json::json!({ "withheld": true });
                let withheld = outcome(&stored.0.info.name, Status::Refused(refusal), None);
                *verdict = Verdict::NotStored(Box::new(withheld));
            }
        }
    }
}

fn stored(verdicts: &[Verdict]) -> impl Iterator<Item = &(Entry, Entered)> {
    verdicts.iter().filter_map(|verdict| match verdict {
        Verdict::Stored(stored) => Some(&**stored),
        Verdict::NotStored(_) => None,
    })
}

/// The ids of the products that are `known`, which then knows them all.
fn joined(
    products: Vec<(String, oxrdf::NamedNode)>,
    print: fn(&str) -> fingerprint::Fingerprint,
    known: &mut FxHashSet<fingerprint::Fingerprint>,
) -> Vec<String> {
    let mut own = FxHashSet::default();
    let is_joined = |(_, iri): &(String, oxrdf::NamedNode)| {
        let print = print(iri.as_str());
        own.insert(print) && !known.insert(print)
    };
    products.into_iter().filter(is_joined).map(|(id, _)| id).collect()
}

fn outcome(name: &str, status: Status, info: Option<SourceInfo>) -> Outcome {
    Outcome {
        name: name.to_owned(),
        status,
        info,
        report: serde_json::Value::Null,
        joined: Vec::new(),
        kept_apart: Vec::new(),
    }
}

fn name_refusal(name: &str) -> Option<Refusal> {
    let fault = match name {
        "" => "is empty".into(),
        _ if name.len() > LONGEST_NAME => format!("is longer than {LONGEST_NAME} bytes"),
        _ if name.contains(char::is_control) => "has a control character".into(),
        _ => return None,
    };
    Some(Refusal::new(format!("the source's name {fault}; give it another with `name`")))
}

fn name_taken(name: &str, same_bytes: bool) -> Refusal {
    let difference = if same_bytes { "other options" } else { "other content" };
    Refusal::new(format!(
        "a source named '{name}' is already stored, with {difference}; use `replace` to put this \
         one in its place, or `name` to keep both"
    ))
}
