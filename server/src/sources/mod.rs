//! `/sources`: list, download, upload and remove.

mod asked;
mod form;
mod outcome;
mod page;
mod upload;
mod validators;

pub(crate) use form::submit;
pub(crate) use upload::upload;

use crate::http::conditions::{self, Verdict};
use crate::http::{Answered, Call, Failure, Reply, accept};
use axum::http::{StatusCode, header};
use stepgraph_ontology::iri;
use stepgraph_store::Error::UnknownSource;

pub(crate) fn list<'a>(call: &'a Call) -> Answered<'a> {
    if call.choose(&[accept::json(false), accept::html(true)])?.value {
        return page::list(call);
    }
    Ok(Reply::json(&call.repository()?.sources()?))
}

pub(crate) fn download<'a>(call: &'a Call) -> Answered<'a> {
    let name = name(call);
    loop {
        let current = validators::of(call, &name)?.ok_or_else(|| UnknownSource(name.clone()))?;
        let reply = match conditions::evaluate(&call.method, &call.headers, Some(&current)) {
            Verdict::Failed(header) => {
                let message = validators::failed(&header, &name, Some(&current));
                return Err(Failure::new(StatusCode::PRECONDITION_FAILED, message));
            }
            Verdict::NotModified => Reply::empty(StatusCode::NOT_MODIFIED),
            Verdict::Proceed => {
                let bytes = call.repository()?.original(&name)?;
                let file_name = name.rsplit('/').next().unwrap_or(&name);
                Reply::whole("application/octet-stream", bytes).attachment(file_name)
            }
        };
        // A download does not wait for changes, so the source may have been replaced meanwhile.
        if validators::of(call, &name)?.as_ref() == Some(&current) {
            // A proxy that compressed the bytes would weaken the tag, and If-Match would fail.
            return Ok(current.add_to(reply).header(header::CACHE_CONTROL, "no-transform"));
        }
    }
}

pub(crate) fn remove<'a>(call: &'a Call) -> Answered<'a> {
    let (name, _change) = (name(call), call.app.change());
    let current = validators::of(call, &name)?.ok_or_else(|| UnknownSource(name.clone()))?;
    if let Some(message) = validators::objection(call, &name, Some(&current)) {
        return Err(Failure::new(StatusCode::PRECONDITION_FAILED, message));
    }
    call.repository()?.remove(&[name])?;
    Ok(Reply::empty(StatusCode::NO_CONTENT))
}

/// A slash in a name may be encoded or not.
fn name(call: &Call) -> String {
    call.subpath().split('/').map(iri::key).collect::<Vec<_>>().join("/")
}

pub(crate) fn path(name: &str) -> String {
    format!("sources/{}", iri::segment(name))
}
