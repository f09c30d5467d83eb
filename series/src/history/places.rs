//! Which places are inside which.

use std::collections::BTreeSet;
use std::sync::OnceLock;

/// Numbered places. One may be in several others, and aliases are within each other.
#[derive(Debug, Default)]
pub struct Places {
    within: Vec<Vec<usize>>,
    around: Vec<OnceLock<BTreeSet<usize>>>,
}

impl Places {
    /// For each place, those that directly contain it.
    pub fn new(within: Vec<Vec<usize>>) -> Self {
        Self { around: within.iter().map(|_| OnceLock::new()).collect(), within }
    }

    /// A place and all that it is in, at any depth.
    pub fn around(&self, place: usize) -> &BTreeSet<usize> {
        self.around[place].get_or_init(|| {
            let (mut reached, mut waiting) = (BTreeSet::from([place]), vec![place]);
            while let Some(next) = waiting.pop() {
                waiting.extend(self.within[next].iter().filter(|outer| reached.insert(**outer)));
            }
            reached
        })
    }

    /// Whether `inner` is `outer`, or somewhere in it.
    pub fn is_inside(&self, inner: usize, outer: usize) -> bool {
        self.around(inner).contains(&outer)
    }

    /// Sorts places into layers from the inside out. Those of one layer are equally near.
    pub(super) fn layers(&self, mut places: Vec<usize>) -> Vec<Vec<usize>> {
        let mut layers = Vec::new();
        while !places.is_empty() {
            let surrounds =
                |outer, inner| self.is_inside(inner, outer) && !self.is_inside(outer, inner);
            let (outer, innermost) =
                places.iter().partition(|&&it| places.iter().any(|&other| surrounds(it, other)));
            layers.push(innermost);
            places = outer;
        }
        layers
    }
}
