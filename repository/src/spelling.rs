//! Options in messages, written as each front end's users know them.

use stepgraph_loaders::hint;

/// How a front end writes an option that a message names, such as `` `date-order: dmy` ``.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// `--date-order dmy`
    Flag,
    /// `date-order=dmy`, as in an address or a form.
    Field,
    /// `date_order="dmy"`
    Keyword,
}

impl Spelling {
    /// The message with its options spelled this way.
    pub fn apply(self, message: &str) -> String {
        match self {
            Self::Flag => hint::as_flags(message),
            Self::Field => hint::spell(message, |option, value| match value {
                Some(value) => format!("{option}={value}"),
                None => format!("'{option}'"),
            }),
            Self::Keyword => {
                hint::spell(message, |option, value| match (option.replace('-', "_"), value) {
                    (option, Some(value)) => format!("{option}={:?}", value.trim_matches('\'')),
                    (option, None) => format!("`{option}`"),
                })
            }
        }
    }
}
