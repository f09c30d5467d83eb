//! What a query's filters say of a reading's time and value, so that blocks can be skipped.
//!
//! The filters stay in the query, so bounds may be wider than they are.

use jiff::{SignedDuration, Timestamp};
use stepgraph_ontology::units::Scale;
use stepgraph_series::{Block, Period, Reading};

/// The least and the greatest that something may be, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range<T>(Option<T>, Option<T>);

impl<T> Default for Range<T> {
    fn default() -> Self {
        Self(None, None)
    }
}

impl<T: Copy + PartialOrd> Range<T> {
    pub fn raise_to(&mut self, least: T) {
        self.0 = Some(self.0.filter(|old| *old > least).unwrap_or(least));
    }

    pub fn lower_to(&mut self, greatest: T) {
        self.1 = Some(self.1.filter(|old| *old < greatest).unwrap_or(greatest));
    }

    pub fn narrow_to(&mut self, only: T) {
        self.raise_to(only);
        self.lower_to(only);
    }

    fn is_open(self) -> bool {
        self.0.is_none() && self.1.is_none()
    }

    fn meets(self, least: T, greatest: T) -> bool {
        !self.0.is_some_and(|own| greatest < own) && !self.1.is_some_and(|own| least > own)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Bounds {
    pub time: Range<Timestamp>,
    pub value: Range<f64>,
    pub si_value: Range<f64>,
    pub is_text: bool,
}

impl Bounds {
    pub fn period(&self) -> Period {
        let just_after = |time: Timestamp| time.checked_add(SignedDuration::from_nanos(1)).ok();
        Period { from: self.time.0, to: self.time.1.and_then(just_after) }
    }

    pub fn may_be_in(&self, block: &Block, scale: Option<Scale>) -> bool {
        let has_si_value = |scale: Scale| {
            let [one, other] = [block.least, block.greatest].map(|it| scale.to_si(it));
            // Conversion rounds, so it may not quite keep the order.
            let slack = 1e-12 * one.abs().max(other.abs()).max(scale.offset.abs());
            self.si_value.meets(one.min(other) - slack, one.max(other) + slack)
        };
        self.value.meets(block.least, block.greatest)
            && (self.si_value.is_open() || scale.is_some_and(has_si_value))
            && (!self.is_text || block.texts > 0)
    }

    #[inline]
    pub fn may_have(&self, reading: &Reading) -> bool {
        reading.value.number().is_none_or(|it| !self.is_text && self.value.meets(it, it))
    }
}
