//! Stores the body of a request, and reports as `load --json` does.

use super::validators;
use crate::http::accept::{self, Offer};
use crate::http::{Answered, Call, Failure, Reply};
use axum::http::{Method, StatusCode, header};
use serde::Serialize;
use std::fmt::Write;
use stepgraph_repository::{Files, Options, Progress, Receipt, Spelling, Status};

/// A receipt, as the client reads it.
#[derive(Default, Serialize)]
struct Line {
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
    let options = options(call, only_if_new)?;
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
    let is_stored = matches!(&lines[..], [line] if line.source == name && line.code.is_success());
    Ok(match validators::of(call, &name)?.filter(|_| is_stored) {
        Some(stored) => stored.add_to(reply(call, &lines)),
        None => reply(call, &lines),
    })
}

fn options(call: &Call, only_if_new: bool) -> Result<Options, Failure> {
    if call.params.get("name")?.is_some() {
        return Err(Failure::bad_request("a source's name is the end of its address"));
    }
    let options = call.params.get("kind")?.map_or(Ok(Options::default()), Options::table)?;
    let given = call.params.iter().filter(|(name, _)| *name != "kind");
    let first = (call.method == Method::PUT).then_some(("replace", "true"));
    let last = only_if_new.then_some(("replace", "false"));
    Ok(options.with(first.into_iter().chain(given).chain(last))?)
}

fn reply(call: &Call, lines: &[Line]) -> Reply<'static> {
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
    let worst = lines.iter().map(|line| line.code).max().unwrap_or_default();
    Reply::whole(media_type, body).status(worst)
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
