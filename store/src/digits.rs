//! Reads a double exactly from a server whose STR gives only sixteen digits.

/// `text` is the value's digits, a blank, and what is left of the value once those are taken away.
pub(crate) fn exact_double(text: &str) -> Option<f64> {
    let (digits, remainder) = text.split_once(' ')?;
    let rounded = digits.parse::<f64>().ok()?;
    if rounded.is_infinite() && digits.ends_with(|letter: char| letter.is_ascii_digit()) {
        // The largest double, which some loggers write for a fault, rounds to more than itself.
        return Some(f64::MAX.copysign(rounded));
    }
    let remainder = remainder.parse::<f64>().ok().filter(|rest| rest.is_finite() && *rest != 0.0);
    Some(remainder.map_or(rounded, |rest| rounded + rest))
}
