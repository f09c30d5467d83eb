//! Values that lie beyond what a probe can measure.

use super::{Unit, format_number};
use std::fmt;

/// All that is known of such a value: the side of a bound on which it lies. A reading holds it as
/// text, such as `>70 °C`.
#[derive(Clone, Debug, PartialEq)]
pub struct Beyond {
    /// It is above the bound, and not below.
    pub is_above: bool,
    /// The bound.
    pub value: f64,
    /// The bound's unit.
    pub unit: Unit,
}

impl Beyond {
    /// Reads what [`Display`](fmt::Display) writes.
    pub fn parse(text: &str) -> Option<Self> {
        let (number, unit) = text.strip_prefix(['>', '<'])?.split_once(' ')?;
        let value = number.parse().ok().filter(|value: &f64| value.is_finite())?;
        let unit = Unit::parse(unit).unwrap_or_else(|| Unit::opaque(unit));
        Some(Self { is_above: text.starts_with('>'), value, unit })
    }
}

impl fmt::Display for Beyond {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The symbol `g` would be read back as the gram.
        let symbol = self.unit.symbol();
        let is_clear = Unit::parse(symbol).is_none_or(|it| it.dimension() == self.unit.dimension());
        let unit = if is_clear { symbol } else { self.unit.name() };
        write!(out, "{}{} {unit}", if self.is_above { '>' } else { '<' }, format_number(self.value))
    }
}
