//! Reads the ARM layer once before it is sent: how many triples it has, and which of them are new.
//!
//! A million readings are nine million triples, so only one bit for each is kept in memory.

use super::manifest::Content;
use super::sent::{Record, SentLayers};
use super::sorter::Sorter;
use crate::Error;
use crate::embedded::fingerprint::{self, Fingerprint};
use crate::error::At;
use oxrdf::Triple;
use std::env;
use xxhash_rust::xxh3::Xxh3;

pub(super) struct Survey {
    pub content: Content,
    /// `None` unless the earlier edition is known, and is a part of this one.
    pub additions: Option<Additions>,
}

impl Survey {
    /// Also records this edition, for the next push.
    pub fn of(
        triples: impl Iterator<Item = Result<Triple, Error>>,
        edition: &str,
        earlier: Option<&Content>,
        records: &SentLayers,
    ) -> Result<Self, Error> {
        let (mut content, mut sorter, mut order) =
            (Content::empty(edition), Sorter::default(), Xxh3::new());
        let scratch = env::temp_dir();
        for triple in triples {
            let triple = triple?;
            let print = fingerprint::of_triple(triple.as_ref());
            order.update(&print.to_le_bytes());
            sorter.push((print, content.triples)).at(&scratch)?;
            content.add(&triple);
        }
        let mut is_new = vec![0; content.triples.div_ceil(64) as usize];
        let known = earlier.and_then(|earlier| records.read(&earlier.edition));
        let mut known = known.into_iter().flatten().peekable();
        let (mut record, mut last, mut kept) = (records.create(edition).ok(), None, 0);
        let compare = |(print, place): (Fingerprint, u64)| {
            // A reading that two sources state may come twice, and is one triple on the server.
            if last.replace(print) == Some(print) {
                content.triples -= 1;
                return;
            }
            record.iter_mut().for_each(|record| record.add(print));
            while known.next_if(|known| *known < print).is_some() {}
            match known.next_if_eq(&print) {
                Some(_) => kept += 1,
                None => is_new[(place / 64) as usize] |= 1 << (place % 64),
            }
        };
        sorter.finish(compare).at(&scratch)?;
        record.into_iter().for_each(Record::finish);
        let additions = earlier.filter(|earlier| earlier.triples == kept).map(|_| Additions {
            is_new,
            surveyed_order: order.digest128(),
            order: Xxh3::new(),
            place: 0,
        });
        Ok(Self { content, additions })
    }
}

/// Picks the new triples from a second reading of the layer, by their places in the first.
pub(super) struct Additions {
    is_new: Vec<u64>,
    surveyed_order: u128,
    order: Xxh3,
    place: u64,
}

impl Additions {
    /// Whether the next triple is new.
    pub fn pick(&mut self, triple: &Triple) -> bool {
        self.order.update(&fingerprint::of_triple(triple.as_ref()).to_le_bytes());
        let (word, bit) = (self.is_new.get((self.place / 64) as usize), self.place % 64);
        self.place += 1;
        word.is_none_or(|word| word >> bit & 1 == 1)
    }

    /// Whether the triples came in the same order both times, without which the picks are wrong.
    pub fn were_right(&self) -> bool {
        self.order.digest128() == self.surveyed_order
    }
}
