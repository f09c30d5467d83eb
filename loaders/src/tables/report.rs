//! What is said about a table: how it was read, what is odd, and why it is refused.

use super::error::{Fault, Unreadable};
use super::known::Family;
use crate::part21::Diagnostic;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

const SHOWN_FINDINGS: usize = 20;
const MOST_WARNINGS: usize = 50;
const SHOWN_ROWS: usize = 5;
const SHOWN_NAMES: usize = 8;
const SHOWN_CHARACTERS: usize = 60;

/// How a table was understood.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The form of the file, and where its header is.
    pub form: String,
    /// The maker's layout that the file was read in, if any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layout: Option<String>,
    /// What each column was taken for.
    pub columns: Vec<Column>,
    /// The rows of data that were read.
    pub rows: u64,
    /// What the first rows say, in words.
    pub preview: Vec<String>,
    /// Decisions that the user may want to check.
    pub notes: Vec<String>,
    /// The first warnings.
    pub warnings: Vec<Diagnostic>,
    /// How many warnings there are in all.
    pub warning_count: u64,
    /// The ids that the store did not have.
    #[serde(skip)]
    pub(super) new_ids: Vec<(Family, String)>,
}

/// What one column was taken for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Column {
    /// Its header, or `#3` if the third column has none.
    pub header: String,
    /// A field, or a property with its unit. Absent if the column is not read.
    pub meaning: Option<String>,
}

impl Report {
    pub(super) fn warn(&mut self, file: &str, message: String) {
        self.warning_count += 1;
        self.warnings.push(Diagnostic::warning(file, message));
    }
}

/// Collects the report while a table is read.
#[derive(Clone)]
pub struct Log {
    file: String,
    skip_invalid: bool,
    pub report: Report,
    invalid: Vec<String>,
    invalid_count: usize,
}

impl Log {
    pub fn new(file: &str, skip_invalid: bool) -> Self {
        let (file, report) = (file.to_owned(), Report::default());
        Self { file, skip_invalid, report, invalid: Vec::new(), invalid_count: 0 }
    }

    pub fn note(&mut self, message: String) {
        if self.report.notes.len() < MOST_WARNINGS && !self.report.notes.contains(&message) {
            self.report.notes.push(message);
        }
    }

    pub fn warn(&mut self, message: String) {
        if self.report.warnings.len() >= MOST_WARNINGS {
            self.report.warning_count += 1;
        } else if !self.report.warnings.iter().any(|earlier| earlier.message == message) {
            self.report.warn(&self.file, message);
        }
    }

    /// Lists the columns under a header, but for those that an earlier one had too.
    pub fn add_columns(&mut self, mut columns: Vec<Column>) {
        let earlier: FxHashSet<_> =
            self.report.columns.iter().map(|it| (&it.header, &it.meaning)).collect();
        columns.retain(|it| !earlier.contains(&(&it.header, &it.meaning)));
        self.report.columns.append(&mut columns);
    }

    #[inline]
    pub fn preview(&mut self, row: u64, say: impl FnOnce() -> String) {
        if self.report.preview.len() < SHOWN_ROWS {
            self.report.preview.push(format!("row {row}: {}", printable(&say())));
        }
    }

    /// Records a fault. One that stops the reading is handed back.
    pub fn fault(&mut self, fault: Fault) -> Result<(), Unreadable> {
        match fault {
            Fault::Undecided(cause) => return Err(Unreadable(cause)),
            Fault::Invalid(cause) if self.invalid_count < SHOWN_FINDINGS => {
                self.invalid.push(cause)
            }
            Fault::Invalid(_) => {}
        }
        self.invalid_count += 1;
        Ok(())
    }

    /// The errors of a table that is refused: its bad cells, and then the cause.
    pub fn refusal(self, Unreadable(cause): Unreadable) -> Vec<Diagnostic> {
        self.invalid
            .into_iter()
            .chain([cause])
            .map(|it| Diagnostic::error(&self.file, it))
            .collect()
    }

    pub fn finish(mut self) -> Result<Report, Vec<Diagnostic>> {
        let count = counted(self.invalid_count, "bad cell or row", "bad cells or rows");
        let is_empty = self.report.preview.is_empty();
        let refusal = match self.invalid_count {
            1.. if is_empty => format!("{count}, and nothing else"),
            1.. if !self.skip_invalid => {
                format!("{count}; nothing is stored unless `skip-invalid` is given")
            }
            0 if is_empty => "there is no data below the header".to_owned(),
            _ => {
                for cause in &self.invalid {
                    self.report.warn(&self.file, format!("{cause} (left out)"));
                }
                self.report.warning_count += (self.invalid_count - self.invalid.len()) as u64;
                self.report
                    .notes
                    .extend((self.invalid_count > 0).then(|| format!("left out {count}")));
                return Ok(self.report);
            }
        };
        Err(self.refusal(Unreadable(refusal)))
    }
}

pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// Text that cannot steer a terminal.
pub(super) fn printable(text: &str) -> String {
    text.chars().map(|character| if character.is_control() { ' ' } else { character }).collect()
}

/// A cell's text, as a message shows it.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("'{}…'", printable(&text[..end])),
        None => format!("'{}'", printable(text)),
    }
}

/// The first few names, and how many more there are.
pub(super) fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let mut names = names.into_iter();
    let first: Vec<_> = names.by_ref().take(SHOWN_NAMES).map(|it| quoted(it.as_ref())).collect();
    match names.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}
