//! Hours, minutes and seconds, on a clock of 12 or 24 hours.

use jiff::SignedDuration;
use std::borrow::Cow;

/// What follows a time before noon, and one after it.
const HALVES: [(&str, &str); 10] = [
    ("am", "pm"),
    ("a.m.", "p.m."),
    ("a. m.", "p. m."),
    ("vorm.", "nachm."),
    ("dop.", "odp."),
    ("fm", "em"),
    ("ap.", "ip."),
    ("de.", "du."),
    ("πμ", "μμ"),
    ("π.μ.", "μ.μ."),
];
/// The same in Chinese, Japanese and Korean, where it comes first.
const LEADING_HALVES: [(&str, &str); 3] = [("上午", "下午"), ("午前", "午後"), ("오전", "오후")];

/// A cell as what is before its time of day, the time since midnight, and what follows.
#[inline]
pub fn split_at_clock(text: &str) -> Option<(&str, SignedDuration, &str)> {
    let bytes = text.as_bytes();
    let colon = bytes.iter().position(|byte| *byte == b':')?;
    let start = colon - bytes[..colon].iter().rev().take_while(|it| it.is_ascii_digit()).count();
    let (clock, rest) = leading_clock(&text[start..])?;
    Some((&text[..start], clock, rest))
}

/// `下午02时54分05秒` as `02:54:05 pm`.
pub fn in_western_order(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() {
        return text;
    }
    let text = text.replace(['时', '時', '分'], ":").replace('秒', "");
    let text = text.trim_end_matches(':');
    let mut halves = LEADING_HALVES.iter().flat_map(|(am, pm)| [(am, " am"), (pm, " pm")]);
    match halves.find(|(word, _)| text.contains(**word)) {
        Some((word, half)) => text.replace(word, " ") + half,
        None => text.to_owned(),
    }
    .into()
}

/// The time of day at the start of a text, and what follows it.
#[inline]
pub fn leading_clock(text: &str) -> Option<(SignedDuration, &str)> {
    let (hour, rest) = two_digits(text.as_bytes())?;
    let (minute, mut rest) = two_digits(rest.strip_prefix(b":")?)?;
    let (mut second, mut nanos) = (0, 0);
    if let [b':', after @ ..] = rest {
        (second, rest) = two_digits(after)?;
        if let [b'.' | b',', after @ ..] = rest {
            rest = after;
            let mut weight = 100_000_000;
            while let [digit @ b'0'..=b'9', after @ ..] = rest {
                nanos += i32::from(digit - b'0') * weight;
                (weight, rest) = (weight / 10, after);
            }
        }
    }
    let (hour, rest) = match rest {
        [] | [b'Z' | b'+' | b'-', ..] => (hour, &text[text.len() - rest.len()..]),
        // 12:30.5 is what Excel makes of minutes and seconds, having dropped the hour.
        [b'0'..=b'9' | b':' | b'.' | b',', ..] => return None,
        _ => with_half(hour, text[text.len() - rest.len()..].trim_start())?,
    };
    let clock = SignedDuration::new(hour * 3600 + minute * 60 + second, nanos);
    (minute < 60 && second < 60 && clock <= SignedDuration::from_hours(24)).then_some((clock, rest))
}

#[inline]
fn two_digits(bytes: &[u8]) -> Option<(i64, &[u8])> {
    let value = |digit: &u8| i64::from(digit - b'0');
    match bytes {
        [tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] => {
            Some((value(tens) * 10 + value(ones), rest))
        }
        [ones @ b'0'..=b'9', rest @ ..] => Some((value(ones), rest)),
        _ => None,
    }
}

/// The hour of the day, given the text after the time, and what remains of that text.
fn with_half(hour: i64, text: &str) -> Option<(i64, &str)> {
    let after = |word: &str| {
        let (start, rest) = text.split_at_checked(word.len())?;
        (start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphabetic)).then_some(rest)
    };
    let half =
        |(am, pm): &(&str, &str)| after(am).map(|it| (0, it)).or_else(|| Some((12, after(pm)?)));
    match HALVES.iter().find_map(half) {
        Some((hours, rest)) => (1..=12).contains(&hour).then_some((hour % 12 + hours, rest)),
        None => Some((hour, text)),
    }
}
