//! Text for people: its order, its escapes and short lists.

use std::borrow::Cow;
use std::cmp::Ordering;

/// Orders text with runs of digits as numbers, so that 10 comes after 9. Case only breaks ties.
pub fn natural(one: &str, other: &str) -> Ordering {
    if one == other {
        return Ordering::Equal;
    }
    pieces(one).cmp(pieces(other)).then_with(|| one.cmp(other))
}

/// Each character, or for a run of digits: `0`, how many are significant, and those.
fn pieces(mut text: &str) -> impl Iterator<Item = (char, usize, &str)> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let (piece, rest) = text.split_at(digits.max(first.len_utf8()));
        text = rest;
        if digits == 0 {
            return Some((first.to_ascii_lowercase(), 0, ""));
        }
        let significant = piece.trim_start_matches('0');
        Some(('0', significant.len(), significant))
    })
}

/// Text with escapes in place of what would move the cursor or reorder the line.
pub(crate) fn harmless(text: &str) -> Cow<'_, str> {
    let acts = |letter: char| {
        letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(acts) {
        return text.into();
    }
    let shown = |it: char| if acts(it) { it.escape_default().to_string() } else { it.into() };
    text.chars().map(shown).collect()
}

/// A few examples for a note: `a, b, c and 2 more`.
pub(crate) fn some_of(names: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 5;
    let mut names: Vec<String> = names.into_iter().collect();
    names.sort_by(|one, other| natural(one, other));
    names.dedup();
    let more = names.len().saturating_sub(SHOWN);
    names.truncate(SHOWN);
    names.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}

#[cfg(test)]
mod tests {
    use super::natural;

    #[test]
    fn digits_count_as_numbers() {
        let sorted = [
            "",
            "01",
            "1",
            "1.9",
            "1.10",
            "9",
            "10",
            "99999999999999999999",
            "A",
            "a2",
            "A10",
            "b",
        ];
        for pair in sorted.windows(2) {
            assert!(natural(pair[0], pair[1]).is_lt(), "{pair:?}");
        }
    }

    #[test]
    fn the_order_is_total() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabet = ['0', '1', '9', '.', 'a', 'A', ':', 'é'];
        let mut word = || (0..random.usize(..5)).map(|_| alphabet[random.usize(..8)]).collect();
        let mut words: Vec<String> = (0..200).map(|_| word()).collect();
        words.sort_by(|one, other| natural(one, other));
        words.dedup();
        for (at, one) in words.iter().enumerate() {
            for other in &words[at + 1..] {
                assert!(natural(one, other).is_lt() && natural(other, one).is_gt());
            }
        }
    }
}
