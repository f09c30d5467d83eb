//! Instants, spans between them, and values that change over time.

use crate::reading::Period;
use jiff::Timestamp;
use std::collections::BTreeMap;

/// A length of time in microseconds.
pub type Micros = i64;

/// The same length in seconds.
pub fn seconds(length: Micros) -> f64 {
    length as f64 / 1e6
}

/// An instant, to the microsecond, or the moment just after one.
///
/// A reading can hold for no time and still exceed a limit. Its span ends just after its start, so
/// that it is not empty and yet has no length. Instants are the even numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// Before all instants.
    pub const MIN: Self = Self(-(1 << 61));
    /// After all instants.
    pub const MAX: Self = Self(1 << 61);

    /// The instant, unless this is out of the calendar's range.
    pub fn timestamp(self) -> Option<Timestamp> {
        Timestamp::from_microsecond(self.0 >> 1).ok()
    }

    /// That much later, or earlier.
    #[inline]
    pub fn plus(self, length: Micros) -> Self {
        Self(self.0.saturating_add(length.saturating_mul(2)).clamp(Self::MIN.0, Self::MAX.0))
    }

    #[inline]
    pub(super) fn just_after(self) -> Self {
        Self(self.0 | 1)
    }
}

impl From<Timestamp> for Time {
    #[inline]
    fn from(time: Timestamp) -> Self {
        Self(2 * time.as_microsecond())
    }
}

/// From `start` up to, not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// [`Time::MIN`] if there is no start.
    pub start: Time,
    /// [`Time::MAX`] if there is no end.
    pub end: Time,
}

impl Span {
    /// All time.
    pub const ALL: Self = Self { start: Time::MIN, end: Time::MAX };
    /// No time. Its [`hull`](Self::hull) with another span is that span.
    pub const NONE: Self = Self { start: Time::MAX, end: Time::MIN };

    /// A span whose ends may be open.
    pub fn between(start: Option<Timestamp>, end: Option<Timestamp>) -> Self {
        Self { start: start.map_or(Time::MIN, Time::from), end: end.map_or(Time::MAX, Time::from) }
    }

    /// Whether it has not even one instant.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// How long it is.
    #[inline]
    pub fn length(self) -> Micros {
        ((self.end.0 >> 1) - (self.start.0 >> 1)).max(0)
    }

    /// Whether it has that instant.
    #[inline]
    pub fn contains(self, time: Time) -> bool {
        self.start <= time && time < self.end
    }

    /// What it shares with another, if anything.
    #[inline]
    pub fn within(self, other: Self) -> Option<Self> {
        let shared = Self { start: self.start.max(other.start), end: self.end.min(other.end) };
        (!shared.is_empty()).then_some(shared)
    }

    /// The least span that has both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// Whether `next`, which starts no earlier, follows with no time between.
    #[inline]
    pub fn runs_into(self, next: Self) -> bool {
        next.start <= self.end.just_after()
    }

    /// A period with all its readings, and none that has no time.
    pub(super) fn period(self) -> Period {
        let from = self.start.plus(-1).timestamp().unwrap_or(Timestamp::MIN);
        Period { from: Some(from), to: self.end.plus(1).timestamp() }
    }
}

/// Adds a span that starts no earlier than the others.
#[inline]
pub(super) fn append(spans: &mut Vec<Span>, next: Span) {
    match spans.last_mut() {
        Some(last) if next.start <= last.end => last.end = last.end.max(next.end),
        _ => spans.push(next),
    }
}

/// The same time as spans that are in order and do not touch.
pub fn union(mut spans: Vec<Span>) -> Vec<Span> {
    // A stable sort is quick on runs that are in order already.
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            *last = last.hull(*next);
        }
        touches
    });
    spans
}

/// The time of `spans` that is not in `taken`. Both are as [`union`] gives them.
pub fn without(spans: &[Span], taken: &[Span]) -> Vec<Span> {
    let mut left = Vec::new();
    for &(mut rest) in spans {
        for gone in overlapping(taken, rest, |it| *it) {
            left.extend(rest.within(Span { start: Time::MIN, end: gone.start }));
            rest.start = gone.end;
        }
        left.extend(rest.within(Span::ALL));
    }
    left
}

/// Those that share time with `span`, of things whose starts and ends are both in order.
pub(super) fn overlapping<T>(all: &[T], span: Span, span_of: impl Fn(&T) -> Span) -> &[T] {
    let rest = &all[all.partition_point(|it| span_of(it).end <= span.start)..];
    &rest[..rest.partition_point(|it| span_of(it).start < span.end)]
}

/// The values that hold at each time.
#[derive(Clone, Debug)]
pub(super) struct Timeline<T>(Vec<(Time, Vec<T>)>);

impl<T> Default for Timeline<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy + Ord> Timeline<T> {
    pub fn new(values: impl IntoIterator<Item = (Span, T)>) -> Self {
        let values = values.into_iter().filter(|(span, _)| !span.is_empty());
        let mut changes: Vec<_> =
            values.flat_map(|(span, it)| [(span.start, it, 1), (span.end, it, -1)]).collect();
        changes.sort_unstable();
        let (mut counts, mut steps) = (BTreeMap::<T, i32>::new(), Vec::new());
        for together in changes.chunk_by(|one, other| one.0 == other.0) {
            for &(_, value, change) in together {
                *counts.entry(value).or_default() += change;
            }
            counts.retain(|_, count| *count > 0);
            steps.push((together[0].0, counts.keys().copied().collect()));
        }
        Self(steps)
    }

    /// Lets values last through the gap after them, and the first ones hold from the beginning.
    pub fn without_gaps(mut self) -> Self {
        self.0.retain(|(_, values)| !values.is_empty());
        self.0.dedup_by(|next, last| next.1 == last.1);
        if let Some((start, _)) = self.0.first_mut() {
            *start = Time::MIN;
        }
        self
    }

    /// The values at the start of `span`, which is shortened to end when they change.
    pub fn at(&self, span: &mut Span) -> &[T] {
        let next = self.0.partition_point(|(start, _)| *start <= span.start);
        if let Some((change, _)) = self.0.get(next) {
            span.end = span.end.min(*change);
        }
        next.checked_sub(1).map_or(&[], |current| &self.0[current].1)
    }
}

/// Divides all time into spans with one state each. `state_at` gives the state at the start of a
/// span, and shortens the span to the time for which that is sure to last.
pub(super) fn states<T: PartialEq>(mut state_at: impl FnMut(&mut Span) -> T) -> Vec<(Span, T)> {
    let (mut states, mut span) = (Vec::<(Span, T)>::new(), Span::ALL);
    while !span.is_empty() {
        let state = state_at(&mut span);
        match states.last_mut() {
            Some((last, same)) if *same == state => last.end = span.end,
            _ => states.push((span, state)),
        }
        span = Span { start: span.end, end: Time::MAX };
    }
    states
}
