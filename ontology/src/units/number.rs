//! Conversion and printing without floating-point noise.

/// The way from a unit to SI: SI value = value × `factor` + `offset`.
///
/// ```
/// use stepgraph_ontology::units::Scale;
///
/// let celsius = Scale::new(1.0, 273.15);
/// assert_eq!(celsius.to_si(20.1), 293.25);
/// assert_eq!(Scale::ONE.convert(293.25, celsius), 20.1);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scale {
    /// The size of one step, in SI.
    pub factor: f64,
    /// The unit's zero, in SI.
    pub offset: f64,
}

impl Scale {
    /// The scale of a coherent SI unit.
    pub const ONE: Self = Self::new(1.0, 0.0);

    /// A scale from its factor and offset.
    pub const fn new(factor: f64, offset: f64) -> Self {
        Self { factor, offset }
    }

    /// The scale for a difference of two values, in which the unit's zero plays no part.
    #[must_use]
    pub const fn without_offset(self) -> Self {
        Self::new(self.factor, 0.0)
    }

    /// `None` for a factor that no conversion could use.
    pub(super) fn checked(factor: f64, offset: f64) -> Option<Self> {
        let short = round(factor, factor, 13);
        let is_noise = (short / factor - 1.0).abs() < 4.0 * f64::EPSILON;
        let factor = if is_noise { short } else { factor };
        (factor.is_normal() && factor > 0.0).then_some(Self::new(factor, offset))
    }

    /// The value in SI, to 14 significant digits.
    pub fn to_si(self, value: f64) -> f64 {
        if self == Self::ONE {
            return value;
        }
        let scaled = value * self.factor;
        round(scaled + self.offset, scaled.abs().max(self.offset.abs()), 14)
    }

    /// The value on another scale of the same dimension, to 12 significant digits.
    pub fn convert(self, value: f64, to: Self) -> f64 {
        if self == to {
            return value;
        }
        let scaled = value * self.factor / to.factor;
        let shift = (self.offset - to.offset) / to.factor;
        // The noise is that of the larger term, which matters where the two cancel (32 °F).
        round(scaled + shift, scaled.abs().max(shift.abs()), 12)
    }
}

/// Rounds `value` at the place of the last of `digits` significant digits of `magnitude`.
fn round(value: f64, magnitude: f64, digits: i32) -> f64 {
    if !value.is_finite() || !magnitude.is_normal() {
        return value;
    }
    let places = digits - 1 - magnitude.abs().log10().floor() as i32;
    let rounded = if (0..=22).contains(&places) {
        // These powers of ten are exact, so the quotient is the double nearest the decimal.
        let power = 10_u128.pow(places.unsigned_abs()) as f64;
        (value * power).round() / power
    } else {
        format!("{value:.*e}", digits as usize - 1).parse().unwrap_or(value)
    };
    // Adding zero turns -0 into 0.
    rounded + 0.0
}

/// A number as people write it, to at most 15 significant digits.
///
/// ```
/// use stepgraph_ontology::units::format_number;
///
/// assert_eq!(format_number(0.1 + 0.2), "0.3");
/// assert_eq!(format_number(68.0), "68");
/// assert_eq!(format_number(2.5e-9), "2.5e-9");
/// ```
pub fn format_number(value: f64) -> String {
    let short = format!("{value:.14e}").parse().ok().filter(|short: &f64| short.is_finite());
    let value = short.unwrap_or(value) + 0.0;
    if value == 0.0 || (1e-6..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}
