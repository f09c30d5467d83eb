//! Errors and warnings, with their place in a file.

use serde::{Deserialize, Serialize};
use std::fmt;

/// Whether a finding stops a file from being loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The file is refused.
    Error,
    /// The file is loaded, unless loading is strict.
    Warning,
}

/// One finding about a file. It prints as `file:line:column: #instance: message`, and with `{:#}`
/// the quoted text follows on a line of its own.
///
/// ```
/// use stepgraph_loaders::part21::Diagnostic;
/// let warning = Diagnostic::warning("pump.stp", "#9 does not exist").on_line(12).of_instance(4);
/// assert_eq!(warning.to_string(), "pump.stp:12: #4: #9 does not exist");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The file's name.
    pub file: String,
    /// The line, counted from 1.
    pub line: Option<u32>,
    /// The character within the line, counted from 1.
    pub column: Option<u32>,
    /// The number of the instance concerned.
    pub instance: Option<u64>,
    /// What is wrong.
    pub message: String,
    /// The offending text, with control characters replaced.
    pub quote: Option<Box<str>>,
}

impl Diagnostic {
    /// An error about a file as a whole.
    pub fn error(file: &str, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, ..Self::warning(file, message) }
    }

    /// A warning about a file as a whole.
    pub fn warning(file: &str, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            file: file.to_owned(),
            line: None,
            column: None,
            instance: None,
            message: message.into(),
            quote: None,
        }
    }

    /// The same finding, on a line.
    #[must_use]
    pub fn on_line(self, line: u32) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The same finding, about an instance.
    #[must_use]
    pub fn of_instance(self, number: u64) -> Self {
        Self { instance: Some(number), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        for part in [self.line, self.column].into_iter().flatten() {
            write!(f, ":{part}")?;
        }
        if let Some(number) = self.instance {
            write!(f, ": #{number}")?;
        }
        write!(f, ": {}", self.message)?;
        match &self.quote {
            Some(quote) if f.alternate() => write!(f, "\n    | {quote}"),
            _ => Ok(()),
        }
    }
}

impl std::error::Error for Diagnostic {}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}
