//! Why a repository did not do what was asked.

use spareval::QueryEvaluationError;
use std::io;
use stepgraph_loaders::part21::Diagnostic;
use stepgraph_loaders::source::Refusal;
use stepgraph_loaders::tables;
use stepgraph_queries::Error as QuestionError;
use stepgraph_store::Error as StoreError;

/// Why a repository did not do what was asked.
///
/// A message names options in backticks. A [`Spelling`](crate::Spelling) writes them for a front end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or a query is faulty, or a file cannot be read.
    #[error("{message}")]
    #[non_exhaustive]
    Input {
        /// The place and the cause, perhaps on several lines.
        message: String,
        /// The same for programs, where the faults have a place in a file.
        diagnostics: Vec<Diagnostic>,
    },
    /// An option, or a question's name or parameter, is unknown or malformed.
    #[error("{}{cause}", option.as_ref().map(|it| format!("`{it}`: ")).unwrap_or_default())]
    #[non_exhaustive]
    Parameter {
        /// The option, if the fault lies with one.
        option: Option<String>,
        /// What is wrong.
        cause: String,
    },
    /// A name stands for nothing in the store, or for several things.
    #[error("{0}")]
    NotFound(String),
    /// Another process kept the store for longer than the caller would wait.
    #[error(transparent)]
    Busy(StoreError),
    /// The store is missing, damaged, full or out of reach.
    #[error(transparent)]
    Store(StoreError),
    /// The caller's output could not be written.
    #[error(transparent)]
    Output(#[from] io::Error),
    /// The caller's token was cancelled.
    #[error("the work was cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn input(message: impl ToString) -> Self {
        Self::Input { message: message.to_string(), diagnostics: Vec::new() }
    }

    pub(crate) fn option(name: &str, cause: impl ToString) -> Self {
        Self::Parameter { option: Some(name.to_owned()), cause: cause.to_string() }
    }

    pub(crate) fn usage(cause: impl ToString) -> Self {
        Self::Parameter { option: None, cause: cause.to_string() }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Input { message: refusal.message, diagnostics: refusal.diagnostics }
    }
}

impl From<tables::OptionError> for Error {
    fn from(error: tables::OptionError) -> Self {
        Self::option(&error.option, error.cause)
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Busy { .. } | StoreError::Served(_) => Self::Busy(error),
            StoreError::UnknownSource(_) => Self::NotFound(error.to_string()),
            StoreError::Query(_) | StoreError::Invalid(_) => Self::input(error),
            StoreError::Evaluation(QueryEvaluationError::Cancelled) => Self::Cancelled,
            _ => Self::Store(error),
        }
    }
}

impl From<stepgraph_series::Error> for Error {
    fn from(error: stepgraph_series::Error) -> Self {
        Self::Store(error.into())
    }
}

impl From<QuestionError> for Error {
    fn from(error: QuestionError) -> Self {
        match error {
            QuestionError::Store(error) => error.into(),
            QuestionError::UnknownQuestion { .. } | QuestionError::Usage(_) => Self::usage(error),
            QuestionError::Definition { .. } => Self::input(error),
            _ => Self::NotFound(error.to_string()),
        }
    }
}
