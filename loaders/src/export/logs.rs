//! Decides which property each log's readings are written under.

use crate::arm::findings::Findings;
use crate::arm::logs::{Links, Separator};
use crate::arm::{Log, Model, ObjectId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use stepgraph_ontology::units::Scale;
use stepgraph_series::Recording;

/// Readings that are still to be written, and the objects that they will refer to.
pub(super) struct Track {
    pub recording: Recording,
    pub property: ObjectId,
    pub unit: Option<ObjectId>,
    /// From the scale of the recording to that of `unit`, if they differ.
    pub conversion: Option<(Scale, Scale)>,
}

/// One channel of a log, as the graph has it.
pub(super) struct Logged {
    pub track: Track,
    /// `None` in a graph that has readings but no logs.
    pub log: Option<Log>,
    pub source: String,
    /// The statement among the objects that already holds these readings.
    pub stated_by: Option<ObjectId>,
}

/// Adds what keeps logs apart, to the environments that need it. Returns the tracks of each
/// environment one after the other.
pub(super) fn state(model: &mut Model, logged: Vec<Logged>, findings: &mut Findings) -> Vec<Track> {
    let mut environments = BTreeMap::<_, Vec<Logged>>::new();
    let mut lost = 0;
    for mut it in logged {
        it.forget_dropped(model);
        match environment(model, it.track.property) {
            Some(environment) => environments.entry(environment).or_default().push(it),
            None => lost += it.track.recording.summary().count,
        }
    }
    findings
        .remarks
        .extend((lost > 0).then(|| format!("{lost} readings left out with their views")));
    let (mut links, mut separator) = (Links::new(model), Separator::default());
    let (mut tracks, mut moved) = (Vec::new(), FxHashSet::default());
    for logged in environments.into_values() {
        let is_plain = is_plain(model, &logged, &mut links);
        for Logged { mut track, log, source, stated_by } in logged {
            let own =
                log.filter(|_| !is_plain).and_then(|log| separator.property(model, &log, &source));
            track.property = own.unwrap_or(track.property);
            match stated_by {
                None => tracks.push(track),
                Some(statement) if own.is_some() => {
                    move_statement(model, statement, track.property, &mut moved);
                }
                Some(_) => {}
            }
        }
    }
    tracks
}

/// The observed environment that a property belongs to.
pub(super) fn environment(model: &Model, property: ObjectId) -> Option<ObjectId> {
    model.product_of(model[property].link("described_element")?)
}

impl Logged {
    fn forget_dropped(&mut self, model: &Model) {
        let is_kept = |id: &ObjectId| !model[*id].is_dropped();
        self.track.unit = self.track.unit.filter(is_kept);
        self.stated_by = self.stated_by.filter(is_kept);
        if let Some(Log { products, locations, definitions, .. }) = &mut self.log {
            [products, locations, definitions].into_iter().for_each(|named| named.retain(is_kept));
        }
    }
}

/// Whether an environment's own links give a reader of the file the same logs again.
fn is_plain(model: &Model, logged: &[Logged], links: &mut Links) -> bool {
    let mut implied = FxHashMap::default();
    logged.iter().all(|it| {
        let property = it.track.property;
        let implied = implied.entry(property).or_insert_with(|| links.only_log(model, property));
        it.source == logged[0].source && it.log == *implied
    })
}

/// A statement that several logs share is written once for each.
fn move_statement(
    model: &mut Model,
    statement: ObjectId,
    property: ObjectId,
    moved: &mut FxHashSet<(ObjectId, Option<ObjectId>)>,
) {
    if moved.insert((statement, Some(property))) {
        let is_first = moved.insert((statement, None));
        let own = if is_first { statement } else { model.duplicate(statement) };
        model[own].set("definition", property);
    }
}

/// Units are written only if an object refers to them.
pub(super) fn keep_units(model: &mut Model, tracks: &[Track]) {
    for track in tracks {
        model[track.property].extend("sg:readingUnit", track.unit);
    }
}
