//! Lengths of time as people write them.

use jiff::{SignedDuration, Span, SpanRelativeTo};
use stepgraph_ontology::units::format_number;

/// Seconds as `2 d 3 h 20 min`, without the parts that are nought.
pub fn format_duration(seconds: f64) -> String {
    let whole = seconds as u64;
    let parts = [(whole / 86_400, "d"), (whole / 3600 % 24, "h"), (whole / 60 % 60, "min")];
    let parts = parts.into_iter().filter(|(count, _)| *count > 0);
    let mut parts: Vec<String> = parts.map(|(count, unit)| format!("{count} {unit}")).collect();
    let rest = (seconds % 60.0 * 1e6).round() / 1e6;
    if rest > 0.0 || parts.is_empty() {
        parts.push(format!("{} s", format_number(rest)));
    }
    parts.join(" ")
}

/// Reads `90 min`, `1.5 h`, `2 d 3 h` or `PT2H`, if it is more than nothing. A day has 24 hours.
pub(crate) fn parse(text: &str) -> Option<SignedDuration> {
    let span: Span = text.trim().parse().ok()?;
    span.to_duration(SpanRelativeTo::days_are_24_hours()).ok().filter(SignedDuration::is_positive)
}

#[cfg(test)]
mod tests {
    use super::{format_duration, parse};

    #[test]
    fn what_is_written_is_read_back() {
        let cases = [(12_000.0, "3 h 20 min"), (0.25, "0.25 s"), (172_805.0, "2 d 5 s")];
        for (seconds, text) in cases {
            assert_eq!(format_duration(seconds), text);
            assert_eq!(parse(text).unwrap().as_secs_f64(), seconds);
        }
        assert_eq!(format_duration(0.0), "0 s");
        assert_eq!(parse("PT2H"), parse("120min"));
        assert_eq!([parse("30"), parse("-1 h"), parse("0 s"), parse("1 month")], [None; 4]);
    }
}
