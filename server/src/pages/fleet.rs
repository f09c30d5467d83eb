//! `/fleet`: the verdicts of all items, the worst first; and their counts for other pages.

use super::item::NARROWING;
use super::lists::PER_PAGE;
use crate::data::{Data, Kind, Verdict, Verdicts};
use crate::html::{Page, Section, counted, empty, pager, verdicts};
use crate::http::{Answered, Call, Failure, Reply, query_string};
use crate::questions;
use axum::http::StatusCode;
use maud::{Markup, html};
use std::sync::Arc;

const QUESTION: &str = "compliance";
/// The fields of the form: each parameter and its label.
const FIELDS: [(&str, &str); 6] = [
    ("product", "Design"),
    ("class", "Class"),
    ("from", "From"),
    ("to", "To"),
    ("property", "Property"),
    ("max-gap", "Gaps to overlook"),
];
/// With more individuals than this, a page is sent first and fetches its counts afterwards.
const MOST_AWAITED: usize = 300;

type Arguments<'a> = [(&'a str, &'a str)];

fn judge(call: &Call, data: &Data, arguments: &Arguments) -> Result<Arc<Verdicts>, Failure> {
    call.app.caches.verdicts(&query_string(arguments.iter().copied()), || {
        let question = call.app.settings.questions.get(QUESTION)?;
        Ok(Verdicts::of(&question.ask(&*data.state, arguments, data.cancel)?))
    })
}

pub(crate) fn page<'a>(call: &'a Call) -> Answered<'a> {
    let arguments = call.params.filled(&FIELDS.map(|field| field.0));
    let judged = judge(call, &call.data()?, &arguments);
    let (status, outcome) = match judged {
        Ok(verdicts) => (StatusCode::OK, outcome(call, &verdicts, &arguments)?),
        Err(failure) if failure.status.is_client_error() => {
            (failure.status, html! { p.problem role="alert" { (failure.message) } })
        }
        Err(failure) => return Err(failure),
    };
    let parameters = call.app.settings.questions.get(QUESTION)?.parameters();
    let page = Page {
        lead: Some(html! { "Each item by its worst verdict, the worst first." }),
        section: Some(Section::FLEET),
        script: Some("suggest.js"),
        ..Page::titled("Fleet")
    };
    let content = html! {
        form.narrow {
            @for (name, label) in FIELDS {
                @if let Some(parameter) = parameters.iter().find(|it| it.name == name) {
                    label { (label) (questions::input(call, parameter, &arguments)?) }
                }
            }
            button.primary { "Show" }
        }
        (outcome)
    };
    Ok(Reply::html(page.render(&call.links, content)).status(status))
}

fn outcome(call: &Call, verdicts: &Verdicts, arguments: &Arguments) -> Result<Markup, Failure> {
    let unknown = |name| Failure::bad_request(format!("'{name}' is not a verdict"));
    let named = call.params.get("verdict")?.filter(|name| !name.is_empty());
    let chosen = named.map(|it| Verdict::from_name(it).ok_or_else(|| unknown(it))).transpose()?;
    let listed = verdicts.items.iter().filter(|it| chosen.is_none_or(|v| v == it.worst.verdict));
    let (total, number) = (listed.clone().count(), call.params.page()?);
    let with = |name, value| query_string(arguments.iter().copied().chain([(name, value)]));
    let download =
        |format| call.links.to(&format!("questions/{QUESTION}{}", with("format", format)));
    // An item's page then shows the verdict that it has here.
    let narrowing = call.params.filled(&NARROWING);
    let to_item = if narrowing.is_empty() { String::new() } else { query_string(narrowing) };
    Ok(html! {
        (verdicts::counts(verdicts, chosen, |verdict| {
            Some(with("verdict", if chosen == Some(verdict) { "" } else { verdict.name() }))
        }))
        section #results {
            div.bar {
                h2 { (counted(total, "item")) @if let Some(it) = chosen { " " (it.name()) } }
                div.actions {
                    @if chosen.is_some() { a href=(with("verdict", "")) { "All verdicts" } }
                    a.button href=(download("csv")) { "CSV" }
                    a.button href=(download("xlsx")) { "Excel" }
                }
            }
            @for note in &verdicts.notes { p.note { (note) } }
            @if total == 0 {
                (empty("No item answers to this."))
            } @else {
                @let shown = listed.skip((number - 1) * PER_PAGE).take(PER_PAGE);
                div.card.flush { (verdicts::of_items(&call.links, shown, &to_item)) }
                (pager(&call.params, number, total > number * PER_PAGE))
            }
        }
    })
}

/// The counts of the verdicts, each leading to its items. The page needs the script `counts.js`.
pub(super) fn counts(call: &Call, data: &Data, arguments: &Arguments) -> Result<Markup, Failure> {
    let query = query_string(arguments.iter().copied());
    let fleet = call.links.to(&format!("fleet{}", query.trim_end_matches('?')));
    if call.app.caches.directory(data)?.of(Kind::Individual).len() > MOST_AWAITED {
        return Ok(html! { p.pending { a data-counts href=(fleet) { "See the verdicts" } } });
    }
    let address = |verdict: Verdict| {
        let query = query_string(arguments.iter().copied().chain([("verdict", verdict.name())]));
        Some(call.links.to(&format!("fleet{query}")))
    };
    match judge(call, data, arguments) {
        Ok(verdicts) if verdicts.items.is_empty() => Ok(empty("There are no items to judge.")),
        Ok(verdicts) => Ok(verdicts::counts(&verdicts, None, address)),
        // The rest of the page is still of use, not least to find the fault.
        Err(failure) => Ok(html! { p.problem role="alert" { (failure.message) } }),
    }
}
