//! The options that messages name.
//!
//! A message writes an option as `` `skip-invalid` `` or `` `timezone: UTC` ``, and each front end
//! spells that in its own way: as a flag, a form's field or a keyword.

const OPTIONS: &str = "base canonical column containment credentials date-order decimal definition \
    delimiter encoding endpoint environment format header-row ignore layer layout level location \
    measured missing module name namespace no-geometry product repeated-hour replace schema sensor \
    set sheet skip-invalid source start store strict time-column timezone unit";

/// The message with each option, and its value if it has one, as `spelling` gives it. A value that
/// comes from the user's file is in single quotes.
pub fn spell(message: &str, mut spelling: impl FnMut(&str, Option<&str>) -> String) -> String {
    let (mut spelled, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once('`') {
        spelled += before;
        let (text, length) = match option_at(after) {
            Some((option, value, length)) => (spelling(option, value), length),
            None => ("`".to_owned(), 0),
        };
        spelled += &text;
        rest = &after[length..];
    }
    spelled + rest
}

/// The message as the command line words it.
pub fn as_flags(message: &str) -> String {
    spell(message, |option, value| match value {
        Some(value) if value.starts_with('-') => format!("--{option}={value}"),
        Some(value) => format!("--{option} {value}"),
        None => format!("--{option}"),
    })
}

/// The option that `text` starts with, its value, and their length with the closing backtick.
fn option_at(text: &str) -> Option<(&str, Option<&str>, usize)> {
    let (option, rest) = text.split_at(text.find([':', '`'])?);
    let end = if rest.starts_with(": '") { rest.find("'`")? + 1 } else { rest.find('`')? };
    let value = rest[..end].strip_prefix(": ");
    let is_option = OPTIONS.split(' ').any(|it| it == option) && (end == 0 || value.is_some());
    is_option.then_some((option, value, option.len() + end + 1))
}

#[test]
fn only_options_are_respelled() {
    let message = "`stepgraph load` a`b `strict`, `timezone: -08:00` or `column: 'x`y=time'`";
    let flags = "`stepgraph load` a`b --strict, --timezone=-08:00 or --column 'x`y=time'";
    assert_eq!(as_flags(message), flags);
}
