//! One reading, and the periods in which readings are looked for.

use jiff::Timestamp;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// One observed value. What it is a value of, and its unit, are its [`Channel`](crate::Channel)'s.
///
/// Readings sort by time, those without one first, and then by value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reading {
    /// When it was observed, if the source says.
    pub time: Option<Timestamp>,
    /// As written.
    pub value: Value,
    /// The number of the row or instance that states it.
    pub origin: u64,
}

impl Reading {
    /// Whether both are the same observation, wherever each is stated.
    pub fn repeats(&self, other: &Self) -> bool {
        self.time == other.time && self.value == other.value
    }
}

/// A number, or words. Numbers sort first.
#[derive(Clone, Debug)]
pub enum Value {
    /// In the channel's unit.
    Number(f64),
    /// Such as `open` or `closed`.
    Text(Arc<str>),
}

impl Value {
    /// The number, unless this is text.
    #[inline]
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(_) => None,
        }
    }
}

impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(one), Self::Number(other)) => one.total_cmp(other),
            (Self::Text(one), Self::Text(other)) => one.cmp(other),
            (Self::Number(_), Self::Text(_)) => Ordering::Less,
            (Self::Text(_), Self::Number(_)) => Ordering::Greater,
        }
    }
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Number(number) => number.to_bits().hash(state),
            Self::Text(text) => text.hash(state),
        }
    }
}

/// A stretch of time that includes its start and not its end.
///
/// A reading without a time is in the period that has neither, and in no other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Period {
    /// The start, if there is one.
    pub from: Option<Timestamp>,
    /// The end, if there is one.
    pub to: Option<Timestamp>,
}

impl Period {
    /// Has every reading.
    pub const ALL: Self = Self { from: None, to: None };

    /// Whether a reading at `time` comes before the period.
    #[inline]
    pub(crate) fn starts_after(&self, time: Option<Timestamp>) -> bool {
        time < self.from || (time.is_none() && self.to.is_some())
    }

    /// Whether a reading at `time` comes after the period.
    #[inline]
    pub(crate) fn ends_by(&self, time: Option<Timestamp>) -> bool {
        self.to.is_some() && time >= self.to
    }

    /// Whether a reading at `time` is in the period.
    #[inline]
    pub fn contains(&self, time: Option<Timestamp>) -> bool {
        !self.starts_after(time) && !self.ends_by(time)
    }
}
