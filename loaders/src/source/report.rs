//! What a user is told of a source.

use crate::part21::Diagnostic;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fmt;

/// So many warnings are shown one by one. More are grouped into at most as many kinds.
const SHOWN: usize = 12;

/// What was found in a source, and what was odd.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Report {
    /// The instances or rows that were read.
    pub instances: u64,
    /// How many instances the file layer lacks, if geometry was to be left out.
    pub geometry_left_out: Option<u64>,
    /// The names in FILE_SCHEMA.
    pub schemas: Vec<String>,
    /// The main kinds of object, by their names in the plural, and how many there are of each.
    pub found: Vec<(String, usize)>,
    /// How many warnings there are, shown or not, the skipped included.
    pub warnings: u64,
    /// The first warnings, each standing for those like it.
    pub groups: Vec<Group>,
    /// All that was left out for its broken syntax.
    pub skipped: Vec<Diagnostic>,
    /// What is no fault but worth knowing.
    pub remarks: Vec<String>,
    /// The ids of products that a CAD system made up, which join nothing in other files.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub made_up: Vec<String>,
}

/// Warnings that differ only in numbers and quoted text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// The first of them.
    pub first: Diagnostic,
    /// How many follow.
    pub more: u64,
}

impl Report {
    pub(super) fn of_warnings(warnings: impl Iterator<Item = Diagnostic>, unlisted: usize) -> Self {
        let warnings: Vec<_> = warnings.collect();
        let count = warnings.len() + unlisted;
        let mut groups: Vec<Group> = Vec::new();
        let mut places: FxHashMap<String, usize> = FxHashMap::default();
        for first in warnings {
            let kind = kind(&first.message);
            match places.get(&kind) {
                Some(&place) if count > SHOWN => groups[place].more += 1,
                _ if groups.len() < SHOWN => {
                    places.insert(kind, groups.len());
                    groups.push(Group { first, more: 0 });
                }
                _ => {}
            }
        }
        Self { warnings: count as u64, groups, ..Self::default() }
    }

    /// The warnings for people to read, each of one or two lines, with what was skipped.
    pub fn warning_lines(&self) -> Vec<String> {
        let skipped = self.skipped.iter().map(|error| {
            let mut warning = error.clone();
            warning.message.insert_str(0, "left out: ");
            format!("{warning:#}")
        });
        let mut lines: Vec<_> = skipped.chain(self.groups.iter().map(Group::to_string)).collect();
        let grouped: u64 = self.groups.iter().map(|group| group.more).sum();
        match self.warnings.saturating_sub(lines.len() as u64 + grouped) {
            0 => {}
            rest => lines.push(format!("and {rest} more; `stepgraph validate` lists them")),
        }
        lines
    }
}

/// A message without its digits and quotations.
fn kind(message: &str) -> String {
    let unquoted = message.split('\'').step_by(2).flat_map(str::chars);
    unquoted.filter(|character| !character.is_ascii_digit()).collect()
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut first = self.first.clone();
        if self.more > 0 {
            first.message += &format!(" (and {} more like it)", self.more);
        }
        write!(f, "{first:#}")
    }
}

/// Why a source cannot be loaded. It prints as the place and the cause, perhaps on several lines.
#[derive(Clone, Debug, PartialEq, Serialize, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Refusal {
    /// For people.
    pub message: String,
    /// The error, or the warnings that strict loading does not allow.
    pub diagnostics: Vec<Diagnostic>,
    /// How many warnings there were.
    pub warnings: u64,
}

impl Refusal {
    pub(super) fn because(cause: impl fmt::Display) -> Self {
        Self { message: cause.to_string(), diagnostics: Vec::new(), warnings: 0 }
    }

    pub(super) fn strict(name: &str, report: Report) -> Self {
        let warnings = report.warnings;
        let plural = if warnings == 1 { "" } else { "s" };
        let heading = format!("{name}: refused under `strict` for {warnings} warning{plural}");
        let message = [vec![heading], report.warning_lines()].concat().join("\n  ");
        let firsts = report.groups.into_iter().map(|group| group.first);
        Self { message, diagnostics: report.skipped.into_iter().chain(firsts).collect(), warnings }
    }
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self { message: format!("{error:#}"), diagnostics: vec![error], warnings: 0 }
    }
}

impl From<Vec<Diagnostic>> for Refusal {
    fn from(errors: Vec<Diagnostic>) -> Self {
        let lines: Vec<_> = errors.iter().map(Diagnostic::to_string).collect();
        Self { message: lines.join("\n"), diagnostics: errors, warnings: 0 }
    }
}
