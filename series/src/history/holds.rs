//! The time for which each reading of a series holds.

use super::limits::{Calm, Level};
use super::series::{Member, Series, hold_end, reach};
use super::time::{Span, Time};
use crate::error::Error;
use crate::reading::{Reading, Value};
use crate::scan::Scan;
use std::cmp::Reverse;

/// A reading, and the time for which it stands.
#[derive(Clone, Debug)]
pub struct Hold<'a> {
    /// When it was taken.
    pub time: Time,
    /// When it holds, as far as that is in the span that was asked for.
    pub span: Span,
    /// What it says, unless that is only words.
    pub level: Option<Level<'a>>,
    /// As written.
    pub value: Value,
    /// Which of the series' logs it is in.
    pub log: usize,
}

impl Series {
    /// The readings that hold in a span, with their starts and their ends both in order. Only
    /// readings of one instant overlap. One that several sources state comes once for each.
    pub fn holds(&self, span: Span) -> impl Iterator<Item = Result<Hold<'_>, Error>> {
        self.holds_joined(span, None)
    }

    /// The same, but successive readings that are all in a calm range may come as one hold.
    pub(super) fn holds_joined<'a>(
        &'a self,
        span: Span,
        calm: Option<Calm<'a>>,
    ) -> impl Iterator<Item = Result<Hold<'a>, Error>> {
        let longest = self.members.iter().map(|it| reach(it.step, self.max_gap)).max().unwrap_or(0);
        // An earlier reading may hold into the span, and a later one may end a hold in it.
        let around = Span { start: span.start.plus(-longest), end: span.end.plus(longest) };
        let scan = self.merged.scan(around.period(), |_, _| true);
        Holds { series: self, span, calm, scan, ahead: None, together: Vec::new() }
    }

    /// The readings that have no time, each with its log.
    pub(super) fn untimed(
        &self,
    ) -> impl Iterator<Item = Result<(usize, Option<Level<'_>>), Error>> {
        self.merged.at(None).map(|next| {
            let (member, reading) = next?;
            let member = &self.members[member];
            Ok((member.log, Level::of(&reading.value, &member.unit)))
        })
    }
}

/// A reading's time, its value and the number of its recording.
type Taken = (Time, Value, usize);

struct Holds<'a> {
    series: &'a Series,
    span: Span,
    calm: Option<Calm<'a>>,
    scan: Scan,
    /// The first reading of the next instant.
    ahead: Option<Taken>,
    /// The holds of the current instant that have not been given, the shortest last.
    together: Vec<Hold<'a>>,
}

impl<'a> Holds<'a> {
    #[inline]
    fn read(&mut self) -> Result<Option<Taken>, Error> {
        for next in &mut self.scan {
            let (member, Reading { time, value, .. }) = next?;
            let during = self.series.logs[self.series.members[member].log].during;
            if let Some(time) = time.map(Time::from).filter(|time| during.contains(*time)) {
                return Ok(Some((time, value, member)));
            }
        }
        Ok(None)
    }

    #[inline]
    fn hold(&self, (time, value, member): Taken) -> Option<Hold<'a>> {
        let (member, next) = (&self.series.members[member], self.ahead.as_ref().map(|it| it.0));
        let end = hold_end(time, next, member.step, self.series.max_gap);
        let span = Span { start: time, end }.within(self.span)?;
        Some(Hold { time, span, level: Level::of(&value, &member.unit), value, log: member.log })
    }

    #[inline]
    fn advance(&mut self) -> Result<Option<Hold<'a>>, Error> {
        loop {
            if let Some(hold) = self.together.pop() {
                return Ok(Some(hold));
            }
            let first = match self.ahead.take() {
                Some(ahead) => Some(ahead),
                None => self.read()?,
            };
            let Some(first) = first.filter(|it| it.0 < self.span.end) else { return Ok(None) };
            self.ahead = self.read()?;
            if self.ahead.as_ref().is_some_and(|next| next.0 == first.0) {
                self.gather(first)?;
            } else if let (member, Some(mut hold)) = (first.2, self.hold(first)) {
                self.join_calm(member, &mut hold);
                return Ok(Some(hold));
            }
        }
    }

    /// Lengthens a calm hold over the calm readings of its recording that follow without a gap.
    #[inline]
    fn join_calm(&mut self, number: usize, hold: &mut Hold<'a>) {
        let (Some(calm), Some((time, Value::Number(value), of))) = (self.calm, &mut self.ahead)
        else {
            return;
        };
        let Member { log, unit, step } = &self.series.members[number];
        let is_calm = |value| (calm.least..=calm.greatest).contains(&unit.in_si(value));
        let follows =
            *of == number && hold.span.end == *time && hold.value.number().is_some_and(is_calm);
        if !follows || unit.dimension != calm.dimension {
            return;
        }
        let (reach, end) = (
            reach(*step, self.series.max_gap),
            self.span.end.min(self.series.logs[*log].during.end),
        );
        self.scan.pass_while(number, |next| {
            let (Some(at), Some(number)) = (next.time.map(Time::from), next.value.number()) else {
                return false;
            };
            let joins = is_calm(*value) && *time < at && at <= time.plus(reach) && at < end;
            if joins {
                (*time, *value) = (at, number);
            }
            joins
        });
        hold.span.end = *time;
    }

    /// Takes all readings of one instant.
    fn gather(&mut self, first: Taken) -> Result<(), Error> {
        let (time, mut all) = (first.0, vec![first]);
        while let Some(same) = self.ahead.take_if(|next| next.0 == time) {
            all.push(same);
            self.ahead = self.read()?;
        }
        self.together = all.into_iter().filter_map(|taken| self.hold(taken)).collect();
        self.together.sort_by_key(|hold| Reverse(hold.span.end));
        Ok(())
    }
}

impl<'a> Iterator for Holds<'a> {
    type Item = Result<Hold<'a>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}
