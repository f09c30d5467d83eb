//! A source's entity tag and time, and the conditions that a request puts on them.

use crate::http::conditions::{self, Validators, Verdict};
use crate::http::{Call, Failure};
use axum::http::HeaderName;
use jiff::Timestamp;
use xxhash_rust::xxh3::xxh3_64;

/// `None` if there is no such source.
pub(super) fn of(call: &Call, name: &str) -> Result<Option<Validators>, Failure> {
    let source = call.repository()?.sources()?.into_iter().find(|source| source.name == name);
    Ok(source.map(|source| {
        // The same bytes with another time zone or product are other data.
        let options = xxh3_64(source.options.to_string().as_bytes());
        let modified = source.loaded.parse::<Timestamp>().ok().and_then(|it| it.try_into().ok());
        Validators { tag: format!("\"{}-{options:016x}\"", source.sha256), modified }
    }))
}

/// Why a change must not be made. It stays true for as long as the caller holds `App::change`.
pub(super) fn objection(call: &Call, name: &str, current: Option<&Validators>) -> Option<String> {
    match conditions::evaluate(&call.method, &call.headers, current) {
        Verdict::Failed(header) => Some(failed(&header, name, current)),
        Verdict::Proceed | Verdict::NotModified => None,
    }
}

pub(super) fn failed(header: &HeaderName, name: &str, current: Option<&Validators>) -> String {
    let state = match current {
        Some(current) => format!("the source '{name}' exists, with the ETag {}", current.tag),
        None => format!("no source is named '{name}'"),
    };
    format!("the condition in the header '{header}' does not hold: {state}")
}
