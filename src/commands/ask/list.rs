//! The list of questions, with an example each.

use std::io::{self, Write};
use stepgraph_queries::{Answer, Catalogue, Cell, Column, ColumnKind, Format, Question};

pub(super) fn write(catalogue: &Catalogue, format: Format, mut out: impl Write) -> io::Result<()> {
    if format != Format::Table {
        let columns = ["question", "title", "parameters", "example"];
        let columns = columns.map(|name| Column::new(name, ColumnKind::Text));
        return Answer::new(columns.into(), catalogue.iter().map(row).collect()).write(format, out);
    }
    for question in catalogue.iter() {
        writeln!(out, "{}: {}\n    {}\n", question.name(), question.title(), example(question))?;
    }
    writeln!(out, "`stepgraph ask QUESTION --help` explains a question's parameters and columns.")
}

fn row(question: &Question) -> Vec<Cell> {
    let parameters = question.parameters().iter();
    let parameters: Vec<String> =
        parameters.map(|it| format!("{}{}", it.name, if it.required { "" } else { "?" })).collect();
    [question.name(), question.title(), &parameters.join(" "), &example(question)]
        .map(Cell::from)
        .into()
}

pub(super) fn example(question: &Question) -> String {
    let flags = question.example().iter().map(|(name, value)| format!(" --{name} {}", word(value)));
    format!("stepgraph ask {}{}", question.name(), flags.collect::<String>())
}

/// A value as a shell reads it.
fn word(value: &str) -> String {
    let plain = |letter: char| letter.is_alphanumeric() || "-_.:/+".contains(letter);
    if !value.is_empty() && value.chars().all(plain) {
        return value.to_owned();
    }
    format!("'{}'", value.replace('\'', r"'\''"))
}
