//! `/sources`: list, download, upload and remove.

mod page;
mod upload;

pub(crate) use upload::upload;

use crate::http::{Answered, Call, Reply, accept};
use axum::http::StatusCode;
use stepgraph_ontology::iri;

pub(crate) fn list<'a>(call: &'a Call) -> Answered<'a> {
    if call.choose(&[accept::json(false), accept::html(true)])?.value {
        return page::list(call);
    }
    Ok(Reply::json(&call.repository()?.sources()?))
}

pub(crate) fn download<'a>(call: &'a Call) -> Answered<'a> {
    let name = name(call);
    let bytes = call.repository()?.original(&name)?;
    let file_name = name.rsplit('/').next().unwrap_or(&name);
    Ok(Reply::whole("application/octet-stream", bytes).attachment(file_name))
}

pub(crate) fn remove<'a>(call: &'a Call) -> Answered<'a> {
    let _change = call.app.caches.change();
    call.repository()?.remove(&[name(call)])?;
    Ok(Reply::empty(StatusCode::NO_CONTENT))
}

/// A slash in a name may be encoded or not.
fn name(call: &Call) -> String {
    call.subpath().split('/').map(iri::key).collect::<Vec<_>>().join("/")
}

pub(crate) fn path(name: &str) -> String {
    format!("sources/{}", iri::segment(name))
}
