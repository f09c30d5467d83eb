//! Stores the body of a request, and reports as `load --json` does.

use super::validators;
use crate::http::accept::{self, Offer};
use crate::http::{Answered, Call, Failure, Params, Reply};
use axum::http::{Method, StatusCode, header};
use serde::Serialize;
use std::fmt::Write;
use stepgraph_repository::{Files, Options, Progress, Receipt, Spelling, Status};

/// A receipt, as the client reads it.
#[derive(Default, Serialize)]
pub(super) struct Line {
    source: String,
    status: &'static str,
    instances: u64,
    triples: u64,
    warnings: u64,
    pub messages: Vec<String>,
    /// The ids of products that other sources had already brought.
    joined: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(skip)]
    pub code: StatusCode,
}

/// PUT replaces a source of the same name and POST does not, unless `replace` says otherwise.
pub(crate) fn upload<'a>(call: &'a Call) -> Answered<'a> {
    let repository = call.repository()?;
    if call.header(header::CONTENT_TYPE).starts_with("multipart/") {
        let message = "send the file itself as the body, as `curl -T FILE` does, and not a form";
        return Err(Failure::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    }
    if call.headers.contains_key(header::CONTENT_RANGE) {
        return Err(Failure::bad_request("send the whole file, without Content-Range"));
    }
    // The sources in an archive have names of their own, for which this holds too.
    let only_if_new = call.header(header::IF_NONE_MATCH) == "*";
    let mut options = options(&call.params)?;
    if only_if_new || !call.params.has("replace") {
        options.set("replace", &(call.method == Method::PUT && !only_if_new).to_string())?;
    }
    let (name, _change) = (super::name(call), call.app.change());
    if let Some(error) = validators::objection(call, &name, validators::of(call, &name)?.as_ref()) {
        let (code, error) = (StatusCode::PRECONDITION_FAILED, Some(error));
        let line = Line { source: name, status: "refused", error, code, ..Line::default() };
        return Ok(reply(call, &[line]));
    }
    let (files, mut lines) = (Files::from_bytes(&name, call.body.take()), Vec::new());
    repository.add(files, &options, &mut |progress| {
        if let Progress::Done(receipt) = progress {
            lines.push(Line::from(receipt.spelled(Spelling::Field)));
        }
    })?;
    for line in lines.iter_mut().filter(|it| only_if_new && it.code == StatusCode::CONFLICT) {
        line.code = StatusCode::PRECONDITION_FAILED;
    }
    let is_stored = matches!(&lines[..], [line] if line.source == name && line.triples > 0);
    Ok(match validators::of(call, &name)?.filter(|_| is_stored) {
        Some(stored) => stored.add_to(reply(call, &lines)),
        None => reply(call, &lines),
    })
}

pub(super) fn options(given: &Params) -> Result<Options, Failure> {
    if given.has("name") {
        return Err(Failure::bad_request(
            "'name' is no option here: a source is named as its file",
        ));
    }
    let options = given.get("kind")?.map_or(Ok(Options::default()), Options::table)?;
    Ok(options.with(given.iter().filter(|(name, _)| *name != "kind"))?)
}

pub(super) fn worst(lines: &[Line]) -> StatusCode {
    lines.iter().map(|line| line.code).max().unwrap_or_default()
}

pub(super) fn reply(call: &Call, lines: &[Line]) -> Reply<'static> {
    let offers = [accept::json(false), Offer::new(true, "text", &["text/plain"])];
    let as_text = accept::negotiate(&call.accept(), &offers).is_ok_and(|offer| offer.value);
    let mut body = String::new();
    for line in lines {
        let text = if as_text { Ok(line.text()) } else { serde_json::to_string(line) };
        let _ = writeln!(body, "{}", text.unwrap_or_default());
    }
    let media_type = match (as_text, lines.len()) {
        (true, _) => "text/plain",
        (false, 1) => "application/json",
        (false, _) => "application/x-ndjson",
    };
    Reply::whole(media_type, body).status(worst(lines))
}

impl Line {
    fn text(&self) -> String {
        let Self { source, status, triples, .. } = self;
        let summary =
            self.error.clone().unwrap_or(format!("{source}: {status}, {triples} triples"));
        [vec![summary], self.messages.clone()].concat().join("\n")
    }
}

impl From<Receipt> for Line {
    fn from(receipt: Receipt) -> Self {
        let Receipt { source, status, instances, triples, warnings, joined, mut error, .. } =
            receipt;
        let code = match status {
            Status::Loaded => StatusCode::CREATED,
            Status::Refused => StatusCode::UNPROCESSABLE_ENTITY,
            Status::NameTaken => {
                error =
                    Some(format!("another source is named '{source}'; replace=true replaces it"));
                StatusCode::CONFLICT
            }
            _ => StatusCode::OK,
        };
        let (report, table) =
            (receipt.report.unwrap_or_default(), receipt.table.unwrap_or_default());
        let mut messages = [report.warning_lines(), report.remarks].concat();
        for note in table.warnings.into_iter().map(|it| it.message).chain(table.notes) {
            if !messages.iter().any(|message| message.contains(&note)) {
                messages.push(note);
            }
        }
        messages.extend(receipt.consequences);
        let status = status.into();
        Self { source, status, instances, triples, warnings, messages, joined, error, code }
    }
}
