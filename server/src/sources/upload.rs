//! Stores the body of a request, and reports as `load --json` does.

use super::{options, table};
use crate::http::accept::{self, Offer};
use crate::http::{Answered, Call, Failure, Reply};
use axum::http::{Method, StatusCode, header};
use serde::{Deserialize, Serialize};
use std::fmt::Write;
use std::iter;
use stepgraph_loaders::input::{self, Input};
use stepgraph_loaders::source::Report;
use stepgraph_store::{Event, IfTaken, Outcome, Source, Status};

#[derive(Default, Serialize)]
struct Account {
    source: String,
    status: &'static str,
    instances: u64,
    triples: u64,
    warnings: u64,
    messages: Vec<String>,
    /// The ids of products that other sources had already brought.
    joined: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip)]
    code: StatusCode,
}

/// PUT replaces a source of the same name and POST does not, unless `replace` says otherwise.
pub(crate) fn upload<'a>(call: &'a Call) -> Answered<'a> {
    let store = call.repository()?;
    let (name, (mut options, replace)) = (super::name(call), options::read(&call.params)?);
    if call.header(header::CONTENT_TYPE).starts_with("multipart/") {
        let message = "send the file itself as the body, as `curl -T FILE` does, and not a form";
        return Err(Failure::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    }
    let only_if_new = call.header(header::IF_NONE_MATCH) == "*";
    let replace = !only_if_new && replace.unwrap_or(call.method == Method::PUT);
    let input = Input::new(name, call.body.take());
    let notes = table::join(call, (&input.name, &input.bytes), &mut options, replace)?;
    // A workbook is a zip file too.
    let inputs = if options.table.is_some() {
        Box::new(iter::once(Ok(input)))
    } else {
        input::expand(input)
    };
    let options = serde_json::to_value(options).map_err(Failure::internal)?;
    let (mut accounts, mut unreadable) = (Vec::new(), Vec::new());
    let mut sources = inputs.filter_map(|input| {
        let input = input.map_err(|failure| unreadable.push(failure)).ok()?;
        let mut source = Source::new(input.name, input.bytes);
        source.options = options.clone();
        Some(source)
    });
    let _change = call.app.caches.change();
    store.add(
        &mut sources,
        if replace { IfTaken::Replace } else { IfTaken::Refuse },
        &mut |event| {
            if let Event::Done(outcome) = event {
                accounts.push(Account::from(*outcome));
            }
        },
    )?;
    accounts.iter_mut().for_each(|account| account.mention(&notes));
    accounts.extend(unreadable.iter().map(|it| Account::refused(it.name.clone(), it.to_string())));
    for account in accounts.iter_mut().filter(|it| only_if_new && it.code == StatusCode::CONFLICT) {
        account.code = StatusCode::PRECONDITION_FAILED;
    }
    Ok(reply(call, &accounts))
}

fn reply(call: &Call, accounts: &[Account]) -> Reply<'static> {
    let offers = [accept::json(false), Offer::new(true, "text", &["text/plain"])];
    let as_text = accept::negotiate(&call.accept(), &offers).is_ok_and(|offer| offer.value);
    let mut body = String::new();
    for account in accounts {
        let line = if as_text { Ok(account.text()) } else { serde_json::to_string(account) };
        let _ = writeln!(body, "{}", line.unwrap_or_default());
    }
    let media_type = match (as_text, accounts.len()) {
        (true, _) => "text/plain",
        (false, 1) => "application/json",
        (false, _) => "application/x-ndjson",
    };
    let worst = accounts.iter().map(|account| account.code).max().unwrap_or_default();
    Reply::whole(media_type, body).status(worst)
}

impl Account {
    fn refused(source: String, error: String) -> Self {
        let code = StatusCode::UNPROCESSABLE_ENTITY;
        Self { source, status: "refused", error: Some(error), code, ..Self::default() }
    }

    fn mention(&mut self, notes: &[String]) {
        for note in notes {
            if !self.messages.iter().any(|message| message.contains(note)) {
                self.messages.push(note.clone());
            }
        }
    }

    fn text(&self) -> String {
        let Self { source, status, triples, .. } = self;
        let summary =
            self.error.clone().unwrap_or(format!("{source}: {status}, {triples} triples"));
        [vec![summary], self.messages.clone()].concat().join("\n")
    }
}

impl From<Outcome> for Account {
    fn from(outcome: Outcome) -> Self {
        let Outcome { name: source, status, info, report, joined, .. } = outcome;
        let (status, code) = match status {
            Status::Added => ("loaded", StatusCode::CREATED),
            Status::Replaced => ("replaced", StatusCode::OK),
            Status::Unchanged => ("unchanged", StatusCode::OK),
            Status::Refused(refusal) => return Self::refused(source, refusal.message),
            Status::NameTaken(_) => {
                let error = format!("another source is named '{source}'; replace=true replaces it");
                return Self { code: StatusCode::CONFLICT, ..Self::refused(source, error) };
            }
        };
        let report = Report::deserialize(&report).unwrap_or_default();
        let messages = [report.warning_lines(), report.remarks].concat();
        let (instances, triples, warnings) =
            info.map_or((0, 0, 0), |info| (info.instances, info.triples, info.warnings));
        Self { source, status, instances, triples, warnings, messages, joined, error: None, code }
    }
}
