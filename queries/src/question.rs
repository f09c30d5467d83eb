//! One question, from its arguments to its answer.

use crate::arguments::Arguments;
use crate::asking::{Asking, Finisher};
use crate::header::{self, Header};
use crate::namesakes::Choice;
use crate::session::{Session, Statement};
use crate::text::harmless;
use crate::{Answer, Column, ColumnKind, Error, Parameter, algebra, resolve, shown};
use std::collections::HashSet;
use stepgraph_store::query::{self, Limits};
use stepgraph_store::{CancellationToken, Sparql};

/// A SELECT query with a name, typed parameters and columns.
pub struct Question {
    name: String,
    header: Header,
    statement: Statement,
    finisher: Option<&'static dyn Finisher>,
    /// The rows keep the order that the query gives them.
    ordered: bool,
}

impl Question {
    pub(crate) fn builtin(
        name: &str,
        text: &'static str,
        finisher: Option<&'static dyn Finisher>,
    ) -> Self {
        let mut header = Header::parse(text).expect("built-in headers should be valid");
        header.add_source_parameter();
        let statement = Statement::builtin(text);
        Self { name: name.to_owned(), header, statement, finisher, ordered: false }
    }

    /// A user's question, checked in full.
    pub(crate) fn parse(name: &str, text: &str) -> Result<Self, String> {
        header::check_name(name)?;
        let mut header = Header::parse(text)?;
        let mut query = query::parse(text, &Limits::default()).map_err(|it| it.to_string())?;
        let selected = algebra::selected(&mut query).ok_or("a question must be a SELECT query")?;
        let body = &text[header.end..];
        for parameter in &mut header.parameters {
            let (asked, plain) = (parameter.variable.clone(), parameter.name.replace('-', "_"));
            parameter.variable = [&asked, &plain]
                .into_iter()
                .find(|variable| algebra::mentions(body, variable))
                .ok_or_else(|| format!("the query uses neither ?{asked} nor ?{plain}"))?
                .clone();
        }
        if header.columns.is_empty() {
            header.columns = selected.iter().map(|it| Column::new(it, ColumnKind::Value)).collect();
        }
        if let Some(column) = header.columns.iter().find(|it| !selected.contains(&it.name)) {
            return Err(format!("the query does not select the column ?{}", column.name));
        }
        let is_column = |name: &&String| header.columns.iter().any(|it| it.name == **name);
        if let Some(name) = header.order.iter().find(|name| !is_column(name)) {
            return Err(format!("@order names '{name}', which is no column"));
        }
        let ordered = algebra::break_ties(&mut query) && header.order.is_empty();
        let statement = Statement::users(text, query);
        Ok(Self { name: name.to_owned(), header, statement, finisher: None, ordered })
    }

    /// The name that it is asked by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it asks, in one line.
    pub fn title(&self) -> &str {
        if self.header.title.is_empty() { &self.name } else { &self.header.title }
    }

    /// What its rows mean, in one paragraph.
    pub fn description(&self) -> &str {
        &self.header.description
    }

    /// Its inputs.
    pub fn parameters(&self) -> &[Parameter] {
        &self.header.parameters
    }

    /// The columns of its answers.
    pub fn columns(&self) -> &[Column] {
        &self.header.columns
    }

    /// Names and values of parameters that show its use.
    pub fn example(&self) -> &[(String, String)] {
        &self.header.example
    }

    /// The query with its prefixes declared, and no parameter filled in.
    pub fn template(&self) -> String {
        shown::with_prefixes(self.title(), self.body())
    }

    /// Finds the faults in names and values of parameters that need no store to find.
    pub fn check(&self, arguments: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<(), Error> {
        Arguments::check(self.parameters(), arguments).map(drop)
    }

    /// Answers the question, for the given names and values of parameters.
    pub fn ask(
        &self,
        store: &dyn Sparql,
        arguments: &[(impl AsRef<str>, impl AsRef<str>)],
        cancel: &CancellationToken,
    ) -> Result<Answer, Error> {
        self.answer(|answer| {
            self.asking(store, arguments, cancel, |asking| {
                answer.notes.clone_from(&asking.notes);
                match self.finisher {
                    Some(finisher) => finisher.finish(asking, answer),
                    None => asking.copy_rows(Vec::new(), answer),
                }
            })
        })
    }

    /// The rows and notes that `fill` adds, put in order.
    pub(crate) fn answer(
        &self,
        fill: impl FnOnce(&mut Answer) -> Result<(), Error>,
    ) -> Result<Answer, Error> {
        let mut answer = Answer::new(self.columns().to_vec(), Vec::new());
        fill(&mut answer)?;
        answer.settle_names();
        answer.notes.iter_mut().for_each(|note| *note = harmless(note).into_owned());
        if self.ordered {
            let mut seen = HashSet::new();
            answer.rows.retain(|row| seen.insert(format!("{row:?}")));
        } else if !answer.is_outline {
            let place = |name: &String| self.columns().iter().position(|it| it.name == *name);
            answer.sort(&self.header.order.iter().filter_map(place).collect::<Vec<_>>());
        }
        Ok(answer)
    }

    /// The query behind [`ask`](Self::ask) with its parameters filled in, as plain SPARQL 1.1 for any engine.
    pub fn sparql(
        &self,
        store: &dyn Sparql,
        arguments: &[(impl AsRef<str>, impl AsRef<str>)],
        cancel: &CancellationToken,
    ) -> Result<String, Error> {
        self.asking(store, arguments, cancel, |asking| {
            let mut values = asking.arguments.values();
            if let Some(finisher) = self.finisher {
                values.extend(finisher.values(asking)?);
            }
            let text = match shown::filled_in(self.body(), &values) {
                Some(text) => text,
                None => query::to_text(&algebra::bind(self.statement.query()?, &values)) + "\n",
            };
            Ok(shown::with_prefixes(self.title(), &text))
        })
    }

    pub(crate) fn asking<T: Send>(
        &self,
        store: &dyn Sparql,
        given: &[(impl AsRef<str>, impl AsRef<str>)],
        cancel: &CancellationToken,
        work: impl FnOnce(&Asking<'_>) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let mut arguments = Arguments::check(self.parameters(), given)?;
        query::on_large_stack(|| {
            let snapshot = store.snapshot()?;
            let session = Session::new(&*snapshot, cancel);
            let mut choice = Choice::default();
            if self.statement.is_builtin() {
                choice.source = arguments.get("source").map(|it| it.text.to_owned());
                choice.preferred = arguments.get("new").map(|it| it.text.to_owned());
            }
            resolve::look_up(&session, &mut arguments, &mut choice)?;
            let Choice { source, notes, .. } = choice;
            work(&Asking { session, arguments, statement: &self.statement, source, notes })
        })
    }

    fn body(&self) -> &str {
        &self.statement.text()[self.header.end..]
    }
}
