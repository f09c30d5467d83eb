//! A store that is filled from short tables.
//!
//! In tables, command lines and answers, `@HH:MM` stands for that time on 2024-01-01.
//! With `STEPGRAPH_TEST_PUSH` and `STEPGRAPH_TEST_QUERY` set to the addresses of a SPARQL server,
//! each question is also asked there. Run one test at a time then.

use crate::common::{Sandbox, text};
use std::cell::Cell;
use std::env;

pub const NO_ROWS: [&str; 0] = [];

pub struct Store {
    pub sandbox: Sandbox,
    files: Cell<usize>,
    is_pushed: Cell<bool>,
}

fn in_full(text: &str) -> String {
    let mut parts = text.split('@');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |all, part| format!("{all}2024-01-01T{}:00Z{}", &part[..5], &part[5..]))
}

impl Store {
    pub fn new() -> Self {
        Self { sandbox: Sandbox::new(), files: Cell::new(0), is_pushed: Cell::new(false) }
    }

    /// Imports a table whose rows are set apart by semicolons. `how` is its kind and any flags.
    #[track_caller]
    pub fn import(&self, how: &str, rows: &str) -> &Self {
        let name = format!("{}.csv", self.files.replace(self.files.get() + 1));
        let lines: Vec<&str> = rows.split(';').map(str::trim).collect();
        self.sandbox.write(&name, in_full(&lines.join("\n")) + "\n");
        self.run(&format!("import {how} {name}"))
    }

    /// Imports temperatures in °C that are ten minutes apart. `-` leaves one out.
    #[track_caller]
    pub fn log(&self, flags: &str, first_minute: usize, values: &str) -> &Self {
        let values = values.split(' ').zip((first_minute..).step_by(10)).filter(|it| it.0 != "-");
        let rows = values
            .map(|(value, minute)| format!(";@{:02}:{:02},{value}", minute / 60, minute % 60));
        let table = format!("time,temperature (°C){}", rows.collect::<String>());
        self.import(&format!("readings --environment {flags}"), &table)
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> &Self {
        self.sandbox.ok(&line.split(' ').collect::<Vec<_>>());
        self.is_pushed.set(false);
        self
    }

    /// The named columns of the answer, each row with its cells joined by `|`.
    #[track_caller]
    pub fn ask(&self, line: &str, columns: &str) -> Vec<String> {
        let line = in_full(line);
        let (words, columns): (Vec<_>, Vec<_>) =
            (line.split(' ').collect(), columns.split(' ').collect());
        let rows = self.sandbox.ask(&words, &columns);
        if let (Ok(push), Ok(query)) =
            (env::var("STEPGRAPH_TEST_PUSH"), env::var("STEPGRAPH_TEST_QUERY"))
        {
            if !self.is_pushed.replace(true) {
                self.sandbox.ok(&["push", &push, "--take-over"]);
            }
            let remote =
                self.sandbox.ask(&[&words[..], &["--endpoint", &query]].concat(), &columns);
            assert_eq!(remote, rows, "on the server: {line}");
        }
        rows.iter().map(|row| short(row)).collect()
    }

    /// As [`ask`](Self::ask), and the question's own SPARQL must give the same rows.
    #[track_caller]
    pub fn ask_both_ways(&self, line: &str, columns: &str) -> Vec<String> {
        let (mut pasted, mut rows) = (self.pasted(line, columns), self.ask(line, columns));
        let in_order = rows.clone();
        pasted.sort();
        rows.sort();
        assert_eq!(pasted, rows, "pasted: {line}");
        in_order
    }

    /// The rows of the text that `--show-sparql` prints.
    pub fn pasted(&self, line: &str, columns: &str) -> Vec<String> {
        let shown = in_full(&format!("ask {line} --show-sparql"));
        let shown = self.sandbox.ok(&shown.split(' ').collect::<Vec<_>>());
        let table = self.sandbox.ok(&["query", &shown, "--format", "csv"]);
        let mut reader = csv::Reader::from_reader(table.as_bytes());
        let header = reader.headers().unwrap().clone();
        let place = |column| header.iter().position(|name| name == column).unwrap();
        let row = |row: csv::StringRecord| {
            short(&columns.split(' ').map(|it| &row[place(it)]).collect::<Vec<_>>().join("|"))
        };
        reader.into_records().map(|it| row(it.unwrap())).collect()
    }

    /// The status of `ask`, and what it says on standard error.
    pub fn outcome(&self, line: &str) -> (i32, String) {
        let output =
            self.sandbox.run(&in_full(&format!("ask {line}")).split(' ').collect::<Vec<_>>());
        (output.status.code().unwrap(), text(&output.stderr))
    }

    #[track_caller]
    pub fn assert_note(&self, line: &str, part: &str) {
        let (status, notes) = self.outcome(line);
        assert!(status == 0 && notes.contains(part), "{line}: {notes}");
    }
}

fn short(row: &str) -> String {
    row.replace("2024-01-01T", "@").replace(":00Z", "")
}
