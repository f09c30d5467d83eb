//! Items that move among cold rooms, each of which has a logger.

use super::table::minute;
use fastrand::Rng;
use std::fmt::Write;

pub const PLACES: usize = 100;
const STAYS_OF_ITEM: usize = 5;

pub const LIMITS: &str = "definition,property,lower,upper,unit\nCOLD,temperature,2,8,degC\n";

/// A reading each minute near 5 °C. About once a week the room warms up or freezes for some
/// minutes, and about once a month the logger is silent for an hour.
pub fn log(seed: u64, place: usize, minutes: usize) -> String {
    let mut rng = Rng::with_seed(seed + place as u64);
    let mut text = String::from("time,temperature (°C)\n");
    let (mut drift, mut row) = (0.0, 0);
    while row < minutes {
        drift *= 0.97;
        if rng.u32(..10_000) == 0 {
            drift = if rng.bool() { 9.0 } else { -6.0 };
        }
        let _ = writeln!(text, "{},{:.1}", minute(row), 4.5 + drift + rng.f64());
        row += if rng.u32(..40_000) == 0 && row + 60 < minutes { 60 } else { 1 };
    }
    text
}

/// Each item goes from place to place without a break, for as long as the logs last.
pub fn stays(seed: u64, items: usize, minutes: usize) -> String {
    let (mut rng, mut text) = (Rng::with_seed(seed), String::from("item,location,start,end\n"));
    let share = minutes / STAYS_OF_ITEM;
    for item in 0..items {
        let mut start = rng.usize(..share / 2);
        for stay in 1..=STAYS_OF_ITEM {
            let (place, end) = (rng.usize(..PLACES), stay * share - rng.usize(..share / 2));
            let _ = writeln!(text, "SN-{item},ROOM-{place},{},{}", minute(start), minute(end));
            start = end;
        }
    }
    text
}
