//! Finds places and items that are inside themselves.

use crate::arm::findings::Findings;
use crate::arm::{Model, ObjectId, Origin};
use jiff::Timestamp;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// So many cycles are reported, and so many members of each are named.
const SHOWN: usize = 8;

/// One thing inside another, for a time or always.
#[derive(Clone, Copy)]
pub(super) struct Inside {
    pub inner: ObjectId,
    pub outer: ObjectId,
    pub start: Option<Timestamp>,
    pub end: Option<Timestamp>,
    pub origin: Origin,
}

/// For each thing, what it is inside, in order of start.
type Outers = FxHashMap<ObjectId, Vec<Inside>>;

/// Reports the cycles whose links all hold at one time. Two items may well change roles.
pub(super) fn report(model: &Model, mut links: Vec<Inside>, what: &str, findings: &mut Findings) {
    links.sort_by_key(|link| link.start);
    let mut outers = Outers::default();
    links.iter().for_each(|link| outers.entry(link.inner).or_default().push(*link));
    outers.values_mut().for_each(|links| close_open_ends(links));
    drop_leaves(&mut outers);
    // Every cycle is complete at the start of its latest link.
    let cycles = links.iter().rev().filter_map(|link| {
        let members = cycle_through(link, &outers)?;
        members.iter().for_each(|member| drop(outers.remove(member)));
        Some((link, members))
    });
    for (link, members) in cycles.take(SHOWN) {
        let label = |id: &ObjectId| {
            format!("'{}'", model[*id].text("id").or(model[*id].text("name")).unwrap_or_default())
        };
        let mut labels: Vec<_> = members.iter().take(SHOWN).map(label).collect();
        labels.extend((members.len() > SHOWN).then(|| format!("{} more", members.len() - SHOWN)));
        labels.push(label(&link.inner));
        let when = link.start.map(|start| format!(" at {start}")).unwrap_or_default();
        let chain = labels.join(" is in ");
        findings.fault(link.origin, format!("the {what} form a cycle{when}: {chain}"));
    }
}

/// An open installation ends when the item is next installed.
fn close_open_ends(links: &mut [Inside]) {
    for at in 0..links.len() {
        let next = links.partition_point(|it| it.start <= links[at].start);
        links[at].end = links[at].end.or(links.get(next).and_then(|it| it.start));
    }
}

/// Drops things that have nothing inside them until none is left. A tree goes altogether.
fn drop_leaves(outers: &mut Outers) {
    let mut inners = FxHashMap::<ObjectId, usize>::default();
    outers.values().flatten().for_each(|link| *inners.entry(link.outer).or_default() += 1);
    let mut leaves: Vec<_> = outers.keys().copied().filter(|it| !inners.contains_key(it)).collect();
    while let Some(leaf) = leaves.pop() {
        for link in outers.remove(&leaf).unwrap_or_default() {
            let left = inners.entry(link.outer).and_modify(|it| *it -= 1).or_default();
            leaves.extend((*left == 0).then_some(link.outer));
        }
    }
}

/// The members of a cycle that `first` is part of at its start, from its inner end outwards.
fn cycle_through(first: &Inside, outers: &Outers) -> Option<Vec<ObjectId>> {
    let holds = |link: &&Inside| {
        link.start <= first.start && link.end.is_none_or(|end| Some(end) > first.start)
    };
    outers.get(&first.inner).filter(|_| holds(&first))?;
    let mut reached_from = FxHashMap::from_iter([(first.outer, first.inner)]);
    let mut pending = VecDeque::from([first.outer]);
    while !reached_from.contains_key(&first.inner) {
        let inner = pending.pop_front()?;
        for link in outers.get(&inner).into_iter().flatten().filter(holds) {
            if let Entry::Vacant(entry) = reached_from.entry(link.outer) {
                entry.insert(inner);
                pending.push_back(link.outer);
            }
        }
    }
    let mut members = vec![reached_from[&first.inner]];
    while let Some(last) = members.last().filter(|last| **last != first.inner) {
        members.push(reached_from[last]);
    }
    members.reverse();
    Some(members)
}
