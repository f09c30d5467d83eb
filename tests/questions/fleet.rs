//! A store of fixtures, whose every answer is checked in more than one way.
//!
//! With `STEPGRAPH_TEST_PUSH` and `STEPGRAPH_TEST_QUERY` set to the addresses of a SPARQL server,
//! each store is also pushed there and must give the same answers. Run one test at a time then.

use crate::common::{Sandbox, text};
use crate::data::Data;
use std::env;

/// The questions whose SPARQL is the whole answer.
const PURE: [&str; 8] = [
    "environments-for-version",
    "items-in-class-at-location",
    "materials-of",
    "items-made-of",
    "items-containing",
    "location-history",
    "classes-of",
    "products",
];

pub struct Fleet {
    pub sandbox: Sandbox,
}

impl Fleet {
    pub fn of(sources: &[&Data]) -> Self {
        let sandbox = Sandbox::new();
        for (number, data) in sources.iter().enumerate() {
            let name = format!("{number}.stp");
            sandbox.write(&name, data.text());
            sandbox.ok(&["load", &name]);
        }
        Self::around(sandbox)
    }

    pub fn around(sandbox: Sandbox) -> Self {
        if let Ok(address) = env::var("STEPGRAPH_TEST_PUSH") {
            sandbox.ok(&["push", &address, "--take-over"]);
        }
        Self { sandbox }
    }

    /// The named columns of the answer to a command line, each row with its cells joined by `|`.
    #[track_caller]
    pub fn ask(&self, line: &str, columns: &str) -> Vec<String> {
        let table = self.sandbox.ok(&words(line, &["--format", "csv"]));
        if let Ok(address) = env::var("STEPGRAPH_TEST_QUERY") {
            let remote = words(line, &["--format", "csv", "--endpoint", &address]);
            assert_eq!(self.sandbox.ok(&remote), table, "on the server: {line}");
        }
        pick(&table, columns)
    }

    /// As [`ask`](Self::ask), and the question's own SPARQL must give the same rows.
    #[track_caller]
    pub fn rows(&self, line: &str, columns: &str) -> Vec<String> {
        let rows = self.ask(line, columns);
        let pasted = self.pasted(line);
        if PURE.contains(&words(line, &[])[1]) {
            assert_eq!(sorted(pick(&pasted, columns)), sorted(rows.clone()), "pasted: {line}");
        }
        rows
    }

    /// What `query` makes of the text that `--show-sparql` prints, as CSV.
    pub fn pasted(&self, line: &str) -> String {
        self.sandbox.write("pasted.rq", self.sandbox.ok(&words(line, &["--show-sparql"])));
        self.sandbox.ok(&["query", "--file", "pasted.rq", "--format", "csv"])
    }

    pub fn notes(&self, line: &str) -> String {
        self.sandbox.report(&words(line, &[]))
    }

    /// The message of a command line that must end with `status` and print no answer.
    #[track_caller]
    pub fn fails(&self, line: &str, status: i32) -> String {
        let output = self.sandbox.run(&words(line, &[]));
        assert_eq!(output.status.code(), Some(status), "{line}: {}", text(&output.stderr));
        assert_eq!(text(&output.stdout), "");
        text(&output.stderr)
    }
}

pub const NO_ROWS: [&str; 0] = [];

/// Splits at spaces, except between double quotes.
fn words<'a>(line: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    let mut words = vec!["ask"];
    for (at, part) in line.split('"').enumerate() {
        if at % 2 == 1 { words.push(part) } else { words.extend(part.split_whitespace()) }
    }
    [&words, more].concat()
}

pub fn pick(table: &str, columns: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let header = reader.headers().unwrap().clone();
    let place = |column| header.iter().position(|name| name == column).unwrap();
    let places: Vec<usize> = columns.split(' ').map(place).collect();
    let rows = reader.into_records().map(Result::unwrap);
    rows.map(|row| places.iter().map(|&at| &row[at]).collect::<Vec<_>>().join("|")).collect()
}

pub fn sorted(mut rows: Vec<String>) -> Vec<String> {
    rows.sort();
    rows
}
