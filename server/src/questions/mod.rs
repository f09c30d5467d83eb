//! `/questions`: the list, and each answer as a page or as data.

mod page;
mod suggestions;

pub(crate) use page::{input, menu};
pub(crate) use suggestions::suggestions;

use crate::http::accept::{self, Offer};
use crate::http::{Answered, Call, Failure, NOTE, Reply};
use axum::http::StatusCode;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::{Value, json};
use stepgraph_ontology::iri;
use stepgraph_queries::{Answer, Column, ColumnKind, Format, Question, check_fits_workbook};

/// Carries what a page would say under the table.
const NOTES_SENT: usize = 8;
const UNFIT_FOR_HEADERS: &AsciiSet = &CONTROLS.add(b'%');

#[derive(Clone, Copy)]
enum Form {
    Page,
    Rows(Format),
    Sparql,
}

pub(crate) const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

const OFFERS: [Offer<Form>; 6] = [
    accept::json(Form::Rows(Format::Json)),
    accept::html(Form::Page),
    Offer::new(Form::Rows(Format::Csv), "csv", &["text/csv"]),
    Offer::new(Form::Rows(Format::Tsv), "tsv", &["text/tab-separated-values"]),
    Offer::new(Form::Rows(Format::Xlsx), "xlsx", &[XLSX]),
    Offer::new(Form::Sparql, "sparql", &["application/sparql-query"]),
];

pub(crate) fn list<'a>(call: &'a Call) -> Answered<'a> {
    let (offer, questions) = (call.choose(&OFFERS[..4])?, call.app.settings.questions.iter());
    Ok(match offer.value {
        Form::Rows(Format::Json) => Reply::json(&questions.map(described).collect::<Vec<_>>()),
        Form::Rows(format) => {
            let row = |question: &Question| {
                let names: Vec<_> =
                    question.parameters().iter().map(|it| it.name.as_str()).collect();
                [question.name(), &names.join(" "), question.title()].map(Into::into).into()
            };
            let columns =
                ["question", "parameters", "title"].map(|it| Column::new(it, ColumnKind::Text));
            let answer = Answer::new(columns.into(), questions.map(row).collect());
            Reply::streamed(offer.media_type(), move |out| Ok(answer.write(format, out)?))
        }
        Form::Page | Form::Sparql => Reply::html(page::list(call)),
    })
}

fn described(question: &Question) -> Value {
    let parameters = question.parameters().iter().map(|it| {
        json!({
            "name": it.name,
            "kind": it.kind.to_string(),
            "required": it.required,
            "description": it.description,
        })
    });
    json!({
        "name": question.name(),
        "title": question.title(),
        "description": question.description(),
        "parameters": parameters.collect::<Vec<_>>(),
        "columns": question.columns().iter().map(|it| &it.name).collect::<Vec<_>>(),
    })
}

pub(crate) fn answer<'a>(call: &'a Call) -> Answered<'a> {
    let question = call.app.settings.questions.get(&iri::key(call.subpath()))?;
    let offer = call.choose(&OFFERS)?;
    let is_ours = |name: &str| {
        ["format", "page"].contains(&name) && question.parameters().iter().all(|it| it.name != name)
    };
    // A form sends its empty fields too.
    let arguments: Vec<_> =
        call.params.iter().filter(|it| !is_ours(it.0) && !it.1.is_empty()).collect();
    match offer.value {
        Form::Page => page::answer(call, question, &arguments),
        Form::Sparql => Ok(Reply::whole(
            offer.media_type(),
            question.sparql(call.sparql, &arguments, call.cancel)?,
        )),
        Form::Rows(format) => {
            let answer = question.ask(call.sparql, &arguments, call.cancel)?;
            if format == Format::Xlsx {
                let refusal = |cause: std::io::Error| {
                    Failure::new(StatusCode::UNPROCESSABLE_ENTITY, cause.to_string())
                };
                check_fits_workbook(&answer).map_err(refusal)?;
            }
            let encoded = |note: &String| utf8_percent_encode(note, UNFIT_FOR_HEADERS).to_string();
            let notes: Vec<_> = answer.notes.iter().take(NOTES_SENT).map(encoded).collect();
            let mut reply =
                Reply::streamed(offer.media_type(), move |out| Ok(answer.write(format, out)?));
            if format != Format::Json {
                reply = reply.attachment(&format!("{}.{}", question.name(), offer.name));
            }
            Ok(notes.iter().fold(reply, |reply, note| reply.header(NOTE, note)))
        }
    }
}
