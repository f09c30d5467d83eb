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
    pub fn read(text: &'a str) -> Option<Self> {
        let (digits, suffix) = text.split_at(numeric_length(text.as_bytes()));
        let (with_point, with_comma) = (value(digits, '.', ','), value(digits, ',', '.'));
        with_point.or(with_comma).map(|_| Self { with_point, with_comma, suffix: suffix.trim() })
    }

    /// The value, where there is only one that it can be.
    pub fn certain(&self) -> Option<f64> {
        match (self.with_point, self.with_comma) {
            (Some(point), Some(comma)) => (point == comma).then_some(point),
            (point, comma) => point.or(comma),
        }
    }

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
