//! Numbers that loggers write for "no value".

use stepgraph_series::Reading;

/// Marks in any quantity.
const ANYWHERE: [f64; 18] = [
    -888.0, -888.88, -999.0, -999.9, -999.99, -3276.8, -6999.0, -7999.0, -8888.0, -9900.0, -9990.0,
    -9999.0, -9999.9, -9999.99, -32767.0, -32768.0, -99999.0, -999_999.0,
];
/// Marks in temperatures and percentages. In a pressure or a length, these are ordinary values.
const IN_CLIMATE: [f64; 15] = [
    -99.0, -99.9, -99.99, -127.0, -200.0, -327.68, 327.67, 999.0, 999.9, 3276.7, 6553.5, 9999.0,
    9999.9, 32767.0, 65535.0,
];

/// Holds back a channel's readings that may be such marks, until all its values are known.
pub struct Marks {
    is_climate: bool,
    /// Of the other values.
    pub least: f64,
    pub greatest: f64,
    pub held: Vec<Reading>,
}

impl Marks {
    pub fn new(is_climate: bool) -> Self {
        Self { is_climate, least: f64::INFINITY, greatest: f64::NEG_INFINITY, held: Vec::new() }
    }

    /// Whether a value is to be held back.
    #[inline]
    pub fn suspects(&mut self, value: f64) -> bool {
        let is_suspect = value <= -888.0 && ANYWHERE.contains(&value)
            || self.is_climate && value.abs() >= 99.0 && IN_CLIMATE.contains(&value);
        if !is_suspect {
            (self.least, self.greatest) = (self.least.min(value), self.greatest.max(value));
        }
        is_suspect
    }

    /// A furnace does pass 999.9 °C, but then other values are near.
    pub fn is_among_others(&self, value: f64) -> bool {
        let margin = value.abs() / 10.0;
        self.least - margin <= value && value <= self.greatest + margin
    }
}
