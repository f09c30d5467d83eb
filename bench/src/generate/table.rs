//! What a temperature logger writes.

use std::fmt::Write;

/// The limits of the definition that readings are judged by.
pub const LIMITS: &str =
    "definition,property,lower,upper,unit\nTEMPERATE,temperature,-20,40,degC\n";

/// A row a minute, with the columns `time` and `temp`. About one in a hundred is above the limits.
pub fn readings(seed: u64, rows: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut text = String::from("time,temp\n");
    for row in 0..rows {
        // Every month has 28 days.
        let (minute, hour, day) = (row % 60, row / 60 % 24, row / 1440);
        let (year, month, day) = (2020 + day / 336, day / 28 % 12 + 1, day % 28 + 1);
        let value = rng.f64() * 50.0 - 9.5;
        let _ = writeln!(text, "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:00Z,{value:.2}");
    }
    text
}
