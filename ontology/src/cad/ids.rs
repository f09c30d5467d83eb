//! How much a product's id says outside its own file.

use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// How the ids begin that translators count up.
const TRANSLATORS: [&str; 4] =
    ["open cascade step translator", "cq assembly", "free-models", "step translator"];

/// A number beside a default word is a counter up to so many digits, and a part number beyond.
const COUNTER_DIGITS: usize = 3;

/// Whether a CAD system made the id up, as `Part1`, `Untitled v2` or `0`.
pub fn is_made_up(id: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let lines = include_str!("made-up-ids.txt").lines().filter(|it| !it.starts_with('#'));
        lines.flat_map(str::split_whitespace).collect()
    });
    let id = id.trim().to_lowercase();
    if TRANSLATORS.iter().any(|start| id.starts_with(start)) {
        return true;
    }
    let words: Vec<&str> = runs(&id, char::is_alphabetic).collect();
    if words.is_empty() {
        return id.chars().count() <= 2 || id.starts_with("=>[");
    }
    let is_default = |word: &&str| {
        WORDS.contains(word)
            || id.contains(&format!("{word}0")) && WORDS.contains(&*format!("{word}_"))
    };
    // `PRT-104` and `V12` are somebody's numbering. A CAD system spells a word out, and puts no
    // hyphen before its counter.
    let is_numbering = words.iter().all(|word| word.len() <= 2)
        || words.len() == 1 && id.starts_with(&format!("{}-", words[0]));
    let is_counter = |digits: &str| digits.trim_start_matches('0').len() <= COUNTER_DIGITS;
    !is_numbering && words.iter().all(is_default) && runs(&id, char::is_numeric).all(is_counter)
}

/// Whether the id is a part number, which stands for one product wherever it is met. A plain name
/// such as `Housing` or `Bracket 2` is none: two designers may choose it for different things.
pub fn is_part_number(id: &str) -> bool {
    let digits = id.chars().filter(|it| it.is_numeric()).count();
    let has_word = runs(id, char::is_alphabetic).any(|word| word.chars().count() > 3);
    digits > if has_word { 2 } else { 0 } && !is_made_up(id)
}

fn runs(text: &str, belongs: fn(char) -> bool) -> impl Iterator<Item = &str> {
    text.split(move |letter| !belongs(letter)).filter(|run| !run.is_empty())
}

#[cfg(test)]
mod tests {
    use super::{is_made_up, is_part_number};

    #[test]
    fn ids_are_made_up_or_names_or_part_numbers() {
        let made_up = "Part1|Part 12|Assem1|ASSEMBLY|(Unsaved)|Untitled v2|Body003 (Mirror #2)|0|\
            Open CASCADE STEP translator 7.5 2.1|PRT0001|Bauteil1|Pièce2|零件1|Деталь|Box001|\
            Part1^Assem1|Part Studio 1 - Part 2|default-id.0|=>[0:1:1:2]|*MASTER";
        let names = "Housing|Bracket 2|BOX|Cylinder|Top cover|Main shaft|l-bracket";
        let numbers = "P1|P-100|1001|PRT-104|V12|Part 40012|827-3762-010|M6 nut|Bearing 6204";
        for (ids, kind) in
            [(made_up, (true, false)), (names, (false, false)), (numbers, (false, true))]
        {
            for id in ids.split('|') {
                assert_eq!((is_made_up(id), is_part_number(id)), kind, "{id}");
            }
        }
    }
}
