//! `stepgraph import`, through the real binary.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod batches;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod corrections;
mod forms;
mod joining;
mod kinds;
mod lives;
mod loggers;
mod refusals;
mod workbooks;

use common::Sandbox;

/// Splits a command at its blanks; `~` stands for a blank within a word.
fn words(command: &str) -> Vec<String> {
    command.split_whitespace().map(|word| word.replace('~', " ")).collect()
}

impl Sandbox {
    fn with<T>(&self, command: &str, run: fn(&Self, &[&str]) -> T) -> T {
        run(self, &words(command).iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// Saves a table under the file name in `KIND FILE FLAGS`, imports it, and gives the report.
    fn import(&self, command: &str, table: impl AsRef<[u8]>) -> String {
        self.write(&words(command)[1], table);
        self.with(&format!("import {command}"), Self::report)
    }

    fn import_refused(&self, command: &str, table: impl AsRef<[u8]>) -> String {
        self.write(&words(command)[1], table);
        self.with(&format!("import {command}"), Self::refused)
    }

    fn answer(&self, question: &str, columns: &str) -> Vec<String> {
        let question = words(question);
        let question: Vec<_> = question.iter().map(String::as_str).collect();
        let mut rows = self.ask(&question, &columns.split(' ').collect::<Vec<_>>());
        rows.sort();
        rows
    }

    fn readings(&self) -> Vec<String> {
        self.answer("readings --environment E", "property time value unit")
    }

    /// Another store, loaded from this one's export.
    fn through(&self, format: &str) -> Self {
        let other = Self::new();
        other.write("all.stp", self.ok(&["export", "--format", format]));
        other.ok(&["load", "all.stp", "--strict"]);
        other
    }
}

#[track_caller]
fn says(report: &str, parts: &[&str]) {
    for part in parts {
        assert!(report.contains(part), "no {part:?} in:\n{report}");
    }
}
