//! Integers and reals.

use super::scan::digits;

/// A number, and whether it was spelled as the standard requires.
#[derive(Debug, PartialEq)]
pub(super) enum Number {
    Integer(i64),
    Real(f64),
    IrregularReal(f64),
    /// An integer beyond 64 bits.
    Rounded(f64),
}

/// The powers of ten that a double holds exactly.
const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// The number at the start of `bytes` and its length; `None` if it is malformed or infinite.
#[inline(always)]
pub(super) fn read(bytes: &[u8]) -> Option<(Number, usize)> {
    let is_negative = bytes.first() == Some(&b'-');
    let start = usize::from(is_negative || bytes.first() == Some(&b'+'));
    let mut mantissa = 0;
    let point = digits(bytes, start, &mut mantissa);
    let has_point = bytes.get(point) == Some(&b'.');
    let mut end = if has_point { digits(bytes, point + 1, &mut mantissa) } else { point };
    let decimals = end.saturating_sub(point + 1);
    let digit_count = point - start + decimals;
    if digit_count == 0 {
        return None;
    }
    let mut is_regular = has_point && point > start;
    let mut exponent = 0;
    if let Some(&letter @ (b'E' | b'e')) = bytes.get(end) {
        is_regular &= letter == b'E';
        (exponent, end) = read_exponent(bytes, end + 1)?;
    } else if !has_point {
        let integer = match digit_count {
            ..=18 if is_negative => Number::Integer(-(mantissa as i64)),
            ..=18 => Number::Integer(mantissa as i64),
            _ => long_integer(&bytes[..end])?,
        };
        return Some((integer, end));
    }
    let scale = exponent - decimals as i64;
    // Both operands are exact, so the one rounding of the operation is the right one.
    let real = match POWERS.get(scale.unsigned_abs() as usize) {
        Some(power) if digit_count <= 19 && mantissa <= 1 << 53 => {
            let size = if scale < 0 { mantissa as f64 / power } else { mantissa as f64 * power };
            if is_negative { -size } else { size }
        }
        _ => finite(&bytes[..end])?,
    };
    Some((if is_regular { Number::Real(real) } else { Number::IrregularReal(real) }, end))
}

#[inline]
fn read_exponent(bytes: &[u8], at: usize) -> Option<(i64, usize)> {
    let is_negative = bytes.get(at) == Some(&b'-');
    let start = at + usize::from(is_negative || bytes.get(at) == Some(&b'+'));
    let mut size = 0;
    let end = digits(bytes, start, &mut size);
    let size = if end - start > 9 { i64::MAX / 2 } else { size as i64 };
    (end > start).then_some((if is_negative { -size } else { size }, end))
}

#[cold]
fn long_integer(text: &[u8]) -> Option<Number> {
    match str::from_utf8(text).ok()?.parse() {
        Ok(integer) => Some(Number::Integer(integer)),
        Err(_) => finite(text).map(Number::Rounded),
    }
}

fn finite(text: &[u8]) -> Option<f64> {
    str::from_utf8(text).ok()?.parse().ok().filter(|real: &f64| real.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_are_rounded_as_the_standard_library_rounds_them() {
        let mut random = fastrand::Rng::with_seed(21);
        for _ in 0..20_000 {
            let mut run =
                |most| -> String { (0..random.usize(1..most)).map(|_| random.digit(10)).collect() };
            let text = format!("-{}.{}E{}", run(8), run(20), random.i32(-40..40));
            let expected = Number::Real(text.parse().unwrap());
            assert_eq!(read(text.as_bytes()), Some((expected, text.len())), "{text}");
        }
    }

    #[test]
    fn extremes() {
        let number = |text: &str| read(text.as_bytes()).map(|found| found.0);
        assert_eq!(number("-9223372036854775808"), Some(Number::Integer(i64::MIN)));
        assert_eq!(number("10000000000000000000"), Some(Number::Rounded(1e19)));
        assert_eq!(number("1.E-18446744073709551617"), Some(Number::Real(0.0)));
        for bad in ["1.E999", "1.E", "-", "+.", "1.E18446744073709551617"] {
            assert_eq!(number(bad), None, "{bad}");
        }
    }
}
