//! LIKE, VALUE and FORMAT.

use super::value::Value;

/// No format is wider, so that a short one cannot ask for a huge string.
const MAX_WIDTH: usize = 1000;

/// Whether a string matches a pattern of LIKE. It takes time in proportion to their lengths' product.
pub(super) fn is_like(target: &str, pattern: &str) -> bool {
    let target: Vec<char> = target.chars().collect();
    // Whether the pattern so far can end after so many characters.
    let mut ends = vec![false; target.len() + 1];
    ends[0] = true;
    let mut pattern = pattern.chars();
    while let Some(mut symbol) = pattern.next() {
        if matches!(symbol, '*' | '&' | '$') {
            let mut is_open = false;
            for (at, end) in ends.iter_mut().enumerate() {
                is_open |= *end;
                let next = target.get(at);
                *end = is_open
                    && (symbol == '*' || next.is_none() || symbol == '$' && next == Some(&' '));
                is_open &= !(symbol == '$' && *end);
            }
            continue;
        }
        let is_negated = symbol == '!';
        if is_negated {
            symbol = pattern.next().unwrap_or(symbol);
        }
        let escaped = if symbol == '\\' { pattern.next() } else { None };
        let fits = |character: char| match (escaped, symbol) {
            (Some(literal), _) => character == literal,
            (_, '@') => character.is_alphabetic(),
            (_, '^') => character.is_uppercase(),
            (_, '#') => character.is_ascii_digit(),
            _ => symbol == '?' || character == symbol,
        };
        for (at, &character) in target.iter().enumerate().rev() {
            ends[at + 1] = ends[at] && fits(character) != is_negated;
        }
        ends[0] = false;
    }
    ends[target.len()]
}

/// The number that a string writes, or `?`.
pub(super) fn number(text: &str) -> Value {
    let text = text.trim();
    let real =
        || text.parse().ok().filter(|it: &f64| it.is_finite()).map(|it| Value::Real(it, None));
    text.parse().ok().map(|it| Value::Integer(it, None)).or_else(real).unwrap_or_default()
}

/// `None` for a format that is neither symbolic, as `+7.2F`, nor a picture, as `###.##`.
pub(super) fn format(number: f64, is_integer: bool, format: &str) -> Option<String> {
    match format {
        "" => symbolic(number, if is_integer { "7I" } else { "10E" }),
        _ if format.contains('#') => picture(number, format),
        _ => symbolic(number, format),
    }
}

fn symbolic(number: f64, format: &str) -> Option<String> {
    let (sizes, style) = format.split_at_checked(format.len() - 1)?;
    let sizes = sizes.trim_start_matches(['+', '-']);
    let (width, decimals) = sizes.split_once('.').map_or((sizes, None), |(a, b)| (a, Some(b)));
    let size = |text: &str| text.parse().ok().filter(|&size: &usize| size <= MAX_WIDTH);
    let (pads_with_zeros, width) = (width.starts_with('0'), size(width)?);
    let decimals = match decimals {
        Some(decimals) => size(decimals)?,
        None if style == "F" => 2,
        None => width.saturating_sub(7).max(1),
    };
    let digits = match style {
        "I" => format!("{:.0}", number.abs().round()),
        "F" => format!("{:.decimals$}", number.abs()),
        "E" => {
            let text = format!("{:.decimals$E}", number.abs());
            let (mantissa, exponent) = text.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    let sign = if number < 0.0 {
        '-'
    } else if format.starts_with('+') {
        '+'
    } else {
        ' '
    };
    Some(match pads_with_zeros {
        true => format!("{sign}{digits:0>0$}", width.saturating_sub(1)),
        false => format!("{:>width$}", format!("{sign}{digits}").trim_start()),
    })
}

/// Of a point and a comma, the later one marks the decimals and the other groups digits.
fn picture(number: f64, picture: &str) -> Option<String> {
    let is_mark =
        |&at: &usize| picture.contains('.') && picture.matches(&picture[at..=at]).count() == 1;
    let (whole, fraction) =
        picture.split_at(picture.rfind(['.', ',']).filter(is_mark).unwrap_or(picture.len()));
    let decimals = Some(fraction.matches('#').count()).filter(|&count| count <= MAX_WIDTH)?;
    let text = format!("{:.decimals$}", number.abs());
    let (before, after) = text.split_once('.').unwrap_or((&text, ""));
    let mut before: Vec<char> = before.chars().collect();
    if number < 0.0 && !picture.contains(['+', '-', '(']) {
        before.insert(0, '-');
    }
    let sign = |symbol: char| match symbol {
        '+' | '-' if number < 0.0 => '-',
        '-' | '(' | ')' if number >= 0.0 => ' ',
        other => other,
    };
    let first = whole.find('#');
    let mut written = Vec::new();
    for (at, symbol) in whole.char_indices().rev() {
        written.push(match symbol {
            '#' => before.pop().unwrap_or(' '),
            '.' | ',' if before.is_empty() => ' ',
            '.' | ',' if before == ['-'] => before.remove(0),
            other => sign(other),
        });
        // A number that is too long for the picture is not cut short.
        if Some(at) == first {
            written.extend(before.drain(..).rev());
        }
    }
    let mut after = after.chars();
    let fraction =
        fraction.chars().map(|it| if it == '#' { after.next().unwrap_or('0') } else { sign(it) });
    Some(written.into_iter().rev().chain(fraction).collect())
}
