//! `stepgraph ask`.

mod flags;
mod list;

pub use flags::Args;

use crate::context::Context;
use crate::report::usage;
use crate::report::{ExitStatus, is_broken_pipe};
use clap::error::ErrorKind;
use std::io::{self, IsTerminal, Write};
use stepgraph_queries::{Answer, Catalogue, Error, Format, Question, compliance_status};
use stepgraph_store::CancellationToken;

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        if self.options.format == Format::Xlsx && io::stdout().is_terminal() {
            return Err(usage("a workbook is not text; send it to a file with > FILE.xlsx").into());
        }
        let builtin = Catalogue::builtin();
        let is_builtin = self.question.as_deref().is_some_and(|name| builtin.get(name).is_ok());
        // A fault in someone's own question does not stand in the way of the built-in ones.
        let catalogue = match &self.options.questions {
            Some(folder) if !is_builtin => builtin.with_folder(folder)?,
            _ => builtin,
        };
        let Some(name) = &self.question else {
            return Ok(list::write(&catalogue, self.options.format, io::stdout().lock())?);
        };
        let question = catalogue.get(name).map_err(explained)?;
        if self.options.show_sparql {
            return Ok(io::stdout().write_all(self.sparql(question, context)?.as_bytes())?);
        }
        question.check(&self.arguments).map_err(explained)?;
        let given: Vec<_> =
            self.arguments.iter().map(|(name, value)| (&**name, &**value)).collect();
        let answer = context.data()?.with_questions(catalogue).ask(name, &given)?;
        let status = if self.check { compliance_status(&answer) } else { 0 };
        let printed = self.print(answer);
        // A reader that closes the pipe must not turn a failed check into a success.
        if status != 0 && printed.as_ref().err().is_none_or(is_broken_pipe) {
            return Err(ExitStatus(status).into());
        }
        printed
    }

    /// With no parameters to fill in, the query is shown as it is written, and needs no store.
    fn sparql(&self, question: &Question, context: &Context) -> anyhow::Result<String> {
        let store =
            question.check(&self.arguments).map_err(explained).and_then(|()| context.sparql());
        match store {
            Ok(store) => question
                .sparql(&*store, &self.arguments, &CancellationToken::new())
                .map_err(explained),
            Err(_) if self.arguments.is_empty() => {
                if !question.parameters().is_empty() {
                    eprintln!("note: with a store and parameters, each UNDEF is filled in");
                }
                Ok(question.template())
            }
            Err(error) => Err(error),
        }
    }

    fn print(&self, mut answer: Answer) -> anyhow::Result<()> {
        let format = self.options.format;
        if format == Format::Table && !self.options.iris {
            answer = answer.without_iris();
        }
        answer.write(format, io::stdout().lock())?;
        for note in &answer.notes {
            eprintln!("note: {note}");
        }
        Ok(())
    }
}

/// Wrong usage ends with status 2.
fn explained(error: Error) -> anyhow::Error {
    let advice = match error {
        Error::UnknownQuestion { .. } => "`stepgraph ask` lists the questions",
        Error::Usage(_) => "For more information, try '--help'.",
        _ => return error.into(),
    };
    clap::Error::raw(ErrorKind::InvalidValue, format!("{error}\n\n{advice}\n")).into()
}
