//! A question's form and answer.

use super::suggestions::{self, is_suggested, listed};
use crate::html::{Labels, Page, Section, answer_table, counted, empty, pager};
use crate::http::{Answered, Call, Failure, Reply, query_string};
use axum::http::StatusCode;
use maud::{Markup, html};
use stepgraph_queries::{Error, Kind, Parameter, Question};

const PER_PAGE: usize = 500;

type Arguments<'a> = [(&'a str, &'a str)];

pub(crate) fn menu(call: &Call) -> Markup {
    html! {
        ul.menu {
            @for question in call.app.settings.questions.iter() {
                li {
                    a href=(call.links.to(&format!("questions/{}", question.name()))) {
                        (question.title())
                    }
                    small { (question.name()) }
                }
            }
        }
    }
}

pub(super) fn list(call: &Call) -> Markup {
    let page = Page {
        lead: Some(html! {
            "Each can also be asked with " code { "stepgraph ask" } ", or fetched as CSV or JSON."
        }),
        section: Some(Section::QUESTIONS),
        alternates: vec![("JSON", "application/json", "?format=json".into())],
        ..Page::titled("Questions")
    };
    page.render(&call.links, menu(call))
}

pub(super) fn answer<'a>(
    call: &'a Call,
    question: &Question,
    arguments: &Arguments,
) -> Answered<'a> {
    // An empty form of optional fields may mean the whole fleet, so that waits for the button.
    let asked = call.params.iter().next().is_some() || question.parameters().is_empty();
    let (status, outcome) = match asked.then(|| outcome(call, question, arguments)) {
        None => (StatusCode::OK, sparql(call, &question.template(), false)),
        Some(Ok(outcome)) => (StatusCode::OK, outcome),
        Some(Err(Refusal::Failed(failure))) => return Err(failure),
        Some(Err(Refusal::Input(error))) => {
            let choices = choices(call, &error);
            let failure = Failure::from(error);
            (failure.status, html! { p.problem role="alert" { (failure.message) } (choices) })
        }
    };
    let page = Page {
        kind: Some(question.name().to_owned()),
        lead: Some(html! { (question.description()) }),
        section: Some(Section::QUESTIONS),
        script: Some("suggest.js"),
        ..Page::titled(question.title())
    };
    let content = html! {
        @if !question.parameters().is_empty() {
            form.card {
                div.fields {
                    @for parameter in question.parameters() { (field(call, parameter, arguments)?) }
                }
                div.actions { button.primary { "Ask" } }
            }
        }
        (outcome)
    };
    Ok(Reply::html(page.render(&call.links, content)).status(status))
}

enum Refusal {
    Input(Error),
    Failed(Failure),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        if matches!(error, Error::Store(_)) {
            Self::Failed(error.into())
        } else {
            Self::Input(error)
        }
    }
}

fn outcome(call: &Call, question: &Question, arguments: &Arguments) -> Result<Markup, Refusal> {
    let number = call.params.page().map_err(Refusal::Failed)?;
    let answer = question.ask(call.sparql, arguments, call.cancel)?;
    let text = question.sparql(call.sparql, arguments, call.cancel)?;
    let rows = (number - 1) * PER_PAGE..number * PER_PAGE;
    let download = |format| query_string(arguments.iter().copied().chain([("format", format)]));
    Ok(html! {
        section #results {
            div.bar {
                h2 { (counted(answer.rows.len(), "row")) }
                div.actions {
                    a.button href=(download("csv")) { "CSV" }
                    a.button href=(download("xlsx")) { "Excel" }
                    a.button href=(download("json")) { "JSON" }
                }
            }
            @for note in &answer.notes { p.note { (note) } }
            @if answer.rows.is_empty() {
                (empty("Nothing in the store answers to this."))
            } @else {
                (answer_table(&call.links, &Labels::new(), &answer, rows))
                (pager(&call.params, number, answer.rows.len() > number * PER_PAGE))
            }
        }
        (sparql(call, &text, true))
    })
}

/// The same question again, with each value that may have been meant.
fn choices(call: &Call, error: &Error) -> Markup {
    let (text, values): (_, Vec<_>) = match error {
        Error::NoMatch { text, near, .. } => (text, near.iter().collect()),
        // One IRI that sources use for different things.
        Error::Ambiguous { candidates, .. }
            if candidates.windows(2).all(|it| it[0].iri == it[1].iri) =>
        {
            let sources = candidates.iter().flat_map(|it| &it.sources).take(20);
            return html! {
                div.actions { @for it in sources { a.button href=(call.params.with("source", it)) { (it) } } }
            };
        }
        Error::Ambiguous { text, candidates, .. } => {
            (text, candidates.iter().map(|it| &it.iri).take(20).collect())
        }
        _ => return html! {},
    };
    html! {
        @if let Some((name, _)) = call.params.iter().find(|(_, value)| value == text) {
            div.actions { @for value in values {
                a.button href=(call.params.with(name, value)) { (call.links.shorten(value)) }
            } }
        }
    }
}

fn field(call: &Call, parameter: &Parameter, arguments: &Arguments) -> Result<Markup, Failure> {
    let Parameter { name, required, description, .. } = parameter;
    Ok(html! {
        div {
            label {
                (name) @if !required { " " small { "optional" } }
                (input(call, parameter, arguments)?)
            }
            small aria-hidden="true" { (description) }
        }
    })
}

/// A parameter's input, with its suggestions.
pub(crate) fn input(
    call: &Call,
    parameter: &Parameter,
    arguments: &Arguments,
) -> Result<Markup, Failure> {
    let Parameter { name, kind, required, description, .. } = parameter;
    let value = arguments.iter().find(|(given, _)| given == name).map(|(_, value)| value);
    if *kind == Kind::Switch {
        let is_on = value.is_some_and(|value| *value != "false");
        return Ok(html! {
            div {
                label { input type="checkbox" name=(name) value="true" checked[is_on]; " " (name) }
                small { (description) }
            }
        });
    }
    let list = is_suggested(*kind).then(|| format!("{name}-suggestions"));
    let source = list.as_ref().map(|_| call.links.to(&format!("suggestions?kind={kind}")));
    let first =
        if listed(*kind).is_some() { suggestions::find(call, *kind, "")? } else { Vec::new() };
    let hint = parameter.default.as_deref().or(match kind {
        Kind::Time => Some("YYYY-MM-DD hh:mm"),
        Kind::Duration => Some("such as 90 min"),
        _ => None,
    });
    Ok(html! {
        input name=(name) value=[value] required[*required] placeholder=[hint] list=[&list]
            data-suggest=[source] autocomplete="off" aria-description=(description);
        @if let Some(list) = list {
            datalist id=(list) {
                @for it in first { option value=(it.value) label=(it.label) {} }
            }
        }
    })
}

fn sparql(call: &Call, text: &str, runnable: bool) -> Markup {
    html! {
        details {
            summary { "SPARQL" }
            pre tabindex="0" { (text) }
            @if runnable {
                form.actions method="post" action=(call.links.to("query")) {
                    button name="query" value=(text) { "Run in the editor" }
                }
            }
        }
    }
}
