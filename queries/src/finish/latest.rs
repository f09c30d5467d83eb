//! Which version of a product is its latest.

use crate::text::natural;
use oxrdf::NamedNode;
use std::collections::{BTreeMap, BTreeSet};

/// The versions of one product, each with its id and its successors.
#[derive(Default)]
pub(super) struct History(BTreeMap<NamedNode, (String, BTreeSet<NamedNode>)>);

impl History {
    pub fn add(&mut self, version: &NamedNode, id: &str, successor: Option<&NamedNode>) {
        let entry = self.0.entry(version.clone()).or_insert_with(|| (id.into(), BTreeSet::new()));
        entry.1.extend(successor.cloned());
    }

    /// Of the versions that nothing supersedes, that with the greatest id.
    pub fn latest(&self) -> Option<&NamedNode> {
        let mut versions: Vec<_> = self.0.iter().collect();
        versions.sort_by(|(_, one), (_, other)| natural(&one.0, &other.0));
        versions.into_iter().rev().map(|(version, _)| version).find(|it| !self.is_superseded(it))
    }

    /// Versions that follow each other in a cycle do not supersede each other.
    fn is_superseded(&self, version: &NamedNode) -> bool {
        self.after(version).into_iter().any(|later| !self.after(later).contains(version))
    }

    fn after<'a>(&'a self, version: &'a NamedNode) -> BTreeSet<&'a NamedNode> {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![version]);
        while let Some(next) = waiting.pop() {
            let successors = self.0.get(next).into_iter().flat_map(|(_, successors)| successors);
            waiting.extend(successors.filter(|successor| reached.insert(*successor)));
        }
        reached
    }
}
