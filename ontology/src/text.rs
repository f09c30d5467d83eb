//! Comparing the ids and names that people type.

use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The text in Unicode's composed form, in which texts are compared.
pub fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect() }
}

/// The other ways in which the same text may be stored: composed, as most systems write it, and
/// decomposed, as macOS does. Stored text is kept as written, because IRIs are made of it.
///
/// ```
/// use stepgraph_ontology::text::other_forms;
///
/// assert_eq!(other_forms("Tromsø-é"), ["Tromsø-e\u{301}"]);
/// assert!(other_forms("Oslo").is_empty());
/// ```
pub fn other_forms(text: &str) -> Vec<String> {
    if text.is_ascii() {
        return Vec::new();
    }
    let mut forms: Vec<String> = vec![text.nfc().collect(), text.nfd().collect()];
    forms.dedup();
    forms.retain(|form| form != text);
    forms
}

/// What is left of an id without its case, blanks, invisible characters and leading zeros. Ids
/// that agree in this are likely meant as one.
///
/// ```
/// use stepgraph_ontology::text::loose_id;
///
/// assert_eq!(loose_id("sn-\u{200b}0042 a"), "SN-42A");
/// assert_eq!(loose_id("P-100.00"), "P-100.0");
/// ```
pub fn loose_id(id: &str) -> String {
    let visible = id.chars().filter(|&it| !is_blank_or_invisible(it));
    let upper: String = visible.flat_map(char::to_uppercase).collect();
    let composed = nfc(&upper);
    let (mut loose, mut characters) = (String::new(), composed.chars().peekable());
    while let Some(character) = characters.next() {
        let is_leading_zero = character == '0'
            && !loose.ends_with(|it: char| it.is_ascii_digit())
            && characters.peek().is_some_and(char::is_ascii_digit);
        loose.extend((!is_leading_zero).then_some(character));
    }
    loose
}

/// The invisible ones are those that Unicode calls default ignorable, such as the soft hyphen, the
/// zero-width space, the marks of direction and the byte order mark.
fn is_blank_or_invisible(character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || matches!(character,
            '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}'..='\u{1160}' | '\u{17b4}'..='\u{17b5}'
            | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
            | '\u{ffa0}' | '\u{e0000}'..='\u{e0fff}')
}
