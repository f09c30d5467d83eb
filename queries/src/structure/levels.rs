//! Walks a product structure level by level, at a cost that shared subassemblies do not multiply.

use std::collections::{BTreeMap, BTreeSet};

/// Nodes, each with the steps that lead on from it.
pub(crate) struct Structure<'a, K, T>(BTreeMap<&'a K, Vec<Step<'a, K, T>>>);

pub(crate) struct Step<'a, K, T> {
    pub to: &'a K,
    pub quantity: f64,
    pub detail: T,
}

impl<'a, K: Ord, T> Structure<'a, K, T> {
    pub fn new(steps: impl IntoIterator<Item = (&'a K, Step<'a, K, T>)>) -> Self {
        let mut views = BTreeMap::<_, Vec<_>>::new();
        for (from, step) in steps {
            views.entry(from).or_default().push(step);
        }
        // Which step closes a cycle must not depend on the order of a query's rows.
        views.values_mut().for_each(|steps| steps.sort_by_key(|step| step.to));
        Self(views)
    }

    pub fn steps(&self, from: &K) -> &[Step<'a, K, T>] {
        self.0.get(from).map_or(&[], Vec::as_slice)
    }

    /// Visits each step once for each level that it is on, with its total quantity there. Returns
    /// the steps that were left out because they close a cycle.
    pub fn walk<'s>(
        &'s self,
        root: &'a K,
        mut visit: impl FnMut(usize, &'s Step<'a, K, T>, f64),
    ) -> Vec<&'s Step<'a, K, T>> {
        let closing = self.closing_steps(root);
        let mut current = BTreeMap::from([(root, 1.0)]);
        let mut level = 0;
        while !current.is_empty() {
            level += 1;
            for (from, count) in std::mem::take(&mut current) {
                for step in
                    self.steps(from).iter().filter(|it| !closing.contains_key(&(from, it.to)))
                {
                    visit(level, step, count * step.quantity);
                    *current.entry(step.to).or_default() += count * step.quantity;
                }
            }
        }
        closing.into_values().collect()
    }

    /// The steps back to a view on the way from the root, by a depth-first search.
    fn closing_steps(&self, root: &'a K) -> BTreeMap<(&'a K, &'a K), &Step<'a, K, T>> {
        let mut closing = BTreeMap::new();
        let (mut seen, mut open) = (BTreeSet::from([root]), BTreeSet::from([root]));
        let mut way = vec![(root, self.steps(root).iter())];
        while let Some((from, steps)) = way.last_mut() {
            match steps.next() {
                Some(step) if open.contains(step.to) => {
                    closing.insert((*from, step.to), step);
                }
                Some(step) if seen.insert(step.to) => {
                    open.insert(step.to);
                    way.push((step.to, self.steps(step.to).iter()));
                }
                Some(_) => {}
                None => {
                    open.remove(*from);
                    way.pop();
                }
            }
        }
        closing
    }
}

/// The note for a structure in which these products are components of themselves.
pub(super) fn cycle_note(products: Vec<String>) -> Option<String> {
    let names = crate::text::some_of(products);
    (!names.is_empty()).then(|| format!("a cycle is cut where a product contains itself: {names}"))
}
