//! Numbers with a decimal point or comma, and with or without marks between thousands.

use crate::tables::choices::Decimal;

/// What a cell's number would be under either convention.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number<'a> {
    with_point: Option<f64>,
    with_comma: Option<f64>,
    /// What follows the digits, such as a unit.
    pub suffix: &'a str,
}

impl<'a> Number<'a> {
    /// Takes text that has been made [`plain`](super::plain).
    #[inline]
    pub fn read(text: &'a str) -> Option<Self> {
        Self::short(text).or_else(|| Self::any(text))
    }

    /// Up to 15 digits with at most one mark and no suffix, as nearly all readings are. Such digits
    /// and powers of ten are exact as doubles, so their quotient is the nearest to the decimal.
    #[inline]
    pub fn short(text: &str) -> Option<Self> {
        const POWERS: [f64; 15] =
            [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
        let (sign, bytes) = match text.as_bytes() {
            [b'-', rest @ ..] => (-1.0, rest),
            [b'+', rest @ ..] | rest => (1.0, rest),
        };
        if bytes.is_empty() || bytes.len() > POWERS.len() {
            return None;
        }
        let (mut digits, mut mark) = (0_i64, None);
        for (at, byte) in bytes.iter().enumerate() {
            match byte {
                b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
                b'.' | b',' if mark.is_none() && at > 0 => mark = Some(at),
                _ => return None,
            }
        }
        let whole = sign * digits as f64;
        let Some(mark) = mark else {
            return Some(Self { with_point: Some(whole), with_comma: Some(whole), suffix: "" });
        };
        let places = bytes.len() - mark - 1;
        let grouped = (places == 3 && mark <= 3 && bytes[0] != b'0').then_some(whole);
        let decimal = Some(whole / POWERS[places]);
        let (with_point, with_comma) =
            if bytes[mark] == b'.' { (decimal, grouped) } else { (grouped, decimal) };
        Some(Self { with_point, with_comma, suffix: "" })
    }

    /// Any spelling, without the shortcut.
    pub(super) fn any(text: &'a str) -> Option<Self> {
        let (digits, suffix) = text.split_at(numeric_length(text.as_bytes()));
        let (with_point, with_comma) = (value(digits, '.', ','), value(digits, ',', '.'));
        with_point.or(with_comma).map(|_| Self { with_point, with_comma, suffix: suffix.trim() })
    }

    /// The value, where there is only one that it can be.
    #[inline]
    pub fn certain(&self) -> Option<f64> {
        match (self.with_point, self.with_comma) {
            (Some(point), Some(comma)) => (point == comma).then_some(point),
            (point, comma) => point.or(comma),
        }
    }

    /// The decimal mark that the number must have been written with, if it shows one.
    #[inline]
    pub fn mark(&self) -> Option<Decimal> {
        match (self.with_point, self.with_comma) {
            (_, None) => Some(Decimal::Point),
            (None, _) => Some(Decimal::Comma),
            _ => None,
        }
    }

    #[inline]
    pub fn with(&self, decimal: Decimal) -> Option<f64> {
        match decimal {
            Decimal::Point => self.with_point,
            Decimal::Comma => self.with_comma,
        }
    }
}

/// The decimal marks that some numbers have been seen to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DecimalMarks {
    point: bool,
    comma: bool,
}

impl DecimalMarks {
    pub fn see(&mut self, number: &Number<'_>) {
        self.point |= number.with_comma.is_none();
        self.comma |= number.with_point.is_none();
    }

    #[inline]
    pub fn has(self, mark: Decimal) -> bool {
        if mark == Decimal::Point { self.point } else { self.comma }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        !self.point && !self.comma
    }

    #[inline]
    pub fn only(self) -> Option<Decimal> {
        (self.point != self.comma).then_some(if self.point {
            Decimal::Point
        } else {
            Decimal::Comma
        })
    }
}

fn numeric_length(bytes: &[u8]) -> usize {
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let is_sign = |at: usize| matches!(bytes.get(at), Some(b'+' | b'-'));
    let mut end = usize::from(is_sign(0));
    loop {
        end += match bytes.get(end) {
            Some(b'0'..=b'9' | b'.' | b',') => 1,
            Some(b' ' | b'\'') if (1..=3).all(|ahead| is_digit(end + ahead)) => 1,
            Some(b'e' | b'E') if is_digit(end + 1) => 1,
            Some(b'e' | b'E') if is_sign(end + 1) && is_digit(end + 2) => 2,
            _ => return end,
        };
    }
}

fn value(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let separators = [thousands, ' ', '\''];
    let number = if text.contains(separators) {
        let (whole, fraction) = text.split_once(decimal).unwrap_or((text, "0"));
        let mut groups = whole.trim_start_matches(['+', '-']).split(separators);
        let leads = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
        let is_full = |group: &str| group.len() == 3 && group.bytes().all(|it| it.is_ascii_digit());
        if !groups.next().is_some_and(leads) || !groups.all(is_full) {
            return None;
        }
        format!("{}.{fraction}", whole.replace(separators, "")).parse()
    } else if text.contains(',') {
        text.replace(',', ".").parse()
    } else {
        text.parse()
    };
    number.ok().filter(|number: &f64| number.is_finite())
}
