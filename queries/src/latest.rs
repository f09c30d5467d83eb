//! Which version of a definition is its latest, and which is in force when.

use crate::text::natural;
use jiff::Timestamp;
use oxrdf::NamedNode;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_series::history::Time;

#[derive(Default)]
struct Version {
    id: String,
    start: Option<Timestamp>,
    successors: BTreeSet<NamedNode>,
}

/// The versions of one definition.
#[derive(Default)]
pub(crate) struct Versions(BTreeMap<NamedNode, Version>);

impl Versions {
    /// Of several starts, the earliest counts.
    pub fn add(
        &mut self,
        version: &NamedNode,
        id: &str,
        start: Option<Timestamp>,
        successor: Option<&NamedNode>,
    ) {
        let known = self.0.entry(version.clone()).or_default();
        id.clone_into(&mut known.id);
        known.start = known.start.into_iter().chain(start).min();
        known.successors.extend(successor.cloned());
    }

    pub fn has(&self, version: &NamedNode) -> bool {
        self.0.contains_key(version)
    }

    pub fn id(&self, version: &NamedNode) -> &str {
        self.0.get(version).map_or("", |it| &it.id)
    }

    pub fn start(&self, version: &NamedNode) -> Option<Timestamp> {
        self.0.get(version)?.start
    }

    /// Some of the versions, each with the time from which it is in force. The latest of those
    /// with no start holds from the beginning, until a later one starts.
    pub fn in_force<'a>(&self, among: &BTreeSet<&'a NamedNode>) -> Vec<(Time, &'a NamedNode)> {
        let mut by_start = BTreeMap::<_, Vec<&NamedNode>>::new();
        among.iter().for_each(|it| by_start.entry(self.start(it)).or_default().push(it));
        let undated = by_start.get(&None).and_then(|all| self.latest(all));
        let in_force = by_start.into_iter().filter_map(|(start, all)| {
            let version = self.latest(&all)?;
            let is_replaced =
                undated.is_some_and(|it| self.latest(&[it, version]) != Some(version));
            (!is_replaced).then_some((start.map_or(Time::MIN, Time::from), version))
        });
        in_force.collect()
    }

    /// Of those that none of the others supersedes, that with the greatest id. Among ids of
    /// letters only, the longer is later, as revision AA follows Z.
    fn latest<'a>(&self, among: &[&'a NamedNode]) -> Option<&'a NamedNode> {
        let last = among.iter().copied().filter(|it| !self.is_superseded(it, among));
        let (letters, others): (Vec<_>, Vec<_>) =
            last.partition(|it| self.id(it).chars().all(char::is_alphabetic));
        let by_id = |one: &&NamedNode, other: &&NamedNode| natural(self.id(one), self.id(other));
        let length = |version: &NamedNode| self.id(version).chars().count();
        let letters =
            letters.into_iter().max_by(|a, b| length(a).cmp(&length(b)).then(by_id(a, b)));
        others.into_iter().chain(letters).max_by(by_id)
    }

    /// Versions that follow each other in a cycle do not supersede each other.
    fn is_superseded(&self, version: &NamedNode, among: &[&NamedNode]) -> bool {
        let mut later = self.after(version).into_iter().filter(|it| among.contains(it));
        later.any(|later| !self.after(later).contains(version))
    }

    fn after<'a>(&'a self, version: &'a NamedNode) -> BTreeSet<&'a NamedNode> {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![version]);
        while let Some(next) = waiting.pop() {
            let successors = self.0.get(next).into_iter().flat_map(|it| &it.successors);
            waiting.extend(successors.filter(|successor| reached.insert(*successor)));
        }
        reached
    }
}
