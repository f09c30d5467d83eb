//! What was odd about a source's objects.

use super::Origin;

/// Something to tell the user about one place in a source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// The instance or row.
    pub origin: Origin,
    /// What is odd there.
    pub message: String,
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// Where the source says what cannot be true, or cannot be used as it seems meant.
    pub faults: Vec<Note>,
    /// Legal, but worth a line in the report.
    pub remarks: Vec<String>,
}

impl Findings {
    pub fn fault(&mut self, origin: Origin, message: impl Into<String>) {
        self.faults.push(Note { origin, message: message.into() });
    }

    /// A remark that ends in a short list of distinct names, unless there are none.
    pub fn remark_on(&mut self, subject: &str, mut names: Vec<String>) {
        const SHOWN: usize = 8;
        names.sort();
        names.dedup();
        let quoted: Vec<_> = names.iter().take(SHOWN).map(|name| format!("'{name}'")).collect();
        let list = quoted.join(", ");
        match names.len() {
            0 => {}
            1..=SHOWN => self.remarks.push(format!("{subject}: {list}")),
            all => self.remarks.push(format!("{subject}: {list} and {} more", all - SHOWN)),
        }
    }
}
