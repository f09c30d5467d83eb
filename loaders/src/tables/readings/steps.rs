//! Watches the steps between a channel's times for the signs of a clock that was misread.

use jiff::Timestamp;
use jiff::civil::Weekday;
use jiff::tz::Offset;

const HOUR: i64 = 3600;

#[derive(Default)]
pub struct Steps {
    last: Option<Timestamp>,
    /// In seconds.
    step: i64,
    directions: [Direction; 2],
    has_repeat: bool,
    /// The row in which a clock with a fixed offset went back by an hour, on a day when clocks do.
    pub fell_back: Option<u64>,
    /// The same for an hour that is skipped.
    pub sprang_forward: Option<u64>,
}

/// The steps forward in time, or those backward.
#[derive(Default)]
struct Direction {
    count: u64,
    /// The longest of up to six hours.
    longest: i64,
    /// The first of six to twelve hours: its row, and what it lacks of twelve.
    leap: Option<(u64, i64)>,
}

impl Steps {
    /// `offset` is that by which all times were read, if there is just one.
    #[inline]
    pub fn see(&mut self, time: Timestamp, row: u64, offset: Option<Offset>) {
        let Some(last) = self.last.replace(time) else { return };
        let step = time.as_second() - last.as_second();
        if time == last {
            self.has_repeat = true;
        } else {
            self.directions[usize::from(time < last)].count += 1;
        }
        if step != self.step {
            self.change(step, row, offset.map(|offset| (offset, time)));
        }
    }

    fn change(&mut self, step: i64, row: u64, time: Option<(Offset, Timestamp)>) {
        let direction = &mut self.directions[usize::from(step < 0)];
        match step.abs() / HOUR {
            ..6 => direction.longest = direction.longest.max(step.abs()),
            6..12 => direction.leap = direction.leap.or(Some((row, 12 * HOUR - step.abs()))),
            _ => {}
        }
        let before = std::mem::replace(&mut self.step, step);
        if let Some((offset, time)) = time.filter(|_| before > 0 && (step - before).abs() == HOUR) {
            let local = offset.to_datetime(time);
            let is_night = local.weekday() == Weekday::Sunday && local.hour() <= 4;
            // The Sundays on which clocks change in Europe, North America, Australia and New Zealand.
            match (local.month(), local.day()) {
                (10, 25..) | (11 | 4, ..=7) if is_night && step <= 0 => {
                    self.fell_back = self.fell_back.or(Some(row))
                }
                (3, 8..=14 | 25..) | (9, 24..) | (10, ..=7) if is_night && step > before => {
                    self.sprang_forward = self.sprang_forward.or(Some(row));
                }
                _ => {}
            }
        }
    }

    /// Whether no instant can have come twice.
    pub fn are_one_way(&self) -> bool {
        !self.has_repeat && self.directions.iter().any(|it| it.count == 0)
    }

    /// The first row that goes against the log's direction by just what a 12-hour clock would.
    pub fn wrap_of_half_a_day(&self) -> Option<u64> {
        let [forward, backward] = &self.directions;
        let (usual, other) =
            if forward.count >= backward.count { (forward, backward) } else { (backward, forward) };
        other.leap.filter(|(_, unfolded)| unfolded * 2 <= usual.longest * 3).map(|(row, _)| row)
    }
}
