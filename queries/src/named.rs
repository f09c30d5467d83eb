//! Things with the names that answers show, and numbers that stand for things.

use crate::Cell;
use oxrdf::NamedNode;
use rustc_hash::FxHashMap;
use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Deref;

/// A thing, and what answers call it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Named {
    /// Its IRI.
    pub iri: NamedNode,
    /// Its id, or for a place its name. It may be empty.
    pub name: String,
}

impl Named {
    pub(crate) fn new(iri: &NamedNode, name: &str) -> Self {
        Self { iri: iri.clone(), name: name.to_owned() }
    }

    /// For a column and its `_iri` column.
    pub(crate) fn cells(named: Option<&Self>) -> [Cell; 2] {
        [named.map(|it| it.name.as_str()).into(), named.map(|it| &it.iri).into()]
    }
}

/// A list in which each thing is once, and is found by its value.
pub(crate) struct Numbered<T> {
    list: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self { list: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    /// Its position, at the end if it is new.
    pub fn number<K: Eq + Hash + ToOwned<Owned = T> + ?Sized>(&mut self, thing: &K) -> usize
    where
        T: Borrow<K>,
    {
        self.numbers.get(thing).copied().unwrap_or_else(|| {
            self.numbers.insert(thing.to_owned(), self.list.len());
            self.list.push(thing.to_owned());
            self.list.len() - 1
        })
    }

    pub fn find(&self, thing: &T) -> Option<usize> {
        self.numbers.get(thing).copied()
    }
}

impl<T> Deref for Numbered<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.list
    }
}
