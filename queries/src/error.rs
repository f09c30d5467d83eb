//! Why a question was not answered.

use crate::Kind;
use crate::text::{harmless, some_of};
use spareval::QueryEvaluationError;
use std::fmt;
use std::path::PathBuf;
use stepgraph_series::history::Stop;
use stepgraph_store::query::QueryError;

/// How many of the things that a name stands for are spelled out.
const LISTED: usize = 20;

/// Why a question was not answered. All but [`Error::Store`] are faults of the input.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No question has this name.
    #[error("there is no question '{}'{}", harmless(name), did_you_mean(near))]
    UnknownQuestion {
        /// What was asked for.
        name: String,
        /// Questions with a similar name.
        near: Vec<String>,
    },
    /// A parameter is missing, unknown, repeated or malformed.
    #[error("{}", harmless(.0))]
    Usage(String),
    /// A parameter names nothing in the store.
    #[error("no {kind} matches '{}'{}{}", harmless(text), harmless(scope), did_you_mean(near))]
    NoMatch {
        /// What was looked for.
        kind: Kind,
        /// The parameter's value.
        text: String,
        /// Where it was looked for, such as ` in P-100`; empty for the whole store.
        scope: String,
        /// Values that would match, the most similar first.
        near: Vec<String>,
    },
    /// A parameter names several things.
    #[error(
        "'{}' matches more than one {kind}; {}:{}",
        harmless(text),
        advice(candidates),
        listing(candidates)
    )]
    Ambiguous {
        /// What was looked for.
        kind: Kind,
        /// The parameter's value.
        text: String,
        /// All that it matches.
        candidates: Vec<Candidate>,
    },
    /// A question's file, or the folder of them, cannot be used.
    #[error("{}: {}", path.display(), cause)]
    Definition {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong, with the line where that is known.
        cause: String,
    },
    /// The store failed, or the work was cancelled.
    #[error(transparent)]
    Store(#[from] stepgraph_store::Error),
}

/// One of several things that a name stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// Its IRI, which stands for it alone.
    pub iri: String,
    /// Its identifier; empty if it has none.
    pub id: String,
    /// Its name; empty if it has none.
    pub name: String,
    /// The sources that have it, if it is a product.
    pub sources: Vec<String>,
}

impl fmt::Display for Candidate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.iri)?;
        for (label, text) in [("id", &self.id), ("name", &self.name)] {
            if !text.is_empty() {
                write!(out, "  {label} '{text}'")?;
            }
        }
        match self.sources.is_empty() {
            true => Ok(()),
            false => write!(out, "  in {}", some_of(self.sources.iter().cloned())),
        }
    }
}

impl From<QueryEvaluationError> for Error {
    fn from(error: QueryEvaluationError) -> Self {
        Self::Store(error.into())
    }
}

impl From<stepgraph_series::Error> for Error {
    fn from(error: stepgraph_series::Error) -> Self {
        Self::Store(error.into())
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Damaged(error) => error.into(),
            Stop::Cancelled => QueryEvaluationError::Cancelled.into(),
        }
    }
}

impl From<QueryError> for Error {
    fn from(error: QueryError) -> Self {
        Self::Store(error.into())
    }
}

fn did_you_mean(near: &[String]) -> String {
    let quoted: Vec<String> = near.iter().map(|text| format!("'{}'", harmless(text))).collect();
    match quoted.as_slice() {
        [] => String::new(),
        [only] => format!("; did you mean {only}?"),
        [first @ .., last] => format!("; did you mean {} or {last}?", first.join(", ")),
    }
}

fn advice(candidates: &[Candidate]) -> &'static str {
    let differ = |same: fn(&[Candidate]) -> bool| !candidates.windows(2).all(same);
    match (differ(|it| it[0].iri == it[1].iri), differ(|it| it[0].sources == it[1].sources)) {
        (true, true) => "give the id or the IRI of one, or choose with `source`",
        (true, false) => "give the id or the IRI of one",
        (false, _) => "choose with `source`",
    }
}

fn listing(candidates: &[Candidate]) -> String {
    let line = |found: &Candidate| format!("\n  {}", harmless(&found.to_string()));
    let mut lines: String = candidates.iter().take(LISTED).map(line).collect();
    if candidates.len() > LISTED {
        lines += &format!("\n  and {} more", candidates.len() - LISTED);
    }
    lines
}
