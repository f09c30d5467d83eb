//! What a caller is told of the files that it adds.

use crate::{Curve, Error, Spelling};
use serde::{Deserialize, Serialize};
use stepgraph_loaders::input::Unreadable;
use stepgraph_loaders::part21::Diagnostic;
use stepgraph_loaders::{source, tables};
use stepgraph_store::{self as store, Outcome};

/// How [`add`](crate::Repository::add) is getting on.
#[derive(Debug)]
#[non_exhaustive]
pub enum Progress {
    /// So many more bytes of the files have been read.
    Read(u64),
    /// So many more triples have been derived.
    Triples(u64),
    /// A file is safely stored, or will not be. Receipts come in the order of the files.
    Done(Box<Receipt>),
}

/// Whether a file was stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
#[non_exhaustive]
pub enum Status {
    /// Stored under a new name.
    Loaded,
    /// Stored in place of another source.
    Replaced,
    /// The same name, bytes and options were there already.
    Unchanged,
    /// Not stored, because another table of the same import was refused.
    Withheld,
    /// Not stored, because this was a dry run.
    Previewed,
    /// Not stored, because another source has the name.
    NameTaken,
    /// Not stored, because it is faulty or cannot be read.
    #[default]
    Refused,
}

impl From<Status> for &str {
    fn from(status: Status) -> Self {
        match status {
            Status::Loaded => "loaded",
            Status::Replaced => "replaced",
            Status::Unchanged => "unchanged",
            Status::Withheld => "withheld",
            Status::Previewed => "previewed",
            Status::NameTaken | Status::Refused => "refused",
        }
    }
}

/// What became of one file. As JSON, it is a line of `stepgraph load --json`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Receipt {
    /// Where it was found.
    pub file: String,
    /// Its name in the store.
    pub source: String,
    /// Whether it was stored.
    pub status: Status,
    /// Instances or rows read.
    pub instances: u64,
    /// Triples derived from it.
    pub triples: u64,
    /// How many things were odd.
    pub warnings: u64,
    /// The ids of its products that other sources had already brought.
    pub joined: Vec<String>,
    /// Its ids that a CAD system made up and other sources have too. Their products stay apart.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub kept_apart: Vec<String>,
    /// Why it was not stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// What was found and what was odd, if it was loaded or replaced.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub report: Option<source::Report>,
    /// Warnings about the store as it now is: other sources that disagree, readings that have gone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub consequences: Vec<String>,
    /// Its readings, in a dry run.
    #[doc(hidden)]
    #[serde(skip)]
    pub curves: Vec<Curve>,
    /// How it was understood, if it is a table.
    #[serde(skip)]
    pub table: Option<tables::Report>,
    #[serde(skip)]
    diagnostics: Vec<Diagnostic>,
}

impl Receipt {
    pub(crate) fn not_stored(file: String, source: String, status: Status) -> Self {
        Self { file, source, status, ..Self::default() }
    }

    pub(crate) fn refused(file: String, source: String, refusal: source::Refusal) -> Self {
        let (error, diagnostics) = (Some(refusal.message), refusal.diagnostics);
        Self { file, source, error, diagnostics, ..Self::default() }
    }

    pub(crate) fn new(file: String, outcome: Outcome) -> Self {
        let Outcome { name: source, status, info, report, joined, kept_apart, .. } = outcome;
        let report = serde_json::from_value(report).ok();
        let mut receipt = Self { file, source, joined, kept_apart, report, ..Self::default() };
        let refusal;
        (receipt.status, refusal) = match status {
            store::Status::Added => (Status::Loaded, None),
            store::Status::Replaced => (Status::Replaced, None),
            store::Status::Unchanged => (Status::Unchanged, None),
            store::Status::NameTaken(refusal) => (Status::NameTaken, Some(refusal)),
            store::Status::Refused(it) if it.details["withheld"] == true => {
                (Status::Withheld, None)
            }
            store::Status::Refused(refusal) => (Status::Refused, Some(refusal)),
        };
        if let Some(store::Refusal { message, details, .. }) = refusal {
            receipt.warnings = details["warnings"].as_u64().unwrap_or(0);
            receipt.diagnostics = Vec::deserialize(&details["diagnostics"]).unwrap_or_default();
            receipt.error = Some(message);
        } else if let Some(info) = info {
            (receipt.instances, receipt.triples) = (info.instances, info.triples);
            receipt.warnings = info.warnings;
        }
        receipt
    }

    /// The same, with the options that its messages name spelled for a front end.
    #[must_use]
    pub fn spelled(mut self, spelling: Spelling) -> Self {
        let mut texts: Vec<&mut String> = self.error.iter_mut().collect();
        if let Some(source::Report { groups, skipped, remarks, .. }) = &mut self.report {
            let found = groups.iter_mut().map(|it| &mut it.first).chain(skipped);
            texts.extend(found.map(|it| &mut it.message).chain(remarks));
        }
        if let Some(tables::Report { warnings, notes, .. }) = &mut self.table {
            texts.extend(warnings.iter_mut().map(|it| &mut it.message).chain(notes));
        }
        texts.into_iter().for_each(|text| *text = spelling.apply(text));
        self
    }

    /// The receipts, or one error for all of them that were refused.
    pub(crate) fn all_stored(receipts: Vec<Self>) -> Result<Vec<Self>, Error> {
        let causes: Vec<&str> = receipts.iter().filter_map(|it| it.error.as_deref()).collect();
        if causes.is_empty() {
            return Ok(receipts);
        }
        let diagnostics = receipts.iter().flat_map(|it| it.diagnostics.clone()).collect();
        Err(Error::Input { message: causes.join("\n"), diagnostics })
    }
}

impl From<Unreadable> for Receipt {
    fn from(failure: Unreadable) -> Self {
        let error = Some(failure.to_string());
        Self { file: failure.file, source: failure.name, error, ..Self::default() }
    }
}
