//! Which of day, month and year comes first in a table's dates.

use super::moment::{Moment, ORDERS};
use crate::tables::choices::DateOrder;
use jiff::SignedDuration;
use jiff::civil::Date;

/// What the dates of a table say about their order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Orders {
    ruled_out: [bool; 3],
    dotted: bool,
    /// Some date depends on the order.
    has_doubt: bool,
    /// Under this order, a log goes across a midnight at its usual step.
    keeps_step: [bool; 3],
    last: Option<([Option<Date>; 3], SignedDuration)>,
    step: SignedDuration,
}

impl Orders {
    pub fn see(&mut self, moment: &Moment) {
        if moment.has_date() {
            self.dotted |= moment.dotted;
            self.has_doubt |= !moment.is_certain();
            self.ruled_out.iter_mut().zip(moment.dates).for_each(|(out, it)| *out |= it.is_none());
        }
    }

    /// Takes the date and time of each row of a log in turn.
    pub fn follow(&mut self, moment: &Moment) {
        let Some(clock) = moment.clock else { return };
        let Some((dates, last)) = self.last.replace((moment.dates, clock)) else { return };
        if dates == moment.dates {
            self.step = if clock == last { self.step } else { (clock - last).abs() };
            return;
        }
        // Readings that are far apart may as well be of the same day in the next month.
        let most = (self.step * 3 / 2).min(SignedDuration::from_hours(8));
        for (order, keeps_step) in self.keeps_step.iter_mut().enumerate() {
            if let (Some(before), Some(after)) = (dates[order], moment.dates[order]) {
                let gap = (after.duration_since(before) + clock - last).abs();
                *keeps_step |= before != after && !gap.is_zero() && gap <= most;
            }
        }
    }

    /// The orders that fit every date.
    pub fn fitting(&self) -> Vec<DateOrder> {
        ORDERS.into_iter().filter(|order| !self.ruled_out[*order as usize]).collect()
    }

    /// The one fitting order, among several, that keeps the log's step.
    pub fn by_step(&self) -> Option<DateOrder> {
        let fits = |order: &DateOrder| !self.ruled_out[*order as usize];
        let mut keeping = ORDERS.into_iter().filter(|it| fits(it) && self.keeps_step[*it as usize]);
        let has_choice = ORDERS.into_iter().filter(fits).count() > 1;
        keeping.next().filter(|_| has_choice && keeping.next().is_none())
    }

    /// Whether further dates could only confirm the order, or contradict the earlier ones.
    pub fn are_settled(&self) -> bool {
        !self.has_doubt
            || self.ruled_out.iter().filter(|out| !**out).count() < 2
            || self.by_step().is_some()
    }

    /// The orders that remain, where the file or its layout has `stated` one.
    pub fn possible(&self, stated: Option<DateOrder>) -> Vec<DateOrder> {
        let fitting = self.fitting();
        let choices = [self.by_step(), stated, self.dotted.then_some(DateOrder::Dmy)];
        choices.into_iter().flatten().find(|it| fitting.contains(it)).map_or(fitting, |it| vec![it])
    }
}

/// The order in a pattern such as `Date (MM/DD/YYYY)` or `M/D/Y`.
pub fn order_in_header(header: &str) -> Option<DateOrder> {
    header.to_lowercase().split([' ', '(', ')', '[', ']', ',']).find_map(|word| {
        let mut letters: Vec<char> = word.chars().filter(|it| !"/.-".contains(*it)).collect();
        letters.dedup();
        match letters[..] {
            ['d', 'm', 'y'] | ['t', 'm', 'j'] | ['j', 'm', 'a'] => Some(DateOrder::Dmy),
            ['m', 'd', 'y'] => Some(DateOrder::Mdy),
            ['y', 'm', 'd'] => Some(DateOrder::Ymd),
            _ => None,
        }
    })
}
